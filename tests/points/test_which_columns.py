"""Lists in the layouts of real programs, and in any other, come out right or are refused."""

import csv

import numpy as np
import oracle
import pytest
from file_jobs import transform_file
from helpers import CASES, refusal, run, write

from hoehengrid import HoehengridError
from hoehengrid.hoehengrid_plugin.base.feedback import Recording
from hoehengrid.hoehengrid_plugin.options.table import Options
from hoehengrid.hoehengrid_plugin.points.formats import read_points

GHA = [170.837, 172.091, 170.323]
GK, UTM = "EPSG:31256", "EPSG:25833"


def heights(source, **parameters):
    layer = run("importpoints", INPUT=source, **parameters).layer
    return run("transformheights", INPUT=layer)["h_gha"]


@pytest.mark.parametrize(
    ("name", "crs"),
    [
        ("leica_wgs84.csv", None),
        ("hoehe_beside_ellip.csv", UTM),
        ("koo_type_xy.koo", GK),
        ("koo_long_number.csv", GK),
        ("time_lat_lon.csv", None),
        ("emlid_global.csv", None),
        ("emlid_gha.csv", None),
        ("emlid_gha.csv", GK),
        ("leica_ellip.csv", UTM),
        ("spaced_header.txt", UTM),
        ("zone_prefix.csv", None),
        ("zone_prefix.csv", UTM),
        ("two_sheets.xlsx", None),
        ("points.ods", None),
        ("metashape_ref.txt", None),
        ("geosi.xyz", GK),
    ],
)
def test_clear_files_need_no_help(real_grids, tmp_path, name, crs):
    assert heights(CASES / name, CRS=crs) == pytest.approx(GHA, abs=6e-4)
    transform_file(CASES / name, tmp_path / "o.csv", Options(crs=crs))
    with (tmp_path / "o.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file, delimiter=";"))
    assert [float(row["h_gha"].replace(",", ".")) for row in rows] == pytest.approx(GHA, abs=6e-4)


@pytest.mark.parametrize(
    ("name", "words", "column"),
    [
        ("exiftool.csv", "RelativeAltitude (+80.10), AbsoluteAltitude", "AbsoluteAltitude"),
        ("penmap.csv", "field_5 (170.837), field_8 (215.000)", "8"),
        ("mergin_attrs.csv", "may be above sea level", None),
    ],
)
def test_a_height_in_doubt_is_asked_for(real_grids, name, words, column):
    for crs in (None, UTM):
        message = refusal("importpoints", INPUT=CASES / name, CRS=crs)
        assert words in message
        assert "HEIGHT_COLUMN" in message
    if column:
        assert heights(CASES / name, HEIGHT_COLUMN=column) == pytest.approx(GHA, abs=6e-4)


def test_of_several_heights_the_source_system_is_taken():
    done = run("importpoints", INPUT=CASES / "emlid_gha.csv", SOURCE_HEIGHT=1)
    assert done.xyz()[:, 2].tolist() == GHA


def test_packed_angles_and_gon(real_grids, tmp_path):
    assert heights(CASES / "packed_dms.csv", ANGLES=1) == pytest.approx(GHA, abs=6e-4)
    row = f"A;{48.2085 / 0.9:.8f};{16.3731 / 0.9:.8f};215"
    for text, angles in ((row, 2), (f"Nr;Breite [gon];Länge [gon];H\n{row}", 0)):
        done = run("importpoints", INPUT=write(tmp_path / "a.csv", text), ANGLES=angles)
        assert done.xyz()[0] == pytest.approx(oracle.WIEN)


def test_exiftools_words_only_warn(real_grids):
    layer = run("importpoints", INPUT=CASES / "exiftool_dms.csv").layer
    done = run("transformheights", INPUT=layer)
    assert done["h_gha"][0] == pytest.approx(GHA[0], abs=6e-4)
    assert "Above Sea Level" in done.warnings


def test_points_as_wkt(real_grids, tmp_path):
    layer = run("importpoints", INPUT=CASES / "vienna_ogd.csv").layer
    done = run("transformheights", INPUT=layer, SOURCE_HEIGHT=4)
    assert done["h_gha"] == pytest.approx(GHA, abs=6e-4)
    for wkt, z in (("POINT Z (16.3731 48.2085 215)", 215), ("Point M (16.3731 48.2085 9)", 300)):
        source = write(tmp_path / "a.csv", f"Nr;WKT;Höhe\nA;{wkt};300")
        assert run("importpoints", INPUT=source).xyz()[0].tolist() == [16.3731, 48.2085, z]


def test_a_code_does_not_become_the_height(real_grids, tmp_path):
    text = (CASES / "koo_code_no_height.koo").read_text("utf-8")
    unaligned = "\n".join(" ".join(line.split()) for line in text.splitlines())
    for source in (CASES / "koo_code_no_height.koo", write(tmp_path / "a.txt", unaligned)):
        assert heights(source, CRS=GK)[1] is None
    assert "whole numbers" in run("importpoints", INPUT=CASES / "koo_2d_code.csv", CRS=GK).warnings


@pytest.mark.parametrize(
    ("text", "crs", "expected"),
    [
        ("2950 341000 215.25 12", GK, (2950, 341000, 215.25)),
        ("Punkt Y X Höhe Code\n7 2950.1 341000.3 215.1", GK, (2950.1, 341000.3, 215.1)),
        ("Punkt  Y  X  Höhe Code\n7 2950.1 341000.3 215.1", GK, (2950.1, 341000.3, 215.1)),
        ("100.1 2950.123 341000.345 215.125", GK, (2950.123, 341000.345, 215.125)),
        ("1;-14966;341018;217;130\n2;-14966;341028;227;130", GK, (-14966, 341018, 217)),
        ("1;2950.1;341000.3;215.1\n2;2960.1;341010.3;0.0", GK, (2950.1, 341000.3, 215.1)),
        ("Nr;R;H;Z\n1;2950.1;341000.3;215.1", GK, (2950.1, 341000.3, 215.1)),
        ("Nr;E;N;U\n1;2950.1;341000.3;215.1", GK, (2950.1, 341000.3, 215.1)),
        ("name;WKT\nA;POINT Z (16.3731 48.2085 215)", None, oracle.WIEN),
        ("WKT,Height\nPOINT Z (16.3731 48.2085 0),215", None, oracle.WIEN),
        ("O;Ost;Nord;H;EPSG\nA;33602012.6;5340386.0;215;25833", None, (602012.6, 5340386, 215)),
        ("2950 341000 215", GK, (2950, 341000, 215)),
        ("7 2950 341000 215", GK, (2950, 341000, 215)),
        ("2950 341000 215.2\n2951 341000 215.3\n2952 341000 215.1", GK, (2950, 341000, 215.2)),
        ("2950.1 341000.34 215.25", GK, (2950.1, 341000.34, 215.25)),
        ("A;48.2085;16.3731;2.000;215.00", None, oracle.WIEN),
        ("A;48.2085;16.3731;215.00;170.84", None, oracle.WIEN),
        ("Nr;Antennenhöhe;lat;lon;Höhe;GNSS Höhe\nA;2;48.2085;16.3731;;215", None, oracle.WIEN),
        ("KBS: EPSG:31256\nNr;y;x;H\nA;2950.1;341000.3;215", None, (2950.1, 341000.3, 215)),
    ],
)
def test_the_best_reading_and_not_the_first(tmp_path, text, crs, expected):
    done = run("importpoints", INPUT=write(tmp_path / "a.txt", text), CRS=crs)
    assert done.xyz()[0] == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Punkt;Breite MGI;Länge MGI;Höhe\n1;48.209;16.3743;215.0", 4312),
        ("Meridian: M31\nNr;y;x;H\n1;3044.6;341122.9;215.1", 31255),
        ("Verzeichnis BMN M31\nNr;y;x;H\n1;453044.6;341122.9;215.1", 31258),
        ("Nr;Y (M31);X (M31);H\n1;3044.6;341122.9;215.1", 31255),
        ("1 M31 3044.618 341122.953 215.000", 31255),
        ("Nr;y;x;H;CS name\n1;3044.6;341122.9;215.1;MGI / Austria GK Central", 31255),
    ],
)
def test_a_crs_is_known_wherever_the_file_names_it(tmp_path, text, code):
    source = write(tmp_path / "a.csv", text)
    assert run("importpoints", INPUT=source).layer.crs().authid() == f"EPSG:{code}"
    if code != 4312:
        assert run("importpoints", INPUT=source, CRS=GK).xyz()[0, 0] < -200_000


