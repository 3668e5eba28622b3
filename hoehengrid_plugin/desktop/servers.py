"""Tables on a database server, told apart by the server itself and not by their spelling."""

from __future__ import annotations

import html
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDataSourceUri,
    QgsException,
    QgsProviderConnectionException,
    QgsProviderRegistry,
)

from ..base.errors import HoehengridError
from ..base.gdal_access import checked
from ..base.geopackage import query, sql_text
from ..base.writing.claims import Claim
from ..vectors.reading import opened_layers
from .layer_files import LayerSource, file_and_layer

POSTGRES = "postgres"
SERVER_ERRORS = (QgsProviderConnectionException, QgsException)  # QGIS 3.22 raises the second
Ask = Callable[[str], list[Any]]  # the first column of what SQL selects
_IDENTITY = (
    "SELECT current_database() || '@' || "
    "to_char(pg_postmaster_start_time() AT TIME ZONE 'UTC', 'YYYY-MM-DD HH24:MI:SS.US')"
)
_IN_A_PLAN = re.compile(r"<Relation-Name>(.*?)</Relation-Name>\s*<Schema>(.*?)</Schema>", re.DOTALL)


def connect(provider: str, uri: str) -> Any:
    """Its methods raise SERVER_ERRORS, and so may this."""
    about = QgsProviderRegistry.instance().providerMetadata(provider)
    if about is None:
        raise QgsProviderConnectionException(provider)
    return about.createConnection(uri, {})


def asking(connection: Any) -> Ask:
    return lambda sql: [row[0] for row in connection.executeSql(sql)]


def sql_name(*parts: str) -> str:
    return ".".join('"' + part.replace('"', '""') + '"' for part in parts if part)


def postgres_claim(ask: Ask, schema: str, table: str) -> Claim:
    name = f"{schema}.{table}"
    return Claim(Path(ask(_IDENTITY)[0]), name, label=name)


def with_its_partitions(ask: Ask, schema: str, table: str) -> list[Claim]:
    """All that goes when a table is dropped."""
    below = f"""
        WITH RECURSIVE below AS (
            SELECT to_regclass({sql_text(sql_name(schema, table))})::oid AS id
            UNION SELECT inhrelid FROM pg_inherits JOIN below ON inhparent = id)
        SELECT nspname || '.' || relname FROM below JOIN pg_class c ON c.oid = id
        JOIN pg_namespace n ON n.oid = relnamespace"""  # nosec B608
    own = postgres_claim(ask, schema, table)
    return [own, *(Claim(own.path, name, name) for name in ask(below) if name != own.table)]


def postgres_tables_of(source: LayerSource) -> list[Claim]:
    """All that a layer reads from PostgreSQL, also through a view or a query."""
    with suppress(*SERVER_ERRORS, HoehengridError):  # reading it will say why
        if source.provider == POSTGRES:
            uri = QgsDataSourceUri(source.uri)
            is_query = uri.table().startswith("(")
            selected = uri.table() if is_query else sql_name(uri.schema(), uri.table())
            return _tables_behind(asking(connect(POSTGRES, source.uri)), selected, uri.sql())
        if source.provider == "ogr" and source.uri.lower().startswith(("pg:", "postgresql:")):
            return _tables_through_ogr(source)
    return []


def _tables_through_ogr(source: LayerSource) -> list[Claim]:
    address, layer = file_and_layer(source.uri)
    subset = source.subset()
    with opened_layers(address) as dataset, checked(address):
        name = re.sub(r"\(.*\)$", "", dataset.GetLayer(layer).GetName())  # its geometry column
        selected = sql_name(*name.split(".", 1))
        if subset.lstrip().upper().startswith("SELECT"):
            selected, subset = f"({subset})", ""
        return _tables_behind(lambda sql: query(dataset, sql), selected, subset)


def _tables_behind(ask: Ask, selected: str, where: str) -> list[Claim]:
    """By the server's plan, which lacks the names of views and of partitioned tables."""
    names = []
    if selected.startswith("("):
        selected += " AS selected"
    else:
        joined = "pg_class c JOIN pg_namespace n ON n.oid = relnamespace"
        own = f"FROM {joined} WHERE c.oid = {sql_text(selected)}::regclass"
        names.append((ask(f"SELECT nspname::text {own}")[0], ask(f"SELECT relname::text {own}")[0]))
    statement = f"SELECT * FROM {selected} WHERE {where or 'TRUE'}"  # nosec B608
    plan = "".join(ask(f"EXPLAIN (VERBOSE, FORMAT XML) {statement}"))
    names += [(html.unescape(it[2]), html.unescape(it[1])) for it in _IN_A_PLAN.finditer(plan)]
    return [postgres_claim(ask, schema, table) for schema, table in dict.fromkeys(names)]
