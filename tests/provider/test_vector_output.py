"""Layers on their way into a file: beside their input, in a GeoPackage, and in poorer formats."""

import codecs
import csv
import locale
import sqlite3
import zipfile
from contextlib import closing

import oracle
import pytest
from disks import leave_room, small_disk
from helpers import contents, make_dem, make_layer, refusal, run, save, srs, write
from hypothesis import given
from hypothesis import strategies as st
from layer_files import BOX, faces
from oracle import WIEN
from osgeo import gdal, ogr
from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsProperty,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QTextCodec

from hoehengrid.hoehengrid_plugin.base.writing.claims import Claims
from hoehengrid.hoehengrid_plugin.desktop.layer_files import table_claim
from hoehengrid.hoehengrid_plugin.geodesy.heights import EVRF2000, GHA, SYSTEMS, VIENNA
from hoehengrid.hoehengrid_plugin.jobs.layers import reading

GK = (*oracle.project(4312, 31256, oracle.MGI_LON[0], oracle.MGI_LAT[0]), oracle.GHA[0])


def table(path, name):
    return f"ogr:dbname='{path}' table=\"{name}\" (geom)"


def sql(path, statement):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(statement).fetchall()


def refused_unharmed(folder, source, output, algorithm="transformheights", **parameters):
    def files():  # QGIS marks a GeoPackage that it opens in its first bytes
        found = contents(folder).items()
        return {name: it[100:] if "gpkg" in name else it for name, it in found if "-" not in name}

    if isinstance(source, QgsVectorLayer):  # or QGIS's record of the error would keep it open
        QgsProject.instance().addMapLayer(source)
    before = files()
    assert "overwrite the input" in refusal(algorithm, INPUT=source, OUTPUT=output, **parameters)
    assert files() == before


@pytest.fixture
def package(tmp_path):
    """With the tables `pts` and `parcels`."""
    path = save(make_layer([WIEN]), tmp_path / "pts.gpkg").rename(tmp_path / "a.gpkg")
    gdal.VectorTranslate(str(path), str(path), options="-update -nln parcels pts")
    return path


@pytest.mark.parametrize(
    "spelling",
    [
        lambda path: path.with_suffix(""),
        lambda path: QgsProperty.fromExpression(f"'{path.with_suffix('')}' || '.gpkg'"),
        lambda path: QgsProcessingOutputLayerDefinition(str(path)),
        lambda path: f"{path}|layername=PTS",
        lambda path: table(path.parent / ".." / path.parent.name / path.name, "pts"),
        lambda path: f"ogr:{path}",
    ],
)
def test_the_input_is_refused_as_output_in_any_spelling(package, spelling):
    refused_unharmed(package.parent, f"{package}|layername=pts", spelling(package))


@pytest.mark.parametrize(("source", "output"), [("shp", "SHP"), ("SHP", "shp")])
def test_a_shapefile_is_the_same_in_capital_letters(tmp_path, source, output):
    save(make_layer([WIEN]), tmp_path / "s.shp")
    for file in list(tmp_path.iterdir()) if source.isupper() else ():
        file.rename(file.with_suffix(file.suffix.upper()))
    refused_unharmed(tmp_path, tmp_path / f"s.{source}", tmp_path / f"s.{output}")