def test_a_file_in_two_strips_is_not_taken_as_one(tmp_path):
    rows = [f"1;3044.6;341122.9;215.1;MGI / Austria GK {it}" for it in ("East", "East", "Central")]
    source = write(tmp_path / "a.csv", "\n".join(["Nr;y;x;H;CS name", *rows]))
    assert run("importpoints", INPUT=source).xyz()[2, 0] < -200_000
    text = "".join(f"# CRS: EPSG:{code}\n1;3044.6;341122.9;215.1\n" for code in (31255, 31256))
    assert "more than one CRS" in refusal("importpoints", INPUT=write(tmp_path / "a.csv", text))


@pytest.mark.parametrize(
    "text",
    [
        "Name Easting Northing Ortho Height\n1 3044.618 341122.953 170.837",
        "Punkt Y X Höhe ü.A.\n1 3044.618 341122.953 170.837",
        "Punkt;Y;X;H\n;[m];[m];[m ü.A.]\n1;3044.618;341122.953;170.837",
    ],
)
def test_heights_above_sea_level_under_awkward_names(tmp_path, text):
    source = write(tmp_path / "a.txt", text)
    assert "transformed already" in refusal("convertpoints", INPUT=source, CRS=GK)


def test_the_receivers_own_height_beside_our_result_is_not_converted(tmp_path):
    output = tmp_path / "o.csv"
    run("convertpoints", INPUT=CASES / "gga.nmea", LAYOUT=4, OUTPUT=output)
    assert "several height columns" in refusal("convertpoints", INPUT=output)


