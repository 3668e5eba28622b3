"""Point lists, in the many ways in which they come."""

import numpy as np
import oracle
import pytest
from helpers import refusal, run, write
from numpy.testing import assert_allclose

GK = [[2950.12, 341000.34, 171.25], [3100.5, 341200.75, 180.5]]


def imported(tmp_path, text, **parameters):
    return run("importpoints", INPUT=write(tmp_path / "list.txt", text), **parameters)


def test_both_editions_of_bevs_festpunkte(samples):
    mgi, etrs89 = (
        run("importpoints", INPUT=samples / "festpunkte" / f"schwoich_{name}.csv")
        for name in ("mgi", "etrs89")
    )
    assert (mgi.layer.crs().authid(), etrs89.layer.crs().authid()) == ("EPSG:31255", "EPSG:4258")
    assert mgi["name"] == etrs89["name"]
    assert mgi["name"][0] == "EP 83015-41"
    assert_allclose(mgi.xyz().T, [mgi[name] for name in ("RECHTSWERT", "HOCHWERT", "HOEHE")], 0, 0)
    assert_allclose(etrs89.xyz().T, [etrs89[name] for name in ("LAENGE", "BREITE", "HOEHE")], 0, 0)
    assert "; KÖGLHÖRNDL" in mgi["ANSCHLUSS1"][1]
    assert not mgi.warnings + etrs89.warnings


def test_the_other_coordinates_of_the_etrs89_edition_agree(samples):
    path = samples / "festpunkte" / "schwoich_etrs89.csv"
    degrees = run("importpoints", INPUT=path).xyz()
    xyz = run(
        "importpoints", INPUT=path, EAST_COLUMN="X", NORTH_COLUMN="Y", HEIGHT_COLUMN="Z"
    ).xyz()
    assert (abs(xyz - degrees) < (2e-8, 2e-8, 0.002)).all()
    utm = run("importpoints", INPUT=path, CRS="EPSG:25833").xyz()
    assert_allclose(utm.T[:2], oracle.project(4258, 25833, *degrees.T[:2]), 0, 0.006)


@pytest.mark.parametrize("output", ["TEMPORARY_OUTPUT", "o.gpkg", "o.shp"])
def test_the_mgi_edition_is_not_taken_for_ellipsoidal_heights(samples, tmp_path, output):
    output = tmp_path / output if "." in output else output
    done = run("importpoints", INPUT=samples / "festpunkte" / "schwoich_mgi.csv", OUTPUT=output)
    assert "transformed already" in refusal("transformheights", INPUT=done.results["OUTPUT"])


@pytest.mark.parametrize(
    "text",
    [
        "Punkt;Rechtswert;Hochwert;Höhe\n0041;2950,12;341000,34;171,25\n7;3100,5;341200,75;180,5",
        "id,northing,easting,elevation\n0041,341000.34,2950.12,171.25\n7,341200.75,3100.5,180.5",
        "Nr;Y [m];X [m];H [m]\n0041;2950.12;5341000.34;171.25\n7;3100.5;341200.75;180.5",
        "Nr;X;Y;Z\n0041;2950.12;341000.34;171.25\n7;3100.5;341200.75;180.5",
        "Nr;X;Y;Z\n0041;341000.34;2950.12;171.25\n7;341200.75;3100.5;180.5",
        "0041  2950.12  341000.34  171.25\n7  3100.5  341200.75  180.5",
        "0041 5341000.34 2950.12 171.25 12\n7 5341200.75 3100.5 180.5 13",
        "a;b;c;d\n0041;2950.12;341000.34;171.25\n7;3100.5;341200.75;180.5",
        "Nr;Länge;Breite;RW;HW;H\n0041;2;1;2950.12;341000.34;171.25\n7;3;1;3100.5;341200.75;180.5",
    ],
)
def test_surveyors_lists_land_in_the_same_place(tmp_path, text):
    done = imported(tmp_path, text, CRS="EPSG:31256")
    assert_allclose(done.xyz(), GK, 0, 1e-8)
    assert done[done.layer.fields().names()[0]] == ["0041", "7"]
    assert "East:" in done.log
    assert not done.warnings


@pytest.mark.parametrize(
    "text",
    [
        "name,lat,lon,h\nA,48.2085,16.3731,215",
        "A;48°12'30,6\"N;16°22'23,16\"E;215,0",
        "A 48°12'30.6\" 16°22'23.16\" 215.0",
        "Name;Breite;Länge;ell. Höhe\nA;48 12 30.6;16 22 23.16;215",
        "A 16.3731 48.2085 215",
    ],
)
def test_degrees_without_a_crs_are_etrs89(tmp_path, text):
    done = imported(tmp_path, text)
    assert_allclose(done.xyz(), [oracle.WIEN], 0, 1e-9)
    assert "assuming ETRS89" in done.log


@pytest.mark.parametrize("header", ["name;X;Y;Z\n", ""])
def test_geocentric_coordinates_become_degrees_and_height(tmp_path, header):
    x, y, z = oracle.pipeline("+proj=cart +ellps=GRS80")(*oracle.WIEN)
    assert_allclose(imported(tmp_path, f"{header}A;{x};{y};{z}").xyz(), [oracle.WIEN], 0, 1e-6)


