"""Vector layers and zipped tiles on the command line, and a folder of tiles in the Toolbox."""

import json
import zipfile
from pathlib import Path

import numpy as np
import oracle
import pytest
from cloud_files import make_cloud
from file_jobs import transform_file
from helpers import Log, contents, make_dem, make_layer, refusal, run, save, write
from numpy.testing import assert_allclose
from osgeo import gdal
from qgis.PyQt.QtCore import Qt
from wanting import needs_format

from hoehengrid import HoehengridError
from hoehengrid.hoehengrid_plugin.command.cli import main
from hoehengrid.hoehengrid_plugin.options.table import Options

UTM = (600_000, 1, 0, 5_340_200, 0, -1)
LINE = np.array([(602_000, 5_340_000, 215), (602_100, 5_340_050, 220.5)])
WKT = "LineStringZ (602000 5340000 215, 602100 5340050 220.5)"
ABROAD = "LineStringZ (602000 5340000 215, 590000 5440000 220)"


def lines(path, *wkts):
    return save(make_layer(wkts, "EPSG:25833", "LineStringZ", Art=["Böschung"] * len(wkts)), path)


@pytest.mark.parametrize("ending", [".gpkg", ".shp", ".geojson", ".fgb", ".dxf"])
def test_every_vertex_of_a_layer_moves_and_only_once(real_grids, tmp_path, ending):
    source, output = lines(tmp_path / "a.gpkg", WKT), tmp_path / f"o{ending}"
    transform_file(source, output, Options(target_crs="gk"))
    dataset = gdal.OpenEx(str(output))
    (feature,) = dataset.GetLayer(0)
    assert_allclose(
        np.transpose(feature.GetGeometryRef().GetPoints()), oracle.utm_to_gk(*LINE.T), 0, 1e-4
    )
    assert ending == ".dxf" or feature["Art"] == "Böschung"
    with pytest.raises(HoehengridError, match="transformed already"):
        transform_file(output, tmp_path / "p.gpkg", Options(crs="EPSG:31256"))
    if ending != ".dxf":
        assert "transformed already" in refusal("transformgeometries", INPUT=output)


@pytest.mark.parametrize("ending", [".geojson", ".gpkg", ".fgb", ".shp"])
@needs_format("FlatGeobuf")
def test_ids_times_and_lists_of_a_geojson_are_kept(tmp_path, ending):
    feature = {
        "type": "Feature",
        "id": 7,
        "geometry": {"type": "LineString", "coordinates": [oracle.WIEN, (16.4, 48.2, 220)]},
        "properties": {"when": "2024-05-06T07:08:09", "codes": [11, 12]},
    }
    text = json.dumps({"type": "FeatureCollection", "features": [feature]})
    transform_file(write(tmp_path / "a.geojson", text), tmp_path / f"o{ending}", Options())
    dataset = gdal.OpenEx(str(tmp_path / f"o{ending}"))
    (found,) = dataset.GetLayer(0)
    assert "07:08:09" in found["when"] and "11" in str(found["codes"])
    assert found.GetFID() == (7 if ending in (".geojson", ".gpkg") else 0)


def test_all_layers_of_a_geopackage_and_what_lies_outside(real_grids, tmp_path):
    source, output = lines(tmp_path / "a.gpkg", ABROAD, WKT), tmp_path / "o.gpkg"
    table = write(tmp_path / "codes.csv", "code,text\n1,Zaun\n")
    gdal.VectorTranslate(str(source), str(table), accessMode="update")
    with pytest.raises(HoehengridError, match="outside the grids"):
        transform_file(source, output, Options())
    with pytest.raises(HoehengridError, match=r"\.gpkg"):
        transform_file(source, tmp_path / "o.shp", Options())
    transform_file(source, output, Options(outside="set_aside"))
    done, aside = gdal.OpenEx(str(output)), gdal.OpenEx(str(tmp_path / "o_outside.gpkg"))
    assert [it.GetFID() for it in done.GetLayer("a")] == [2]
    assert [it["text"] for it in done.GetLayer("codes")] == ["Zaun"]
    assert [it.GetGeometryRef().GetZ(0) for it in aside.GetLayer("a")] == [215]


