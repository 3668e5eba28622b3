"""The desktop starts with GIS-Grid 2021. Scripts keep the grid of 2010, and are told of it."""

import json
import shutil

import numpy as np
import oracle
import pytest
from commands import command, on_the_path  # noqa: F401
from helpers import inputs_at, make_dem, make_layer, refusal, run, write
from layer_files import EAST, NORTH
from qgis.core import QgsApplication

from hoehengrid import convert
from hoehengrid.hoehengrid_plugin.base.feedback import Recording
from hoehengrid.hoehengrid_plugin.desktop import settings

HINT, UTM, GK = "BEV and APOS use GIS-Grid 2021", "EPSG:25833", "EPSG:31256"
OLD, NEW = (3044.618, 341_122.953), (3044.656, 341_122.980)  # Vienna


def dialogs():
    registry = QgsApplication.processingRegistry()
    made = (it.create() for it in registry.providerById("hoehengrid").algorithms())
    return [it for it in made if it.parameterDefinition("DATUM_SHIFT")]


def starts():
    parameters = (it.parameterDefinition("DATUM_SHIFT") for it in dialogs())
    return {(it.defaultValue(), it.defaultValueForGui()) for it in parameters}


def test_every_dialog_starts_with_the_option_and_keeps_its_default(real_grids):
    assert len(dialogs()) > 10 and starts() == {(0, 1)}
    assert not [it for it in dialogs() if "not installed" in it.shortHelpString()]
    settings.write(settings.DATUM_SHIFT, "gis_grid")
    assert starts() == {(0, 0)}


def test_without_the_grid_they_start_with_the_old_one_and_say_so():
    assert starts() == {(0, 0)}
    assert all("GIS-Grid 2021 is not installed" in it.shortHelpString() for it in dialogs())


def test_a_script_keeps_its_values_and_gets_one_line(real_grids):
    moving = {"INPUT": make_layer([(EAST, NORTH, 215)], UTM), "TARGET_CRS": GK}
    unnamed = run("transformgeometries", **moving)
    assert unnamed.xyz()[0, :2] == pytest.approx(OLD, abs=1e-3)
    assert unnamed.log.count(HINT) == 1 and not unnamed.warnings
    for number, expected in enumerate((OLD, NEW)):
        named = run("transformgeometries", DATUM_SHIFT=number, **moving)
        assert named.xyz()[0, :2] == pytest.approx(expected, abs=1e-3) and HINT not in named.log


def test_only_a_step_between_the_datums_gets_the_line(real_grids, tmp_path):
    for name, source, ending in inputs_at(tmp_path, (EAST, NORTH, 215), UTM):
        for target, count in ((GK, 1), ("EPSG:25832", 0)):
            done = run(name, TARGET_CRS=target, OUTPUT=tmp_path / f"o{ending}", **source)
            assert done.log.count(HINT) == count
    assert HINT not in run("transformheights", INPUT=make_layer([oracle.WIEN])).log


def test_the_command_and_python_get_it_too(real_grids, tmp_path):
    source = write(tmp_path / "a.csv", "name;lat;lon;h\nA;48.2085;16.3731;215\n")
    words = "transform", source, tmp_path / "o.csv", "--to-crs", "gk"
    assert "set --datum-shift to gis_grid_2021" in command(*words).stderr
    assert HINT not in command(*words, "--datum-shift", "gis_grid").stderr
    log = Recording()
    convert(source, tmp_path / "o.csv", target_crs="gk", feedback=log)
    assert sum(HINT in it for it in log.notes) == 1


def test_a_folder_goes_on_with_the_grid_that_it_was_begun_with(real_grids, tmp_path):
    source, output = tmp_path / "in", tmp_path / "out"
    source.mkdir()
    tile = make_dem(source / "a.tif", np.full((9, 9), 215), (EAST, 1, 0, NORTH, 0, -1), UTM)
    shutil.copy(tile, source / "b.tif")
    folders = {"INPUT": source, "OUTPUT": output, "TARGET_CRS": GK}
    assert run("transformtiles", **folders).log.count(HINT) == 1
    shutil.copy(tile, source / "c.tif")
    again = run("transformtiles", DATUM_SHIFT=1, **folders)
    assert "begun with the GIS-Grid 2010," in again.warnings and again.results["DONE_COUNT"] == 1
    assert (output / "c.tif").read_bytes() == (output / "a.tif").read_bytes()
    assert "gis_grid_2021" not in json.loads((output / "hoehengrid-job.json").read_bytes())["grids"]
    assert "other settings" in refusal("transformtiles", DATUM_SHIFT=2, **folders)
    named = command("transform", source, output, "--to-crs", GK, "--datum-shift", "gis_grid_2021")
    assert "other settings (datum_shift)" in named.stderr