def test_the_files_behind_any_provider_are_safe(tmp_path, package):
    text = write(tmp_path / "p.csv", "x,y,z,fid\n16.3731,48.2085,215,1\n")
    uri = f"{text.as_uri()}?xField=x&yField=y&zField=z&crs=EPSG:4258"
    project = QgsProject.instance()
    delimited = project.addMapLayer(QgsVectorLayer(uri, "p", "delimitedtext"))
    refused_unharmed(tmp_path, delimited, text)
    for query in ("?query=select * from p", f"?layer_ref={delimited.id()}:q"):
        refused_unharmed(tmp_path, QgsVectorLayer(query, "v", "virtual"), text)

    joined, join = project.addMapLayer(make_layer([WIEN], n=[1])), QgsVectorLayerJoinInfo()
    join.setJoinLayer(delimited)
    join.setJoinFieldName("fid")
    join.setTargetFieldName("n")
    joined.addJoin(join)
    refused_unharmed(tmp_path, joined, text)

    layer = f'<OGRVRTLayer name="parcels"><SrcDataSource>{package}</SrcDataSource></OGRVRTLayer>'
    vrt = write(tmp_path / "v.vrt", f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>")
    refused_unharmed(tmp_path, vrt, table(package, "parcels"))
    selecting = f"{package}|layername=pts|subset=SELECT * FROM parcels"
    refused_unharmed(tmp_path, selecting, table(package, "parcels"))

    lite = tmp_path / "l.sqlite"
    gdal.VectorTranslate(str(lite), str(package), options="-f SQLite -dsco SPATIALITE=YES pts")
    source = QgsVectorLayer(f"dbname='{lite}' table=\"pts\" (geom)", "l", "spatialite")
    for output in (lite, f"spatialite://{source.source()}", table(lite, "pts")):
        refused_unharmed(tmp_path, source, output)


def test_an_archive_is_safe_from_the_report_on_what_is_in_it(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(save(make_layer([WIEN]), tmp_path / "p.geojson"), "p.geojson")
    dem = make_dem(tmp_path / "dem.tif", [[1]], (2000, 1, 0, 342_000, 0, -1))
    source, files = QgsVectorLayer(f"/vsizip/{tmp_path}/a.zip/p.geojson"), {"DEM": dem}
    for report in (tmp_path / "a.zip", dem):
        refused_unharmed(tmp_path, source, "memory:", "comparesurvey", REPORT=report, **files)


def test_a_table_on_a_server_is_known_by_its_address():
    inputs = Claims()
    inputs.add([table_claim("postgres", 'dbname=gis host=localhost table="public"."pts" (geom)')])
    for uri, same in {
        "dbname='gis' host=127.0.0.1 port=5432 table=\"pts\" (geom)": True,
        'dbname=gis host=localhost table="public"."new" (geom)': False,
        'dbname=gis host=other table="public"."pts" (geom)': False,
    }.items():
        assert bool(inputs.meeting(table_claim("postgres", uri))) == same


def test_two_outputs_of_a_job_need_two_names(tmp_path):
    dem, output = make_dem(tmp_path / "d.tif", [[1]], (0, 1, 0, 342_000, 0, -1)), tmp_path / "o"
    both = {"OUTPUT": output, "REPORT": f"{output}.gpkg"}
    assert "Two outputs" in refusal("comparesurvey", INPUT=make_layer([WIEN]), DEM=dem, **both)
    layer, path = make_layer([WIEN, oracle.MUNICH]), tmp_path / "o.gpkg"
    aside = {"INPUT": layer, "OUTSIDE": 1, "OUTSIDE_OUTPUT": table(path, "aside")}
    assert "Two outputs" in refusal("transformgeometries", OUTPUT=path, **aside)
    assert not path.exists()
    run("transformgeometries", OUTPUT=table(path, "done"), **aside)
    assert sorted(sql(path, "SELECT * FROM gpkg_ogr_contents")) == [("aside", 1), ("done", 1)]


@pytest.mark.parametrize("name", ["new", "Höhe %1"])
def test_a_table_is_replaced_whole_while_its_geopackage_is_open(package, name):
    source = QgsProject.instance().addMapLayer(QgsVectorLayer(f"{package}|layername=pts"))
    run("transformgeometries", INPUT=make_layer([WIEN] * 3), OUTPUT=table(package, name))
    sql(package, f'CREATE VIEW counted AS SELECT count(*) FROM "{name}"')
    done = run("transformgeometries", INPUT=source, TARGET_HEIGHT=2, OUTPUT=table(package, name))
    assert sql(package, "SELECT * FROM counted") == [(1,)]
    assert sql(package, f'SELECT count(*) FROM "rtree_{name}_geom"') == [(1,)]
    names = {row[0] for row in sql(package, "SELECT table_name FROM gpkg_contents")}
    assert names == {"pts", "parcels", name}
    assert not sql(package, "SELECT 1 FROM sqlite_master WHERE sql LIKE '%partial%'")
    assert done.layer.metadata().keywords("hoehengrid:heights") == ["evrf2000"]
    assert "EVRF2000" in refusal("transformheights", INPUT=done.results["OUTPUT"])
    assert source.featureCount() == 1


def test_a_geopackage_that_is_named_whole_keeps_its_other_tables(package):
    done = run("transformheights", INPUT=make_layer([WIEN] * 2), OUTPUT=package)
    assert done.results["OUTPUT"] == str(package)
    assert done["h_status"] == ["ok", "ok"]  # opened by the file's name alone
    assert "parcels" in done.warnings
    counts = sorted(sql(package, "SELECT * FROM gpkg_ogr_contents"))
    assert counts == [("a", 2), ("parcels", 1), ("pts", 1)]


def test_a_rerun_keeps_the_style_that_was_saved_in_its_geopackage(tmp_path):
    files = {"INPUT": make_layer([WIEN]), "OUTPUT": tmp_path / "o.gpkg"}
    run("transformheights", **files).layer.saveStyleToDatabase("mine", "", True, "")
    done = run("transformheights", **files)
    assert done.results["OUTPUT"] == str(files["OUTPUT"])
    assert "layer_styles" not in done.warnings
    assert sql(files["OUTPUT"], "SELECT styleName FROM layer_styles") == [("mine",)]


def test_a_rerun_knows_its_own_table_under_the_name_that_sqlite_gave_it(tmp_path):
    for count in (1, 2):
        output = tmp_path / "Punkte-GHA #1.sqlite"
        done = run("transformheights", INPUT=make_layer([WIEN] * count), OUTPUT=output)
        assert done["h_status"] == ["ok"] * count


def test_a_report_does_not_replace_a_geopackage(package):
    dem = make_dem(package.with_name("d.tif"), [[1]], (0, 1, 0, 342_000, 0, -1))
    assert "parcels" in refusal("comparesurvey", INPUT=make_layer([WIEN]), DEM=dem, REPORT=package)


def test_a_disk_that_fills_while_a_table_goes_in_is_named(tmp_path):
    layer, disk = make_layer([WIEN] * 9000), tmp_path / "disk"
    disk.mkdir()
    run("transformgeometries", INPUT=layer, OUTPUT=tmp_path / "o.gpkg")
    with small_disk(disk):
        run("transformgeometries", INPUT=make_layer([WIEN]), OUTPUT=table(disk / "o.gpkg", "a"))
        leave_room(disk, int(1.5 * (tmp_path / "o.gpkg").stat().st_size))
        output = table(disk / "o.gpkg", "b")
        assert "free space" in refusal("transformgeometries", INPUT=layer, OUTPUT=output)


def test_a_layer_goes_beside_a_raster_but_not_over_it(tmp_path):
    dem, path = make_dem(tmp_path / "d.tif", [[1]], (0, 1, 0, 342_000, 0, -1)), tmp_path / "d.gpkg"
    gdal.Translate(str(path), str(dem))
    layer = make_layer([WIEN])
    assert "holds a raster" in refusal("transformheights", INPUT=layer, OUTPUT=path)
    run("comparesurvey", INPUT=layer, DEM=path, OUTPUT=table(path, "residuals"))
    assert gdal.Open(str(path)).ReadAsArray().tolist() == [[1]]


@given(st.lists(st.none() | st.integers(-1, 9), min_size=1, max_size=12))
def test_ids_stay_unless_they_are_taken_or_missing(tmp_path_factory, ids):
    layer = make_layer([WIEN] * (len(ids) + 1), fid=[0, *ids], n=list(range(len(ids) + 1)))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(reading, "_BATCH_FEATURES", 3)
        done = run("samplegrids", INPUT=layer, OUTPUT=tmp_path_factory.mktemp("ids") / "o.gpkg")
    new = dict(zip(done["n"], done["fid"]))
    assert len(new) == len(ids) + 1
    for n, old in enumerate(ids, 1):
        assert (new[n] == old) == (old not in (None, -1, 0, *ids[: n - 1]))


def test_a_fid_that_is_text_stays_an_ordinary_field(tmp_path):
    layer = make_layer([WIEN] * 2, fid=["a", "a"])
    assert run("transformheights", INPUT=layer, OUTPUT=tmp_path / "o.gpkg")["fid"] == ["a", "a"]


@pytest.mark.parametrize("output", ["memory:", "o.gpkg", "o.shp"])
def test_features_that_are_not_saved_yet_come_along(package, output):
    layer = QgsProject.instance().addMapLayer(QgsVectorLayer(f"{package}|layername=pts"))
    layer.startEditing()
    for _ in range(2):
        feature = QgsFeature(layer.fields())
        feature.setAttributes(["Autogenerate"])
        feature.setGeometry(QgsGeometry.fromWkt("PointZ (15 47 500)"))
        layer.addFeature(feature)
    output = package.with_name(output) if "." in output else output
    assert run("transformheights", INPUT=layer, OUTPUT=output)["h_status"] == ["ok"] * 3
    layer.rollBack()


@pytest.mark.parametrize("ending", ["csv", "xlsx", "ods"])
def test_a_table_gets_the_new_coordinates(real_grids, tmp_path, ending):
    moving = {"TARGET_CRS": "EPSG:31256", "OUTPUT": tmp_path / f"o.{ending}"}
    done = run("transformgeometries", INPUT=make_layer([WIEN], name=["A"]), **moving)
    found = [float(done[name][0]) for name in ("east_out", "north_out", "h_gha")]
    assert found == pytest.approx(GK, abs=1e-3)
    line = make_layer(["LineStringZ (16.3731 48.2085 215, 16 48 1)"], kind="LineStringZ", n=[1])
    moving["OUTPUT"] = tmp_path / f"line.{ending}"
    start = QgsGeometry.fromWkt(run("transformgeometries", INPUT=line, **moving)["WKT"][0])
    assert start.vertexAt(0).z() == pytest.approx(GK[2], abs=1e-4)


def test_a_drawing_gets_the_new_coordinates_and_names_what_it_lacks(real_grids, tmp_path):
    roof = "PolygonZ ((16.3731 48.2085 215, 16.3732 48.2085 219, 16.3732 48.2086 217, "
    roof += "16.3731 48.2085 215))"
    layer = make_layer([roof, None], kind="PolygonZ", owner=["A", "B"], Layer=["Dach", ""])
    output = tmp_path / "o.dxf"
    done = run("transformgeometries", INPUT=layer, TARGET_CRS="EPSG:31256", OUTPUT=output)
    assert done.xyz()[0] == pytest.approx(GK, abs=1e-3)
    second = next(done.layer.getFeatures()).geometry().vertexAt(1)
    assert second.z() == pytest.approx(GK[2] + 4, abs=1e-3)
    assert done["Layer"] == ["Dach"]
    assert "owner" in done.warnings
    assert "want of a geometry: 1" in done.warnings
    assert "no fields" in refusal("transformheights", INPUT=make_layer([WIEN]), OUTPUT=output)


@pytest.mark.parametrize("ending", ["geojson", "kml", "dxf"])
def test_an_arc_becomes_a_line_where_the_format_has_none(tmp_path, ending):
    arc = "CompoundCurveZ (CircularStringZ (16.37 48.2 215, 16.371 48.201 216, 16.372 48.2 217))"
    layer = make_layer([arc], kind="CompoundCurveZ")
    done = run("transformgeometries", INPUT=layer, OUTPUT=tmp_path / f"o.{ending}")
    assert done.xyz()[0, :2] == pytest.approx((16.37, 48.2))
    assert next(done.layer.getFeatures()).geometry().constGet().nCoordinates() > 20
    assert "no arcs" in done.warnings


def test_a_shapefile_names_the_field_that_it_cuts_short(tmp_path):
    layer = make_layer([WIEN], long=["ä" * 128], fits=["ä" * 127])
    assert "in: long." in run("transformheights", INPUT=layer, OUTPUT=tmp_path / "o.shp").warnings


def test_flatgeobuf_keeps_a_feature_without_a_geometry_or_is_refused_for_that(tmp_path):
    files = {"INPUT": make_layer([None, WIEN]), "OUTPUT": tmp_path / "o.fgb"}
    try:
        assert run("transformheights", **files)["h_status"] == ["no_position", "ok"]
    except QgsProcessingException as error:
        assert "without a geometry" in str(error)


def test_a_formula_stays_text_in_a_csv(tmp_path):
    layer = make_layer([WIEN] * 3, name=["=1+1", "-1.5", "@x"])
    run("transformheights", INPUT=layer, OUTPUT=tmp_path / "o.csv")
    with (tmp_path / "o.csv").open(encoding="utf-8") as file:
        assert [row["name"] for row in csv.DictReader(file)] == ["'=1+1", "-1.5", "'@x"]


def test_a_format_that_would_change_the_crs_is_refused(tmp_path):
    for ending, crs in (("tab", "EPSG:31256"), ("geojson", "+proj=tmerc +lon_0=15.5 +ellps=GRS80")):
        moving = {"TARGET_CRS": crs, "OUTPUT": tmp_path / f"o.{ending}"}
        assert "its CRS" in refusal("transformgeometries", INPUT=make_layer([WIEN]), **moving)
    assert not contents(tmp_path)


BODIES = {
    "box.shp": (f"MULTIPOLYGON Z ({BOX})", 6),
    "tin.shp": (f"TIN Z ({faces('000 100 011', '100 110 011')})", 2),
    "tin.gpkg": (f"TIN Z ({faces('000 100 011', '100 110 011')})", 2),
    "box.gpkg": (f"POLYHEDRALSURFACE Z ({BOX})", 6),
}


@pytest.mark.parametrize("ending", ["gpkg", "shp", "geojson", "fgb"])
@pytest.mark.parametrize("name", BODIES)
def test_a_body_keeps_all_its_faces_or_is_refused_for_that(tmp_path, name, ending):
    geometry, count = ogr.CreateGeometryFromWkt(BODIES[name][0]), BODIES[name][1]
    driver, options = ("GPKG", []) if "gpkg" in name else ("ESRI Shapefile", ["SHPT=MULTIPATCH"])
    dataset = ogr.GetDriverByName(driver).CreateDataSource(str(tmp_path / name))
    layer = dataset.CreateLayer("a", srs("EPSG:25833"), geometry.GetGeometryType(), options)
    feature = ogr.Feature(layer.GetLayerDefn())
    feature.SetGeometry(geometry)
    layer.CreateFeature(feature)
    del layer, dataset
    files = {"INPUT": tmp_path / name, "OUTPUT": tmp_path / f"o.{ending}"}
    seen = QgsWkbTypes.displayString(QgsVectorLayer(str(files["INPUT"])).wkbType())
    if (name, ending, seen) == ("box.gpkg", "shp", "MultiPolygonZ"):  # as older QGIS sees it
        assert "merges the faces" in refusal("transformgeometries", **files)
        return
    run("transformgeometries", **files)
    dataset = gdal.OpenEx(str(files["OUTPUT"]))
    written = dataset.GetLayer(0).GetNextFeature()
    assert written.GetGeometryRef().GetGeometryCount() == count
    assert written.GetGeometryRef().GetEnvelope3D()[5] < 170


def test_namesakes_each_keep_their_own_height_mark(tmp_path):
    source = save(make_layer([WIEN]), tmp_path / "s.shp")
    editions = {"s.geojson": GHA, "x.geojson": EVRF2000, "x.kml": VIENNA}
    for name, system in editions.items():
        number = list(SYSTEMS).index(system.key)
        run("transformgeometries", INPUT=source, TARGET_HEIGHT=number, OUTPUT=tmp_path / name)
    for name, system in editions.items():
        layer = QgsProject.instance().addMapLayer(QgsVectorLayer(str(tmp_path / name)))
        layer.loadDefaultMetadata()
        assert f"is “{system.title}”" in refusal("transformheights", INPUT=layer)
    assert run("transformheights", INPUT=source)["h_status"] == ["ok"]


def test_a_percent_sign_in_its_name_does_not_cost_a_geopackage_its_mark(tmp_path):
    source = write(tmp_path / "a.csv", "name;lat;lon;h_gha\nA;48.2085;16.3731;170")
    done = run("importpoints", INPUT=source, OUTPUT=tmp_path / "100%1 %2.gpkg")
    assert "transformed already" in refusal("transformheights", INPUT=done.results["OUTPUT"])


def encoded(path, encoding):
    output = QgsProcessingOutputLayerDefinition(str(path))
    output.createOptions = {"fileEncoding": encoding}
    return run("transformheights", INPUT=make_layer([WIEN], name=["Škofiče"]), OUTPUT=output)


@pytest.mark.parametrize("ending", ["shp", "csv"])
def test_the_systems_encoding_of_windows_becomes_utf8(tmp_path, monkeypatch, ending):
    monkeypatch.setattr(locale, "getpreferredencoding", lambda _=True: "cp1252")
    QTextCodec.setCodecForLocale(QTextCodec.codecForName("windows-1252"))
    try:
        encoded(tmp_path / f"o.{ending}", "System")
    finally:
        QTextCodec.setCodecForLocale(None)
    stored = (tmp_path / f"o.{ending}".replace("shp", "dbf")).read_bytes()
    assert "Škofiče".encode() in stored
    assert ending == "shp" or stored.startswith(codecs.BOM_UTF8)


def test_a_chosen_encoding_stays_and_its_gaps_are_named(tmp_path):
    assert "lacks letters" in encoded(tmp_path / "o.csv", "windows-1252").warnings
    assert "lacks letters" not in encoded(tmp_path / "o.csv", "windows-1250").warnings
    assert "Škofiče".encode("cp1250") in (tmp_path / "o.csv").read_bytes()


def test_qgis_4_is_offered_the_same_raster_formats(plugin):
    pairs = plugin.provider.supportedOutputRasterLayerFormatAndExtensions()
    assert pairs[0] == ("GTiff", "tif")
    assert [it for _, it in pairs] == plugin.provider.supportedOutputRasterLayerExtensions()
    for driver, ending in pairs:
        assert ending in gdal.GetDriverByName(driver).GetMetadataItem("DMD_EXTENSIONS").split()
