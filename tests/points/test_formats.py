"""A format of point list is one reader."""

import json

import oracle
import pytest
from file_jobs import transform_file
from helpers import run, write

from hoehengrid.hoehengrid_plugin.options.table import Options
from hoehengrid.hoehengrid_plugin.points import formats
from hoehengrid.hoehengrid_plugin.points.listing import Columns, Listing, table_of
from hoehengrid.hoehengrid_plugin.tables.row import Row


def read_made_up(source, feedback):
    rows = [Row(1, list(map(str, point))) for point in json.loads(source.text())]
    return Listing(table_of(source.path, "abc", rows), Columns(east=0, north=1, height=2))


def test_a_listed_reader_serves_the_algorithm_and_the_command(real_grids, tmp_path, monkeypatch):
    reader = formats.Reader(lambda source: source.head.startswith("[["), read_made_up)
    monkeypatch.setattr(formats, "READERS", [reader, *formats.READERS])
    source = write(tmp_path / "a.made-up", json.dumps([oracle.WIEN]))
    assert run("importpoints", INPUT=source).xyz()[0] == pytest.approx(oracle.WIEN)
    transform_file(source, tmp_path / "o.csv", Options())
    assert f"{oracle.GHA[0]:.4f};" in (tmp_path / "o.csv").read_text("utf-8")