def zipped(tmp_path, path, names):
    tile = make_dem(tmp_path / "tile.tif", np.full((9, 9), 300), UTM, "EPSG:25833")
    gdal.Translate(str(tmp_path / "tile.asc"), str(tile))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.write(tile.with_suffix(Path(name).suffix), name)
    return path


def height_in(path):
    return gdal.Open(str(path)).ReadAsArray()[0, 0]


@pytest.mark.parametrize(
    "spelling", ["{}", "{}/n/a.asc", "/vsizip/{}/n/a.asc", "/vsizip/{{{}}}/n/a.asc"]
)
@needs_format("AAIGrid")
def test_a_tile_in_a_zip_with_its_sidecar(real_grids, tmp_path, spelling):
    source = spelling.format(zipped(tmp_path, tmp_path / "a.zip", ["n/a.asc", "n/a.prj"]))
    assert main(["transform", source, str(tmp_path / "out" / "o.tif")]) == 0
    expected = oracle.utm_to_gk(600_000.5, 5_340_199.5, 300)[2]
    assert height_in(tmp_path / "out" / "o.tif") == pytest.approx(expected, abs=2e-4)
    assert list(contents(tmp_path / "out")) == ["o.tif"]


def test_a_zip_of_several_tiles_asks_for_one(tmp_path):
    with pytest.raises(HoehengridError, match=r"a\.zip[/\\]a\.tif"):
        transform_file(
            zipped(tmp_path, tmp_path / "a.zip", ["a.tif", "b.tif"]), tmp_path / "o.tif", Options()
        )


@pytest.fixture
def delivery(tmp_path):
    folder = tmp_path / "in"
    folder.mkdir()
    zipped(tmp_path, folder / "z.zip", ["a.tif", "n/b.tif", "../c.tif"])
    make_cloud(folder / "c.laz")
    write(folder / "d.xyz", "600000.50 5340199.50 300.00\n")
    return {"INPUT": folder, "OUTPUT": tmp_path / "out", "SOURCE_CRS": "EPSG:25833"}


def test_the_toolbox_does_a_folder_in_its_own_process_and_resumes(delivery, monkeypatch):
    for way in ("multiprocessing.process.BaseProcess.start", "subprocess.Popen"):
        monkeypatch.setattr(way, None)
    log = Log()
    log.progressChanged.connect(
        lambda now: log.cancel() if now > 51 else None, Qt.ConnectionType.DirectConnection
    )
    assert "Cancelled" in refusal("transformtiles", log=log, **delivery)
    results = run("transformtiles", **delivery).results
    assert (results["SKIPPED_COUNT"], results["DONE_COUNT"]) == (2, 2)
    files = {name for name, data in contents(delivery["OUTPUT"]).items() if data}
    assert files >= {"c.laz", "d.xyz", "z/a.tif", "z/n/b.tif"}
    assert not [name for name in files if "partial" in name or name.endswith("c.tif")]
    text = (delivery["OUTPUT"] / "d.xyz").read_text("ascii")
    assert float(text.split()[2]) == pytest.approx(
        height_in(delivery["OUTPUT"] / "z/a.tif"), abs=6e-4
    )
    folders = str(delivery["INPUT"]), str(delivery["OUTPUT"])
    assert main(["transform", *folders, "--crs", "EPSG:25833"]) == 0  # with nothing left to do


def test_a_bad_tile_fails_the_job_after_the_others_are_done(delivery):
    write(delivery["INPUT"] / "bad.tif", "no TIFF")
    assert "Tiles done: 4" in refusal("transformtiles", **delivery)
