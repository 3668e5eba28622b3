"""Point lists that say what their heights are, through the algorithms and through the command."""

import csv

import pytest
from file_jobs import transform_file
from helpers import CASES, refusal, run, write

from hoehengrid import HoehengridError
from hoehengrid.hoehengrid_plugin.base.feedback import Recording
from hoehengrid.hoehengrid_plugin.options.table import Options

pytestmark = pytest.mark.usefixtures("real_grids")  # synthetic ones always warn
GHA = pytest.approx([170.837, 172.091, 170.323], abs=6e-4)
ROWS = "\nA;48.2085;16.3731;{}"


def by_command(source, tmp_path, **settings):
    log = Recording()
    transform_file(source, tmp_path / "out.csv", Options(**settings), log)
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file, delimiter=";")), " ".join(log.warnings)


@pytest.mark.parametrize(
    ("name", "crs", "field", "quoted"),
    [
        ("seehoehe.csv", None, "Seehöhe", "“Seehöhe”"),
        ("orthometric.csv", None, "Orthometric height", "“Orthometric height”"),
        ("bev_hp.csv", None, "HOEHE", "benchmarks"),
        ("bev_mgi_field.csv", None, "HOEHE", "MGI edition"),
        ("emlid_cs_name.csv", "EPSG:31256", "Elevation", "+ GHA height"),
        ("rtklib_geodetic.pos", None, "", "WGS84/geodetic"),
    ],
)
def test_heights_above_sea_level_are_not_converted_again(tmp_path, name, crs, field, quoted):
    layer = run("importpoints", INPUT=CASES / name, CRS=crs, OUTPUT=tmp_path / "a.shp").results[
        "OUTPUT"
    ]
    for height_field in ("", field[:10] if field.isascii() else ""):
        message = refusal("transformheights", INPUT=layer, HEIGHT_FIELD=height_field)
        assert quoted in message
        assert "OVERRULE" in message
    assert quoted in refusal("transformgeometries", INPUT=layer)
    assert not run("transformheights", INPUT=layer, SOURCE_HEIGHT=1, TARGET_HEIGHT=0).warnings
    overruled = run("transformheights", INPUT=layer, OVERRULE=True)
    assert overruled["h_status"] == ["ok"] * 3
    assert quoted in overruled.layer.metadata().abstract()
    copy = write(tmp_path / "copy.txt", (CASES / name).read_text("utf-8"))
    with pytest.raises(HoehengridError, match="OVERRULE"):
        by_command(copy, tmp_path, crs=crs)
    assert "OVERRULE" in by_command(copy, tmp_path, crs=crs, overrule=True)[1]


@pytest.mark.parametrize(
    "text",
    [
        "Höhensystem: Gebrauchshöhen\nNr;lat;lon;Höhe" + ROWS,
        "Vertical datum;EGM96\nNr;lat;lon;Höhe" + ROWS,
        '# CoordinateSystem: COMPD_CS["x",GEOGCS["ETRS89"],VERT_CS["GHA height"]]\nNr;lat;lon;H'
        + ROWS,
        "Nr;lat;lon;Höhe;Höhenbezug" + ROWS + ";m ü. A.",
        "Nr;lat;lon;Höhe ü.A." + ROWS,
        "Vertical datum: EPSG:5778\nNr;lat;lon;Höhe" + ROWS,
        "Nr;lat;lon;hoehe;delta_h;h_status" + ROWS + ";44.163;ok",
    ],
)
def test_titles_and_other_columns_are_known(tmp_path, text):
    with pytest.raises(HoehengridError, match="transformed already"):
        by_command(write(tmp_path / "a.csv", text.format(170.837)), tmp_path)


@pytest.mark.parametrize(
    ("text", "warns"),
    [
        ("Nr;lat;lon;Höhe" + ROWS, False),
        ("Ellipsoid: Bessel\nGeoid: keines\nNr;lat;lon;Z" + ROWS, False),
        ("Nr;lat;lon;Ellipsoidal height;CS name" + ROWS + ";MGI + GHA height", False),
        ("Nr;lat;lon;Elevation;CS name" + ROWS + ";MGI (Bessel) / GK", False),
        ("Nr;lat;lon;Elevation;Geoid Separation" + ROWS + ";44.6", True),
        ("Umrechnung in Gebrauchshöhen\nNr;lat;lon;Höhe" + ROWS, True),
        ("Nr;lat;lon;Höhe;Geoidmodell" + ROWS + ";AT_2008", True),
    ],
)
def test_plain_heights_pass_and_a_likelihood_only_warns(tmp_path, text, warns):
    rows, warnings = by_command(write(tmp_path / "a.csv", text.format(215)), tmp_path)
    assert (rows[0]["h_gha"], bool(warnings)) == ("170.8367", warns)


