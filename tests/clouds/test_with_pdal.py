"""Our clouds as PDAL reads them, and as layers in a QGIS that is built with it."""

import json
import os
import shutil
import subprocess
import time

import laspy
import oracle
import pytest
from cloud_files import make_cloud
from helpers import run, srs
from layer_files import EAST, NORTH
from qgis.core import QgsApplication, QgsPointCloudLayer, QgsProject
from qgis.PyQt.QtTest import QTest

from hoehengrid import convert

Y, X, H = 3044.618, 341_122.953, oracle.GHA[0]


@pytest.fixture
def pdal(real_grids):
    """Debian has none. scripts/test-in-conda demands it."""
    if not shutil.which("pdal"):
        (pytest.fail if os.environ.get("HOEHENGRID_WITH_PDAL") else pytest.skip)("it needs PDAL")

    def info(path):
        command = ["pdal", "info", "--all", str(path)]
        return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)

    return info


def with_pdals_record(path, version="1.4"):
    definition = srs("EPSG:25833").ExportToPROJJSON().encode() + b"\0"
    records = [
        laspy.VLR("PDAL", 4225, "", definition),
        laspy.VLR("Other", 7, "", srs("EPSG:25833").ExportToWkt().encode()),
        laspy.VLR("Other", 8, "", b'{"type": "flight"}'),
    ]
    return make_cloud(path, [EAST], [NORTH], version, z=[215], records=records)


def test_no_record_of_the_old_crs_survives(tmp_path):
    convert(with_pdals_record(tmp_path / "a.las"), tmp_path / "o.las", target_crs="gk")
    stored = (tmp_path / "o.las").read_bytes()
    assert b"Transverse_Mercator" in stored and b'"flight"' in stored
    records = laspy.read(tmp_path / "o.las").header.vlrs
    assert [it.record_id for it in records if it.user_id in ("PDAL", "Other")] == [8]


@pytest.mark.parametrize("name", ["o.las", "o.laz"])
@pytest.mark.parametrize("version", ["1.2", "1.4"])
def test_pdal_reads_the_new_crs_and_the_new_numbers(pdal, tmp_path, version, name):
    convert(with_pdals_record(tmp_path / "a.las", version), tmp_path / name, target_crs="gk")
    found = pdal(tmp_path / name)
    means = {it["name"]: it["average"] for it in found["stats"]["statistic"]}
    assert [means[axis] for axis in "XYZ"] == pytest.approx([Y, X, H], abs=1e-3)
    crs = found["metadata"]["srs"]["compoundwkt"]
    assert "Austria GK East" in crs and "GHA" in crs and "UTM" not in crs


def test_a_cloud_that_pdal_wrote_is_read(pdal, tmp_path):
    source = make_cloud(tmp_path / "a.las", [EAST], [NORTH], z=[215])
    keep = ["--writers.copc.forward=all", "--writers.copc.enhanced_srs_vlrs=true"]
    subprocess.run(["pdal", "translate", source, tmp_path / "a.copc.laz", *keep], check=True)
    convert(tmp_path / "a.copc.laz", tmp_path / "o.laz", target_crs="gk")
    found = pdal(tmp_path / "o.laz")["metadata"]
    assert found["minz"] == pytest.approx(H, abs=1e-3)
    assert "Austria GK East" in found["srs"]["horizontal"]


def indexed(layer):
    deadline = time.monotonic() + 60
    while not layer.dataProvider().hasValidIndex() or QgsApplication.taskManager().count():
        assert time.monotonic() < deadline
        QTest.qWait(10)
    return layer


@pytest.mark.parametrize("holding", [True, False])
def test_a_layer_shows_the_cloud_that_is_written_again(pdal, tmp_path, request, holding):
    if holding:
        request.getfixturevalue("like_windows")
    source = QgsPointCloudLayer(str(make_cloud(tmp_path / "a.las")), "Befliegung", "pdal")
    output = tmp_path / "o.laz"
    run("transformpointcloud", INPUT=indexed(source), OUTPUT=output)
    shown = QgsProject.instance().addMapLayer(QgsPointCloudLayer(str(output), "Ergebnis", "pdal"))
    indexed(shown).setOpacity(0.25)
    assert output.with_suffix(".copc.laz").exists()
    run("transformpointcloud", INPUT=source, TARGET_CRS="EPSG:31256", OUTPUT=output)
    assert "GK East" in indexed(shown).crs().description()
    assert shown.dataProvider().extent().xMaximum() < 10_000
    assert (shown.pointCount(), shown.opacity()) == (1000, 0.25)