def test_two_good_readings_are_both_listed(tmp_path):
    text = "A;2950.12;341000.34;215.25;B;3950.12;342000.34;216.25"
    message = refusal("importpoints", INPUT=write(tmp_path / "a.csv", text), CRS=GK)
    assert "(2950.12 341000.34)" in message
    assert "(3950.12 342000.34)" in message


def test_northings_with_their_lead_still_get_a_hint(tmp_path):
    source = write(tmp_path / "a.csv", "Nr;y;x;H\nA;2950.1;5341000.3;171")
    assert "fit: EPSG:31255, EPSG:31256" in refusal("importpoints", INPUT=source)


SITES = {4258: None, 31256: GK, 25833: UTM}
HEADS = {
    "degrees": [("Länge", "Breite"), ("lon", "lat"), ("GPS Longitude", "GPS Latitude")],
    "metres": [("Rechtswert", "Hochwert"), ("E", "N"), ("Grid Easting [m]", "Grid Northing [m]")],
}
HEIGHT_HEADS = ["Höhe", "Z", "Ellips. Höhe", "WGS84 Height (m)", "GNSS Höhe"]
EXTRAS = {
    "Punkt": lambda rng, row: f"P{row}",
    "Nr": lambda rng, row: str(101 + row),
    "Operat": lambda rng, row: str(240101 + 7 * row),
    "Code": lambda rng, row: str(rng.choice([11, 47, 310, 311])),
    "Zeit": lambda rng, row: f"14:{row:02}:{rng.integers(60):02}",
    "Antennenhöhe": lambda rng, row: "2.000",
    "Height RMS": lambda rng, row: f"{rng.uniform(0.01, 0.04):.3f}",
    "Satelliten": lambda rng, row: str(rng.integers(9, 30)),
    "Geoid separation": lambda rng, row: f"{47.1 + row / 1000:.3f}",
    "Azimut": lambda rng, row: f"{rng.uniform(0, 400):.4f}",
    "Sekunde": lambda rng, row: f"{381601.6 + 2.1 * row:.6f}",
    "Bemerkung": lambda rng, row: rng.choice(["", "Zaun"]),
}


def made_up_list(rng):
    """The text, the CRS, and the points in it."""
    count, code = rng.integers(3, 30), int(rng.choice(list(SITES)))
    lon, lat = rng.choice([16.3731, 16.34, 15.4, 16.6]), rng.uniform(47.4, 48.2)
    east, north = rng.uniform(-1, 1, (2, count)) * rng.choice([0.001, 0.01])
    x, y = oracle.project(4258 if code != 31256 else 4312, code, lon + east, lat + north)
    z = rng.uniform(200, 2500) + 5000 * north + rng.uniform(0, 2, count)
    digits = 8 if code == 4258 else 3
    kinds = HEADS["degrees" if code == 4258 else "metres"]
    heads = [*kinds[rng.integers(len(kinds))], rng.choice(HEIGHT_HEADS)]
    columns = [[f"{it:.{n}f}" for it in axis] for axis, n in zip((x, y, z), (digits, digits, 3))]
    order = [0, 1, 2]
    for name in rng.choice(list(EXTRAS), rng.integers(0, 6), replace=False):
        order.insert(rng.choice([0, len(order)]), len(heads))
        heads.append(name)
        columns.append([EXTRAS[name](rng, row) for row in range(count)])
    if rng.random() < 0.6:
        rng.shuffle(order)
    rows = [[columns[at][row] for at in order] for row in range(count)]
    header = rng.choice(["own", "own", "meaningless", "none"])
    if header != "none":
        rows.insert(0, [heads[at] if header == "own" else f"col{at}" for at in order])
    return "\n".join(map(";".join, rows)), SITES[code], np.array([x, y, z]), header == "own"


def test_shuffled_renamed_and_added_columns_are_read_right_or_refused(tmp_path):
    rng, right, lists = np.random.default_rng(13), 0, 800
    for _ in range(lists):
        text, crs, known, named = made_up_list(rng)
        try:
            points = read_points(write(tmp_path / "a.csv", text), Options(crs=crs), Recording())
        except HoehengridError:
            assert not named or "Geoid" in text, text
            continue
        found = np.array([points.x, points.y, points.z])
        assert abs(found - known)[: 2 + points.has_heights].max() < 6e-4, text
        right += points.has_heights
    assert right > 0.7 * lists
