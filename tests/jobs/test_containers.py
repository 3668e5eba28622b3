"""What a job leaves out of a file is named, and a format that it does not take is called that."""

import sqlite3
import zipfile
from contextlib import closing

import numpy as np
import pytest
from helpers import contents, make_dem, refusal, srs, write
from layer_files import in_vienna, layer_file
from osgeo import gdal, ogr
from wanting import needs_format

from hoehengrid import HoehengridError, convert

IN_VIENNA = (2000, 1, 0, 342_000, 0, -1)


def office(path):
    dataset = gdal.GetDriverByName("GPKG").Create(str(path), 0, 0, 0, 0)
    kinds = {"KD": "Kanaldeckel"}
    dataset.AddFieldDomain(ogr.CreateCodedFieldDomain("kinds", "", ogr.OFTString, 0, kinds))
    options = ["GEOMETRY_NAME=shape", "DESCRIPTION=Aufnahme"]
    dataset.CreateLayer("planned", srs("EPSG:25833"), ogr.wkbPoint25D)
    layer = dataset.CreateLayer("survey", srs("EPSG:25833"), ogr.wkbPoint25D, options)
    field = ogr.FieldDefn("kind", ogr.OFTString)
    field.SetDomainName("kinds")
    layer.CreateField(field)
    feature = ogr.Feature(layer.GetLayerDefn())
    feature.SetGeometry(ogr.CreateGeometryFromWkt(in_vienna(215)[0]))
    layer.CreateFeature(feature)
    del layer, dataset
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("CREATE TABLE qgis_projects (name TEXT PRIMARY KEY, content BLOB)")
        database.execute(
            "CREATE TABLE notes (id INTEGER PRIMARY KEY, point REFERENCES survey(fid))"
        )
    return path


def test_a_geopackage_keeps_its_parts_or_they_are_named(real_grids, tmp_path):
    done = convert(office(tmp_path / "a.gpkg"), tmp_path / "o.gpkg", target_crs="gk")
    (warning,) = done.warnings
    assert "qgis_projects" in warning and "the relation" in warning and "domain" not in warning
    result = gdal.OpenEx(str(tmp_path / "o.gpkg"))
    survey, planned = result.GetLayer("survey"), result.GetLayer("planned")
    assert survey.GetGeometryColumn() == "shape"
    assert survey.GetMetadataItem("DESCRIPTION") == "Aufnahme"
    domain = result.GetFieldDomain(survey.schema[0].GetDomainName())
    assert domain.GetEnumeration() == {"KD": "Kanaldeckel"}
    assert planned.GetSpatialRef().IsSame(survey.GetSpatialRef())
    assert "GK East" in planned.GetSpatialRef().GetName()
    assert result.GetLayer("notes") is not None and result.GetLayer("qgis_projects") is None


def test_layers_beside_a_terrain_model_are_named(tmp_path):
    source = layer_file(tmp_path / "a.gpkg", in_vienna(215))
    dem = make_dem(tmp_path / "dem.tif", np.full((9, 9), 300), IN_VIENNA)
    gdal.Translate(str(source), str(dem), creationOptions=["APPEND_SUBDATASET=YES"])
    assert "Left out: survey" in " ".join(convert(source, tmp_path / "o.tif").warnings)


@needs_format("OpenFileGDB")
@pytest.mark.parametrize("ending", [".gpkg", ".csv"])
def test_a_geodatabase_is_an_input(tmp_path, ending):
    source = layer_file(tmp_path / "office.gdb", in_vienna(215))
    assert convert(source, tmp_path / f"o{ending}").counts["ok"] == 1


def binary(name, start):
    def make(folder):
        (folder / name).write_bytes(start + bytes(range(256)) * 8)
        return folder / name

    return make


def layer(folder):
    return layer_file(folder / "a.gpkg", in_vienna(215))


def listed(name):
    return lambda folder: write(folder / name, "Punkt;Breite;Länge;h\n1;48.2;16.3;215\n")


def raster(folder):
    return make_dem(folder / "a.tif", np.full((9, 9), 300), IN_VIENNA)


E57, JPEG = binary("a.e57", b"ASTM-E57"), binary("a.jpg", b"\xff\xd8\xff\xe0")
FOREIGN = "is in a format that this job does not read"
REFUSED = [
    (layer, "o.kml", "a.gpkg holds layers, and cannot become o.kml. Choose one of: .gpkg"),
    (layer, "o.gpkg|layername=t", "cannot become o.gpkg|layername=t"),
    (layer, "o.tif", "holds layers"),
    (listed("a.csv"), "o.gpkg", "a.csv is a point list, and cannot become o.gpkg"),
    (listed("a.pkt"), "o.kml", "o.kml: choose one of the endings .csv"),
    (listed("a.rover"), "o.las", "is a point list"),
    (raster, "o.kml", "o.kml: choose one of the endings .tif"),
    (raster, "o.csv", "o.csv: choose one of the endings .tif"),
    (E57, "o.laz", f"a.e57 {FOREIGN}"),
    (E57, "o.csv", f"a.e57 {FOREIGN}"),
    (JPEG, "o.csv", f"a.jpg {FOREIGN}"),
]


@pytest.mark.parametrize(("make", "output", "words"), REFUSED)
def test_a_refusal_blames_the_right_file(tmp_path, make, output, words):
    with pytest.raises(HoehengridError) as error:
        convert(make(tmp_path), tmp_path / output)
    assert words in str(error.value) and "damaged" not in str(error.value)


def test_the_toolbox_calls_a_foreign_format_that(tmp_path):
    assert FOREIGN in refusal("transformpointcloud", INPUT=E57(tmp_path), OUTPUT=tmp_path / "o.laz")
    assert FOREIGN in refusal("importpoints", INPUT=JPEG(tmp_path))


@pytest.mark.parametrize("options", [{"band": 2}, {"source": "gha", "crs": "EPSG:25832"}])
def test_a_failed_job_on_a_zipped_model_leaves_nothing(like_windows, tmp_path, options):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(raster(tmp_path), "a.tif")
    before = contents(tmp_path)
    with pytest.raises(HoehengridError):
        convert(tmp_path / "a.zip", tmp_path / "o.tif", **options)
    assert contents(tmp_path) == before