def test_a_unit_in_the_name_is_applied_once(tmp_path):
    in_cm = "Nr;lat;lon;Höhe [cm]\n1;48.2085;16.3731;21500\n"
    in_cm += "2;48.2091;16.3741;21625\n3;48.2079;16.3752;21448"
    for source, field in (
        (CASES / "altitude_ft.csv", "Altitude (ft)"),
        (write(tmp_path / "cm.csv", in_cm), "Höhe [cm]"),
    ):
        assert [float(row["h_gha"]) for row in by_command(source, tmp_path)[0]] == GHA
        layer = run("importpoints", INPUT=source).layer
        assert run("transformheights", INPUT=layer)["h_gha"] == GHA
        assert run("transformheights", INPUT=layer, HEIGHT_FIELD=field)["h_gha"] == GHA


def test_the_users_unit_serves_where_the_data_names_none(tmp_path):
    bare = write(tmp_path / "a.csv", "Nr;lat;lon;Höhe" + ROWS.format(21500))
    assert by_command(bare, tmp_path, height_unit="cm")[0][0]["h_gha"] == "170.8367"
    layer = run("importpoints", INPUT=bare, HEIGHT_UNIT=3).layer
    assert run("transformheights", INPUT=layer, HEIGHT_FIELD="Höhe")["h_gha"] == [
        pytest.approx(170.8367, abs=1e-4)
    ]
    wrong = write(tmp_path / "b.csv", "Nr;lat;lon;Höhe [ft]" + ROWS.format(215))
    assert "HEIGHT_UNIT is not used" in by_command(wrong, tmp_path, height_unit="m")[1]
    assert by_command(wrong, tmp_path, height_unit="m", overrule=True)[0][0]["h_gha"] == "170.8367"


def test_placeholders_are_no_height_but_get_their_delta(tmp_path):
    layer = run("importpoints", INPUT=CASES / "nodata.csv").layer
    done = run("transformheights", INPUT=layer)
    assert done["h_status"] == ["ok", *["no_height"] * 4]
    assert (done["h_gha"][1:], done.results["NO_HEIGHT_COUNT"]) == ([None] * 4, 4)
    assert done["delta_h"] == pytest.approx([44.16] * 5, abs=0.01)
    rows, warnings = by_command(CASES / "nodata.csv", tmp_path)
    assert [(row["h_gha"], row["delta_h"][:4]) for row in rows[1:]] == [("", "44.1")] * 4
    assert "NODATA" in warnings

    as_heights = run("transformheights", INPUT=layer, NODATA="none; 215")
    assert as_heights["h_status"] == ["no_height", *["ok"] * 4]
    assert "relief" in as_heights.warnings
    in_vienna = run("transformheights", INPUT=layer, SOURCE_HEIGHT=4)
    assert in_vienna["h_gha"][:3] == [371.68, 156.68, None]


def test_opendronemaps_zeros_are_no_heights():
    layer = run("importpoints", INPUT=CASES / "odm_gcp_zero.txt").layer
    assert run("transformheights", INPUT=layer)["h_status"] == ["no_height"] * 3


def test_a_column_one_delta_below_an_ellipsoidal_one_is_not_ellipsoidal(tmp_path):
    source = write(
        tmp_path / "a.csv", "Nr;lat;lon;Elevation;Ellipsoidal height" + ROWS.format("170.8;215")
    )
    with pytest.raises(HoehengridError, match="one ΔH below"):
        by_command(source, tmp_path, height_column="Elevation")
    layer = run("importpoints", INPUT=source, HEIGHT_COLUMN="Ellipsoidal height").layer
    assert "one ΔH below" in refusal("transformheights", INPUT=layer, HEIGHT_FIELD="Elevation")


def test_a_mark_follows_the_name_that_a_shapefile_gives_its_field(tmp_path):
    source = write(
        tmp_path / "a.csv", "Nr;lat;lon;Elevation (x);Elevation (ft)" + ROWS.format("215;705.381")
    )
    done = run("importpoints", INPUT=source, HEIGHT_COLUMN="5", OUTPUT=tmp_path / "a.shp")
    for field in done.layer.fields().names()[-2:]:
        converted = run("transformheights", INPUT=done.results["OUTPUT"], HEIGHT_FIELD=field)
        assert converted["h_gha"] == [pytest.approx(170.837, abs=6e-4)]


@pytest.mark.parametrize(
    "text", ["Units: feet\nNr;lat;lon;H" + ROWS, "Nr;lat;lon;H;Height unit" + ROWS + ";ft"]
)
def test_feet_are_converted_once_even_if_they_are_chosen_again(tmp_path, text):
    layer = run("importpoints", INPUT=write(tmp_path / "a.csv", text.format(705.381))).layer
    assert run("transformheights", INPUT=layer, HEIGHT_UNIT=5)["h_gha"] == [
        pytest.approx(170.837, abs=6e-4)
    ]


def test_a_row_of_units_does_not_spoil_decimal_commas(tmp_path):
    text = "Punkt;Breite;Länge;Höhe\n;[°];[°];[m ü.A.]\n1;48,2085;16,3731;170,837"
    assert run("importpoints", INPUT=write(tmp_path / "a.csv", text)).xyz()[-1, 2] == 170.837


def test_the_import_takes_nodata_before_the_unit(tmp_path):
    source = write(tmp_path / "a.csv", "Nr;lat;lon;H [ft]" + ROWS.format(-1))
    assert run("importpoints", INPUT=source, NODATA="-1").results["NO_HEIGHT_COUNT"] == 1
