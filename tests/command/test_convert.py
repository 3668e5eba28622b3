"""`hoehengrid.convert`, and what Python shows of a Transformer and a Result."""

import json
import logging

import numpy as np
import oracle
import pyproj
import pytest
from cloud_files import make_cloud, xyz
from helpers import srs, write
from layer_files import EAST, NORTH, in_vienna, layer_file

from hoehengrid import HoehengridError, Transformer, convert
from hoehengrid.hoehengrid_plugin.base.language import set_naming
from hoehengrid.hoehengrid_plugin.base.naming import Naming
from hoehengrid.hoehengrid_plugin.command.keywords import Keywords
from hoehengrid.hoehengrid_plugin.options.table import OPTIONS

LIST = "Punkt;RW;HW;h\nA;602012.607;5340386.008;215\nB;602012.607;5340386.008;-1\n"


@pytest.fixture
def points(real_grids, tmp_path):
    set_naming(Naming.KEYWORD)
    return write(tmp_path / "a.csv", LIST)


def test_every_option_has_its_type():
    assert list(Keywords.__annotations__) == list(OPTIONS)


@pytest.mark.parametrize(
    "crs", [25833, np.int64(25833), "EPSG:25833", pyproj.CRS(25833), srs("EPSG:25833")]
)
def test_it_takes_python_values_and_says_what_it_did(points, tmp_path, caplog, crs):
    output, report = tmp_path / "o.csv", tmp_path / "o.html"
    with caplog.at_level(logging.INFO, "hoehengrid"):
        done = convert(
            str(points),
            output,
            crs=crs,
            target_crs="gk",
            layout="survey",
            nodata=[-1, 1000],
            height_column=4,
            report=report,
        )
    first = np.array(output.read_text("utf-8").split()[1].split(";")[1:4], float)
    assert first == pytest.approx(oracle.utm_to_gk(602012.607, 5340386.008, 215), abs=6e-4)
    assert done.counts == {"ok": 1, "outside": 0, "no_height": 1, "no_position": 0}
    assert done.files == [output, report]
    assert done.warnings == [it.message for it in caplog.records if it.levelname == "WARNING"]
    assert "no_height" in done.warnings[0] and "strip M34" in caplog.text


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"crs": 25833, "outside": "skip"}, "Use one of: stop, set_aside."),
        ({"crs": 25833, "source": "GHA"}, "“GHA” is no value for source"),
        ({"crs": 25833, "overrule": "no"}, "no value for overrule"),
        ({"crs": 25833, "epoch": "today"}, "decimal year"),
        ({"crs": 25833, "scheduler": "tcp://127.0.0.1:9"}, "folder"),
        ({}, "(crs)"),
    ],
)
def test_a_bad_value_is_named_by_its_keyword(points, tmp_path, keywords, words):
    with pytest.raises(HoehengridError) as error:
        convert(points, tmp_path / "o.csv", **keywords)
    assert words in str(error.value)
    assert not (tmp_path / "o.csv").exists()


def test_a_misspelt_keyword_is_not_passed_over(points, tmp_path):
    with pytest.raises(TypeError, match="'to_crs'.*target_crs"):
        convert(points, tmp_path / "o.csv", to_crs="gk")


def test_a_folder_needs_no_process_and_fails_if_a_tile_does(real_grids, tmp_path, monkeypatch):
    monkeypatch.setattr("multiprocessing.process.BaseProcess.start", None)
    source, output = tmp_path / "in", tmp_path / "out"
    source.mkdir()
    make_cloud(source / "a.las", [602012.607], [5340386.008], z=[215])
    bad = write(source / "b.las", "no cloud")
    with pytest.raises(HoehengridError, match=r"(?s)Failed: 1.*b\.las"):
        convert(source, output, crs=25833)
    bad.unlink()
    done = convert(source, output, crs="EPSG:25833")
    assert (done.counts, done.files) == ({"done": 0, "skipped": 1}, [output / "a.las"])
    assert xyz(output / "a.las")[2] == pytest.approx(oracle.GHA[0], abs=6e-4)


def test_the_job_file_has_the_settings_of_its_format(tmp_path):
    (tmp_path / "in").mkdir()
    make_cloud(tmp_path / "in" / "a.las")
    convert(tmp_path / "in", tmp_path / "out")
    stored = json.loads((tmp_path / "out" / "hoehengrid-job.json").read_bytes())
    columns = [f"{role}_column" for role in ("name", "east", "north", "height", "code")]
    assert stored["format"] == 2
    assert stored["settings"] == {
        "source": "ellipsoidal",
        "target": "gha",
        "band": 1,
        "route": "one_step",
        "geoid_interpolation": "bicubic",
        "datum_shift": "gis_grid",
        **dict.fromkeys(("crs", "target_crs", "epoch")),
        **dict.fromkeys(("shift_grid", "local_fit"), False),
        **dict.fromkeys([*columns, "angles", "layout", "nodata", "height_unit"], ""),
    }


def test_a_transformer_shows_the_call_that_makes_it(real_grids):
    transformer = Transformer(25833, target_crs=31256, overrule=True)
    assert repr(transformer) == (
        "Transformer('EPSG:25833', 'ellipsoidal', 'gha', target_crs='EPSG:31256', overrule=True)"
    )
    assert repr(Transformer(4258)) == "Transformer('EPSG:4258', 'ellipsoidal', 'gha')"


def test_a_result_unpacks(real_grids):
    x, y, z = Transformer(4258, target_crs=4312).transform(oracle.LON, oracle.LAT, oracle.H)
    assert np.array([x, y]) == pytest.approx(np.array([oracle.MGI_LON, oracle.MGI_LAT]), abs=1e-8)
    assert z == pytest.approx(oracle.GHA, abs=1e-4)


def test_a_column_that_a_layer_does_not_use_is_named(tmp_path):
    source = layer_file(tmp_path / "a.gpkg", in_vienna(215), Kote=112.0)
    warning = convert(source, tmp_path / "o.gpkg", height_column="Kote").warnings[0]
    assert "“Kote”" in warning and "Z is transformed" in warning


def test_a_format_that_drops_z_is_refused(tmp_path):
    flat_first = [f"POINT ({EAST} {NORTH})", *in_vienna(215)]
    source = layer_file(tmp_path / "a.gpkg", flat_first, kind=0)
    with pytest.raises(HoehengridError, match="dropped the Z"):
        convert(source, tmp_path / "o.shp")
