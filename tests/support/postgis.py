"""A PostgreSQL server with PostGIS on loopback, which lives as long as the tests."""

import os
import shutil
import socket
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pytest
from layer_files import EAST, NORTH
from wanting import cannot_run
from without_qgis import HAS_QGIS, skip


@dataclass
class Database:
    programs: Path
    port: int

    @property
    def address(self):
        return f"dbname='postgres' host=127.0.0.1 port={self.port} user='surveyor' sslmode=disable"

    def sql(self, statements):
        """The rows of the last one, as texts."""
        psql = [self.programs / "psql", "-XqAt", "-v", "ON_ERROR_STOP=1", self.address]
        done = subprocess.run([*psql, "-c", statements], capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()

    def add_points(self, table="survey", count=6000):
        point = f"ST_SetSRID(ST_MakePoint({EAST} + n / 10, {NORTH}, 215), 25833)"
        self.sql(
            f"""CREATE TABLE {table} AS
            SELECT n AS id, 'P' || n AS name, {point}::geometry(PointZ, 25833) AS geom
            FROM generate_series(1, {count}) n;
            ALTER TABLE {table} ADD PRIMARY KEY (id)"""
        )

    def drop_connections(self):
        others = "pid <> pg_backend_pid() AND backend_type = 'client backend'"
        self.sql(f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE {others}")

    def tables(self):
        return self.sql("SELECT tablename FROM pg_tables WHERE schemaname = 'public' ORDER BY 1")

    def uri(self, table):
        return f'{self.address} table="public"."{table}" (geom)'


def _programs():
    """Those of Debian's newest server that has PostGIS."""
    extensions = Path("/usr/share/postgresql").glob("*/extension/postgis.control")
    versions = sorted((it.parents[1].name for it in extensions), key=float)
    if not versions:
        cannot_run("PostgreSQL with PostGIS is not on this machine")
    return Path("/usr/lib/postgresql", versions[-1], "bin")


def _free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture(scope="session")
def database_server():
    if not HAS_QGIS:
        skip()
    programs, port = _programs(), _free_port()
    user = "postgres" if os.geteuid() == 0 else None  # it refuses to run as root

    def call(program, *arguments):
        command = [programs / program, "-D", folder, *arguments]
        plain = {"LC_ALL": "C.UTF-8"}  # without the PROJ and GDAL of a conda environment
        subprocess.run(command, check=True, user=user, cwd=folder, env=plain)

    with tempfile.TemporaryDirectory(prefix="hoehengrid-postgis-") as folder:
        if user:
            shutil.chown(folder, user)
        call("initdb", "--auth=trust", "--username=surveyor", "--no-sync")
        settings = f"-h 127.0.0.1 -p {port} -k '' -F"
        call("pg_ctl", "start", "--log", f"{folder}/log", "--options", settings)
        try:
            server = Database(programs, port)
            server.sql("CREATE SCHEMA gis; CREATE EXTENSION postgis SCHEMA gis")
            server.sql("ALTER ROLE surveyor SET search_path = public, gis")
            yield server
        finally:
            call("pg_ctl", "stop", "--mode=immediate")


@pytest.fixture
def postgis(database_server):
    """With no tables, and no cursor that an earlier test has left open."""
    database_server.drop_connections()
    database_server.sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
    return database_server
