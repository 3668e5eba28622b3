"""Clouds in old versions, with other programs' records, as a mosaic, and as a layer of QGIS."""

import json
import struct
import zipfile

import laspy
import numpy as np
import oracle
import pytest
from cloud_files import make_cloud, xyz
from helpers import refusal, run
from numpy.testing import assert_allclose
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsPointCloudLayer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
)

GK = {"TARGET_CRS": "EPSG:31256"}


def patched(path, at, data):
    with path.open("r+b") as file:
        file.seek(at)
        file.write(data)
    return path


def transformed(source, name="o.las", **parameters):
    output = source.with_name(name)
    run("transformpointcloud", INPUT=source, OUTPUT=output, **parameters)
    return output


@pytest.mark.parametrize("name", ["o.las", "o.laz"])
def test_las_1_0_without_a_date_stays_so(real_grids, tmp_path, name):
    source = patched(make_cloud(tmp_path / "a.las", version="1.1"), 25, b"\0")
    output = transformed(patched(source, 90, bytes(4)), name, **GK)
    assert (output.read_bytes()[24:26], output.read_bytes()[90:94]) == (b"\1\0", bytes(4))
    assert_allclose(xyz(output), oracle.utm_to_gk(*xyz(source)), 0, 7e-4)


def test_las_1_4_with_an_old_point_format_has_its_legacy_count(tmp_path):
    cloud = laspy.read(make_cloud(tmp_path / "a.las", version="1.2"))
    cloud.return_number[:] = 1
    laspy.convert(cloud, file_version="1.4").write(tmp_path / "b.las")
    data = transformed(tmp_path / "b.las").read_bytes()
    assert struct.unpack_from("<3I", data, 107) == (1000, 1000, 0)
    assert transformed(make_cloud(tmp_path / "c.las")).read_bytes()[107:111] == bytes(4)


def test_waveforms_are_copied_and_lastools_tiling_goes_with_a_move(tmp_path):
    records = [laspy.VLR("LAStools", number, "", bytes(28)) for number in (10, 20)]
    source = make_cloud(tmp_path / "a.las", records=records)
    (tmp_path / "a.wdp").write_bytes(b"waves")
    for parameters, count in (({}, 2), (GK, 0)):
        header = laspy.read(transformed(source, **parameters)).header
        assert len(header.vlrs.get_by_id("LAStools")) == count
    assert (tmp_path / "o.wdp").read_bytes() == b"waves"


def test_a_very_fine_scale_fits_around_the_middle(real_grids, tmp_path):
    x, y = 600_000 + np.array([0, -150, 150.0]), 5_340_000 + np.array([0, -150, 150.0])
    cloud = laspy.read(make_cloud(tmp_path / "a.las", x, y, scale=1e-7))
    cloud.points = cloud.points[[1, 0, 2]]
    cloud.write(tmp_path / "a.las")
    found = xyz(transformed(tmp_path / "a.las", **GK))
    assert_allclose(found, oracle.utm_to_gk(*xyz(tmp_path / "a.las")), 0, 6e-4)


def test_a_very_old_laz_gets_one_line(tmp_path, capfd):
    source = make_cloud(tmp_path / "a.laz", version="1.2")
    patched(source, source.read_bytes().index(b"laszip encoded") + 52, b"\1\0")
    assert "very old LAZ" in refusal("transformpointcloud", INPUT=source)
    assert "panicked" not in capfd.readouterr().err


def test_a_virtual_cloud_becomes_one_file(real_grids, tmp_path):
    tiles = [
        make_cloud(tmp_path / f"{x}.laz", [x, x + 9.123], [5.34e6] * 2) for x in (600_000, 601_000)
    ]
    items = [{"assets": {"data": {"href": f"./{it.name}"}}} for it in tiles]
    (tmp_path / "all.vpc").write_text(json.dumps({"features": items}), "utf-8")
    expected = oracle.utm_to_gk(*np.hstack(list(map(xyz, tiles))))
    assert_allclose(xyz(transformed(tmp_path / "all.vpc", **GK)), expected, 0, 7e-4)
    parameters = {"INPUT": tmp_path / "all.vpc", "OUTPUT": tiles[1]}
    assert "overwrite the input" in refusal("transformpointcloud", **parameters)
    make_cloud(tiles[1], crs=32633)
    assert "folder of tiles" in refusal("transformpointcloud", INPUT=tmp_path / "all.vpc")


def test_tiles_whose_attributes_have_other_scales_are_not_merged(tmp_path):
    for name, scale in (("a", 0.01), ("b", 0.1)):
        cloud = laspy.read(make_cloud(tmp_path / f"{name}.las"))
        cloud.add_extra_dim(laspy.ExtraBytesParams("Amplitude", "u2", scales=[scale], offsets=[0]))
        cloud.write(tmp_path / f"{name}.las")
    items = [{"assets": {"data": {"href": f"./{name}.las"}}} for name in "ab"]
    (tmp_path / "all.vpc").write_text(json.dumps({"features": items}), "utf-8")
    assert "extra attribute" in refusal("transformpointcloud", INPUT=tmp_path / "all.vpc")


def test_a_cloud_in_a_zip(tmp_path):
    source = make_cloud(tmp_path / "a.laz")
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(source, "north/a.laz")
    assert (xyz(transformed(tmp_path / "a.zip")) == xyz(transformed(source, "p.las"))).all()


@pytest.mark.parametrize("by", ["object", "id", "name"])
def test_a_layer_of_the_project_with_the_crs_that_was_assigned_to_it(tmp_path, by):
    source = make_cloud(tmp_path / "a.las", crs=None)
    options = QgsPointCloudLayer.LayerOptions()
    options.skipIndexGeneration = True  # QGIS crashes later if a layer goes while it awaits that
    layer = QgsPointCloudLayer(str(source), "Befliegung", "pdal", options)
    layer.setCrs(QgsCoordinateReferenceSystem("EPSG:25833"))
    QgsProject.instance().addMapLayer(layer)
    value = {"object": layer, "id": layer.id(), "name": layer.name()}[by]
    output = run("transformpointcloud", INPUT=value).results["OUTPUT"]
    assert (xyz(output) == xyz(transformed(source, SOURCE_CRS="EPSG:25833"))).all()


@pytest.mark.parametrize("drawable", [True, False])
def test_the_result_is_loaded_where_qgis_can_draw_it(tmp_path, monkeypatch, drawable):
    module = "hoehengrid.processing_provider.algorithms.transform_point_cloud"
    monkeypatch.setattr(f"{module}.can_be_drawn", lambda _: drawable)
    algorithm = QgsApplication.processingRegistry().algorithmById("hoehengrid:transformpointcloud")
    context, output = QgsProcessingContext(), str(tmp_path / "o.laz")
    context.setProject(QgsProject.instance())
    parameters = {"INPUT": str(make_cloud(tmp_path / "a.las")), "OUTPUT": output, "LOAD": True}
    assert algorithm.run(parameters, context, QgsProcessingFeedback())[1]
    assert context.willLoadLayerOnCompletion(output) == drawable