@pytest.mark.parametrize(
    ("codes", "column", "cells", "crs"),
    [
        ((31256, 31254, 31255), "Meridian", ("M34", "28", "m 31"), None),
        ((31259, 31257, 31258), "Meridian", ("M34", "M28", "M31"), None),
        ((31256, 31287, 31258), "EPSG", ("31256", "EPSG:31287", "31258"), None),
        ((31259, 31257, 31258), "Code", "abc", "EPSG:31258"),
    ],
)
def test_mixed_strips_land_in_the_right_place(tmp_path, codes, column, cells, crs):
    degrees = np.array([oracle.MGI_LON[:3], oracle.MGI_LAT[:3]])
    rows = [f"RW;HW;H;{column}"]
    for code, cell, position, lead in zip(codes, cells, degrees.T, (5e6, 0, 5e6)):
        east, north = oracle.project(4312, code, *position)
        rows.append(f"{east:.4f};{north + lead:.4f};500;{cell}")
    done = imported(tmp_path, "\n".join(rows), CRS=crs)
    found = oracle.project(done.layer.crs().authid(), 4312, *done.xyz().T[:2])
    assert_allclose(found, degrees, 0, 2e-9)


@pytest.mark.parametrize(
    ("text", "crs", "words"),
    [
        ("A;2950.1;341000.3;171", None, "The numbers fit: EPSG:31255, EPSG:31256"),
        ("name;x;y;z\nA;450000;380000;900", "EPSG:31287", "whether “x” or “y”"),
        ("name;lat;lon;h\nA;48.2;16.4;200", "EPSG:31256", "does not hold map coordinates"),
        ("name;lat;lon;Höhe;Z\nA;48.2;16.4;200;156", None, "several height columns"),
        ("RW;HW;Meridian\n1;341000;M34\n2;341000;M43", None, "line 3, column Meridian, “M43”"),
        ("RW;HW;EPSG\n1;341000;31256\n600000;5341000;25833", None, "one datum"),
        ("a;b\n1;2", None, "no columns look like"),
    ],
)
def test_what_is_truly_ambiguous_stops_with_its_cause(tmp_path, text, crs, words):
    assert words in refusal("importpoints", INPUT=write(tmp_path / "l.csv", text), CRS=crs)


def test_overrides_settle_it_by_name_or_number(tmp_path):
    columns = {"EAST_COLUMN": "y", "NORTH_COLUMN": "2", "HEIGHT_COLUMN": "OK"}
    done = imported(tmp_path, "name;x;y;z;ok\nA;450000;380000;900;901", CRS="EPSG:31287", **columns)
    assert_allclose(done.xyz(), [(380_000, 450_000, 901)])


@pytest.mark.parametrize("output", ["o.gpkg", "o.shp"])
def test_bad_rows_are_kept_and_reported_and_get_no_height(tmp_path, output):
    text = "fid;lat;lon;h\n1;48.2;16.4;200\n1;4B.2;16.4;200\n1;48.2;16.4;\n1;48.2;16.4;2OO"
    done = imported(tmp_path, text, OUTPUT=tmp_path / output)
    assert "line 3, column lat, “4B.2”" in done.warnings
    assert "line 5, column h, “2OO”" in done.warnings
    statuses = run("transformheights", INPUT=done.layer)["h_status"]
    assert statuses == [
        "ok",
        "no_position",
        *["no_position" if "shp" in output else "no_height"] * 2,
    ]


def test_a_list_without_heights_gives_flat_points_and_no_zeros(tmp_path):
    done = imported(tmp_path, "name;lat;lon\nA;48.2;16.4")
    assert "No height column" in done.warnings
    assert "no Z values" in refusal("transformheights", INPUT=done.layer)


def test_whole_numbers_that_were_saved_with_a_decimal_are_still_codes(tmp_path):
    text = "PUNKTTYP;KG_NUMMER;PUNKTNUMMER;RW;HW;H;EPSG\nEP;1002.0;41.0;2950.1;341000.2;171;31256.0"
    done = imported(tmp_path, text)
    assert (done["name"], done.layer.crs().authid()) == (["EP 01002-41"], "EPSG:31256")


def test_degrees_whose_column_says_mgi_are_mgi(tmp_path):
    done = imported(tmp_path, "name;Breite;Länge;H;GEODATUM\nA;48.2;16.4;171;MGI")
    assert done.layer.crs().authid() == "EPSG:4312"


def test_an_empty_cell_does_not_make_mgi_etrs89_and_a_mix_stops(tmp_path):
    text = "name;Breite;Länge;H;Geodatum\nA;48.2;16.4;171;MGI\nB;48.2;16.4;171;"
    assert imported(tmp_path, text).layer.crs().authid() == "EPSG:4312"
    mixed = write(tmp_path / "mixed.csv", text + "ETRS89")
    assert "line 3, column Geodatum" in refusal("importpoints", INPUT=mixed)


def test_geocentric_coordinates_stay_in_the_datum_that_their_file_names(samples):
    columns = {"EAST_COLUMN": "X", "NORTH_COLUMN": "Y", "HEIGHT_COLUMN": "Z"}
    path = samples / "festpunkte" / "schwoich_etrs89.csv"
    done = run("importpoints", INPUT=path, CRS="EPSG:31255", **columns)
    assert done.xyz()[0, 2] == pytest.approx(648.413, abs=0.002)  # the file's own HOEHE


def test_a_refused_number_stays_refused_in_its_field(tmp_path, monkeypatch):
    monkeypatch.setattr("hoehengrid.hoehengrid_plugin.jobs.layers.reading._BATCH_FEATURES", 2)
    rows = [f"A;48,2;16,4;{height}" for height in ("215,5", "216,5", "1.234")]
    layer = imported(tmp_path, "\n".join(["name;lat;lon;h", *rows])).layer
    done = run("transformheights", INPUT=layer, HEIGHT_FIELD="h")
    assert done["h_status"] == ["ok", "ok", "no_height"]
