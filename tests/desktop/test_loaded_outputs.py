"""Running again onto a result that the project shows, under Windows's rule for open files."""

import numpy as np
import pytest
from helpers import Log, contents, in_project, make_dem, make_layer, refusal, run, write
from oracle import WIEN
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsHillshadeRenderer,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProject,
    QgsRasterLayer,
)
from qgis.PyQt.QtCore import QSize

from hoehengrid.hoehengrid_plugin.base.writing import holds
from hoehengrid.hoehengrid_plugin.terrain.formats import DEM_FORMATS
from hoehengrid.hoehengrid_plugin.vectors.formats import OFFERED_ENDINGS

pytestmark = pytest.mark.usefixtures("like_windows")


def draw(layer):
    """Which opens the file once more."""
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setExtent(layer.extent().buffered(1))
    settings.setOutputSize(QSize(20, 20))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()


@pytest.mark.parametrize("ending", OFFERED_ENDINGS)
def test_a_layer_shows_the_new_result_in_its_style(tmp_path, ending):
    output = tmp_path / f"o.{ending}"
    run("transformgeometries", INPUT=make_layer([WIEN], Layer=["a"]), OUTPUT=output)
    layers = [in_project(output), in_project(output)]
    for layer in layers:
        layer.setOpacity(0.25)
        layer.setDisplayExpression("'mine'")
        assert len(list(layer.getFeatures())) == 1
        draw(layer)
    run("transformgeometries", INPUT=make_layer([WIEN] * 2, Layer=["b", "c"]), OUTPUT=output)
    for layer in layers:
        assert [it["Layer"] for it in layer.getFeatures()] == ["b", "c"]
        assert (layer.opacity(), layer.displayExpression()) == (0.25, "'mine'")
        assert (layer.name(), layer.source()) == ("survey", str(output))
    assert not [name for name in contents(tmp_path) if "hoehengrid" in name]


@pytest.mark.parametrize("ending", DEM_FORMATS)
def test_a_raster_shows_the_new_result_in_its_style(tmp_path, ending):
    def convert(height):
        dem = make_dem(tmp_path / "a.tif", np.full((9, 9), height), (2000, 1, 0, 342_000, 0, -1))
        run("transformraster", INPUT=dem, SOURCE_HEIGHT=1, TARGET_HEIGHT=1, OUTPUT=output)

    output = tmp_path / f"o{ending}"
    convert(300)
    layer = QgsProject.instance().addMapLayer(QgsRasterLayer(str(output)))
    layer.setRenderer(QgsHillshadeRenderer(layer.dataProvider(), 1, 123, 45))
    draw(layer)
    convert(400)
    assert layer.dataProvider().sample(layer.extent().center(), 1) == (400, True)
    assert layer.renderer().azimuth() == 123


def test_a_list_that_is_shown_as_a_text_layer_is_replaced(tmp_path):
    def convert(name):
        source = write(tmp_path / "a.csv", f"name;lat;lon;h\n{name};48.2;16.3;215\n")
        run("convertpoints", INPUT=source, OUTPUT=output)

    output = tmp_path / "o.csv"
    convert("A")
    layer = in_project(f"{output.as_uri()}?delimiter=;&xField=y&yField=x", "delimitedtext")
    layer.setCrs(QgsCoordinateReferenceSystem("EPSG:31256"))
    convert("B")
    assert [it["Punkt"] for it in layer.getFeatures()] == ["B"]
    assert layer.crs().authid() == "EPSG:31256"


def test_another_program_is_noticed_first_and_the_layer_stays_as_it_was(tmp_path, monkeypatch):
    monkeypatch.setattr(holds, "PATIENCE_SECONDS", 0.1)
    output, log, progress = tmp_path / "o.shp", Log(), []
    run("transformgeometries", INPUT=make_layer([WIEN] * 2, n=[1, 2]), OUTPUT=output)
    layer = in_project(output)
    layer.setSubsetString("n = 2")
    layer.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    layer.loadDefaultMetadata()
    layer.selectAll()
    log.progressChanged.connect(progress.append)
    with output.with_suffix(".dbf").open("rb"):
        error = refusal("transformgeometries", INPUT=make_layer([WIEN]), OUTPUT=output, log=log)
    assert "o.dbf" in error and "close it" in error and not any(progress)
    assert [it["n"] for it in layer.selectedFeatures()] == [2]
    assert (layer.featureCount(), layer.crs().authid()) == (1, "EPSG:4326")
    assert layer.metadata().keywords("hoehengrid:heights") == ["gha"]
