"""Fitting to control points, and applying the fit."""

import json
import pickle

import laspy
import numpy as np
import oracle
import pytest
from helpers import inputs_at, make_dem, make_layer, pixel_centres, refusal, run, write
from hypothesis import given
from hypothesis import strategies as st
from ntv2 import Part, like_mgi, write_ntv2
from osgeo import gdal
from qgis.core import QgsGeometry, QgsPointXY

from hoehengrid import HoehengridError, Transformer
from hoehengrid.hoehengrid_plugin.command.cli import main
from hoehengrid.hoehengrid_plugin.geodesy import area
from hoehengrid.hoehengrid_plugin.geodesy.significance import chance_of_gain

pytestmark = pytest.mark.usefixtures("real_grids")

EAST = 601_000 + np.array([0.0, 1800, 2100, 300, 900, 1200, -200, 1500])
NORTH = 5_340_000 + np.array([0.0, -100, 1500, 1900, 800, 200, 900, 2100])
H = 215 + 7.0 * np.arange(8)
NOISE = np.random.default_rng(4).normal(0, 0.005, (3, 8))


def local(east, north, h):
    """The made-up field of Festpunkte: 20 ppm, 2 mgon clockwise, some centimetres and a tilt."""
    y, x, gha = oracle.utm_to_gk(east, north, h)
    dy, dx, turn = y - 2800, x - 341_000, 0.002 * np.pi / 200
    return (
        2800.08 + 1.00002 * (dy * np.cos(turn) + dx * np.sin(turn)),
        340_999.95 + 1.00002 * (dx * np.cos(turn) - dy * np.sin(turn)),
        gha + 0.12 + 2e-5 * dy - 1e-5 * dx,
    )


def table(path, header, names, *columns):
    cells = ([f"{it:.5f}" if np.isfinite(it) else "" for it in row] for row in zip(*columns))
    return write(path, "\n".join([header, *(";".join([n, *it]) for n, it in zip(names, cells))]))


def files(tmp_path, errors=0.0, rows=slice(None), names="ABCDEFGH"):
    mgi = (np.array(local(EAST, NORTH, H)) + errors)[:, rows]
    return {
        "ETRS_POINTS": table(
            tmp_path / "e.csv", "Punkt;RW;HW;h", names, EAST[rows], NORTH[rows], H[rows]
        ),
        "ETRS_CRS": "EPSG:25833",
        "MGI_POINTS": table(tmp_path / "m.csv", "Punkt;y;x;H", names, *mgi),
        "FIT_OUTPUT": tmp_path / "fit.json",
    }


@pytest.fixture
def fit(tmp_path):
    run("fitcontrolpoints", **files(tmp_path), HEIGHT_FIT=1)
    return tmp_path / "fit.json"


def test_it_finds_what_was_put_in(fit):
    stored = json.loads(fit.read_text("utf-8"))
    assert (stored["format"], stored["strip"]) == (1, "M34")
    assert stored["position"]["scale_ppm"] == pytest.approx(20, abs=0.02)
    assert stored["position"]["rotation_mgon"] == pytest.approx(2, abs=0.002)
    assert stored["height"]["slope_mm_per_km"] == pytest.approx({"y": 20, "x": -10}, abs=0.02)


def test_it_applies_both_ways_and_ends_well_beyond_the_points(fit):
    east, north, h = (
        np.random.default_rng(1)
        .uniform((600_600, 5_339_700, 200), (603_200, 5_342_200, 900), (500, 3))
        .T
    )
    there = pickle.loads(pickle.dumps(Transformer(25833, target_crs=31256, local_fit=fit)))
    found = there.transform(east, north, h)
    assert np.array([found.x, found.y, found.z]) == pytest.approx(
        np.array(local(east, north, h)), abs=1e-4
    )
    back = there.inverse().transform(found.x, found.y, found.z)
    assert np.array([back.x, back.y, back.z]) == pytest.approx(np.array([east, north, h]), abs=1e-4)
    assert there.transform([604_000, 606_000], 5_341_300, 200).status.tolist() == ["ok", "outside"]
    vienna = Transformer(25833, target="vienna", local_fit=fit).transform(east, north, h)
    assert vienna.z == pytest.approx(found.z - 156.68, abs=1e-4)
    assert "fit.json, SHA-256" in " ".join(there.provenance())
    assert "changes nothing" in " ".join(
        Transformer(31256, "gha", "vienna", local_fit=fit).provenance()
    )


def least_squares(design, observed):
    solution = np.linalg.lstsq(design, observed, rcond=None)[0]
    return design @ solution - observed, solution


def test_residuals_and_errors_are_those_of_plain_least_squares(tmp_path):
    done = run(
        "fitcontrolpoints", **files(tmp_path, NOISE), HEIGHT_FIT=1, REPORT=tmp_path / "r.html"
    )
    y, x, gha = oracle.utm_to_gk(EAST, NORTH, H)
    given_y, given_x, given_h = np.array(local(EAST, NORTH, H)) + NOISE
    dy, dx, one, zero = y - y.mean(), x - x.mean(), np.ones(8), np.zeros(8)
    design = np.r_[np.c_[one, zero, dy, dx], np.c_[zero, one, dx, -dy]]
    residuals, _ = least_squares(design, np.r_[given_y - y, given_x - x])
    assert done["d_east"] + done["d_north"] == pytest.approx(residuals, abs=3e-5)
    sigma = np.sqrt(residuals @ residuals / 12)
    assert done.results["SIGMA_POSITION"] == pytest.approx(sigma, abs=2e-5)
    plane = np.c_[one, dy, dx]
    residuals, _ = least_squares(plane, given_h - gha)
    assert done["d_height"] == pytest.approx(residuals, abs=3e-5)
    leverage = np.diag(plane @ np.linalg.pinv(plane))
    assert done["loo_height"] == pytest.approx(residuals / (1 - leverage), abs=5e-5)
    assert (done.results["OK_COUNT"], done.results["SUSPECT_COUNT"], done.warnings) == (8, 0, "")
    page = (tmp_path / "r.html").read_text("utf-8")
    ppm = 1e6 * sigma * np.sqrt(np.linalg.inv(design.T @ design)[2, 2])
    mm_per_km = 1e6 * np.sqrt(residuals @ residuals / 5 * np.linalg.inv(plane.T @ plane)[1, 1])
    for label, error in (("[ppm]", ppm), ("east [mm/km]", mm_per_km)):
        assert float(page.split(label)[1].split("<td>")[2][:5]) == pytest.approx(error, abs=0.02)


def test_scale_1_and_an_offset(tmp_path):
    done = run("fitcontrolpoints", **files(tmp_path), POSITION_FIT=1)
    y, _, gha = oracle.utm_to_gk(EAST, NORTH, H)
    assert done["d_east"] == pytest.approx(-2e-5 * (y - y.mean()), abs=3e-5)
    before = gha - local(EAST, NORTH, H)[2]
    assert done["d_height"] == pytest.approx(before - before.mean(), abs=3e-5)


def test_a_blunder_is_exposed_and_can_be_excluded(tmp_path):
    errors = NOISE.copy()
    errors[0, 2] += 0.25
    errors[2, 5] -= 0.3
    done = run("fitcontrolpoints", **files(tmp_path, errors), HEIGHT_FIT=1)
    assert np.flatnonzero(done["suspect"]).tolist() == [2, 5]
    assert done["loo_east"][2] == pytest.approx(-0.25, abs=0.02)
    assert "Position: C is probably a blunder" in done.warnings
    again = run("fitcontrolpoints", **files(tmp_path, errors), HEIGHT_FIT=1, EXCLUDE="c; F:Höhe")
    assert not again.warnings
    assert (again["used_pos"][2], again["used_pos"][5], again["used_h"][5]) == (False, True, False)
    assert again["d_height"][5] == pytest.approx(0.3, abs=0.02)
    assert "“X” (EXCLUDE)" in refusal("fitcontrolpoints", **files(tmp_path), EXCLUDE="X")


def test_a_point_may_have_only_a_position_or_only_a_height(tmp_path):
    gaps = np.zeros((3, 8))
    gaps[:2, 0] = gaps[2, 1] = np.nan
    done = run("fitcontrolpoints", **files(tmp_path, gaps), HEIGHT_FIT=1)
    assert (done["used_pos"][:2], done["used_h"][:2]) == ([False, True], [True, False])
    assert (done["d_east"][0], done["d_north"][0], done["d_height"][1]) == (None, None, None)
    assert done["d_height"][0] == pytest.approx(0, abs=3e-5)
    assert np.isfinite(done.xyz()[0]).all()


def test_what_is_refused(tmp_path):
    def why(errors=0.0, rows=slice(None), **parameters):
        return refusal("fitcontrolpoints", **files(tmp_path, errors, rows), **parameters)

    assert "Too few" in why(rows=[0])
    assert "Too few" in why(rows=[0, 1], HEIGHT_FIT=1)
    assert "on a line" in why(rows=[1, 5, 6], HEIGHT_FIT=1)
    assert "antenna" in why(np.array([[0], [0], [44.0]]))
    assert "CRS of both" in why(np.array([[70.0], [0], [0]]))
    assert "nothing to fit" in why(POSITION_FIT=2, HEIGHT_FIT=2)
    assert not (tmp_path / "fit.json").exists()
    assert run("fitcontrolpoints", **files(tmp_path, np.array([[0], [0], [2.0]])), OVERRULE=True)
    assert "may not show" in run("fitcontrolpoints", **files(tmp_path, rows=[0, 1])).warnings


def test_bevs_festpunkte_and_a_measured_list_with_its_own_spelling(samples, tmp_path):
    both = {
        f"{key}_POINTS": samples / "festpunkte" / f"schwoich_{name}.csv"
        for key, name in (("ETRS", "etrs89"), ("MGI", "mgi"))
    }
    before, after = run("checkcontrolpoints", **both), run("fitcontrolpoints", **both)
    for axis in ("d_east", "d_north", "d_height"):
        assert np.mean(after[axis]) == pytest.approx(0, abs=1e-5)
        assert np.sum(np.square(after[axis])) < np.sum(np.square(before[axis]))
    measured = write(
        tmp_path / "gnss.csv",
        "Name,Latitude,Longitude,Ellipsoidal height\n"
        "83015-41,47.5388825144,12.1466310448,648.413\n"
        "EP 83015-55 A1,47.5417345093,12.1595795596,699.958\n"
        "ep83015-118,47.5341325165,12.1520013303,710.530\n"
        "83015-119 J1,47.5386946501,12.1527155068,666.387\n",
    )
    done = run("fitcontrolpoints", **both | {"ETRS_POINTS": measured})
    assert done["lfp_id"] == ["EP 83015-41", "EP 83015-55", "EP 83015-118"]
    assert done.results["UNMATCHED_COUNT"] == 1


def test_geometries_beyond_the_fit_are_not_blamed_on_their_crs(fit):
    layer = make_layer(
        [(602_000.0, 5_341_000.0, 250.0), (620_000.0, 5_341_000.0, 250.0)], "EPSG:25833"
    )
    stopped = refusal("transformgeometries", INPUT=layer, LOCAL_FIT=fit)
    set_aside = run("transformgeometries", INPUT=layer, LOCAL_FIT=fit, OUTSIDE=1).warnings
    assert all("too far from the control points" in it for it in (stopped, set_aside))


def test_layers_lists_models_and_clouds(fit, tmp_path):
    point, far = (602_000.0, 5_341_000.0, 250.0), (620_000.0, 5_341_000.0, 250.0)
    expected, to_gk = local(*point), {"TARGET_CRS": "EPSG:31256", "LOCAL_FIT": fit}
    done = run("transformheights", INPUT=make_layer([point, far], "EPSG:25833"), LOCAL_FIT=fit)
    assert done["h_gha"] == [pytest.approx(expected[2], abs=1e-4), None]
    assert "too far from the control points" in done.warnings
    moved = run("transformgeometries", INPUT=make_layer([point], "EPSG:25833"), **to_gk)
    assert moved.xyz()[0] == pytest.approx(expected, abs=1e-4)

    source = table(tmp_path / "p.csv", "Punkt;RW;HW;h", "P", *np.array([point]).T)
    flags = ["--crs", "25833", "--to-crs", "gk", "--layout", "penzd", "--fit", str(fit)]
    assert main(["transform", str(source), str(tmp_path / "o.csv"), *flags]) == 0
    cells = (tmp_path / "o.csv").read_text("utf-8-sig").split(",")[1:4]
    assert list(map(float, cells)) == pytest.approx(expected, abs=6e-4)

    place = (602_000, 1, 0, 5_341_000, 0, -1)
    dem = make_dem(tmp_path / "d.tif", np.full((60, 60), 250), place, "EPSG:25833")
    run("transformraster", INPUT=dem, LOCAL_FIT=fit, OUTPUT=tmp_path / "o.tif")
    heights = local(*pixel_centres(place, (60, 60)), np.full((60, 60), 250))[2]
    assert gdal.Open(str(tmp_path / "o.tif")).ReadAsArray() == pytest.approx(heights, abs=2e-4)

    cloud = laspy.create(point_format=6)
    cloud.header.offsets, cloud.header.scales = point, [0.001] * 3
    cloud.x, cloud.y, cloud.z = np.array([point]).T
    cloud.write(tmp_path / "c.las")
    run(
        "transformpointcloud",
        INPUT=tmp_path / "c.las",
        SOURCE_CRS="EPSG:25833",
        OUTPUT=tmp_path / "o.las",
        **to_gk,
    )
    assert laspy.read(tmp_path / "o.las").xyz[0] == pytest.approx(expected, abs=6e-4)


def test_a_fit_brings_its_datum_shift(tmp_path):
    point, gsb = (602_000, 5_341_000, 250), tmp_path / "g.gsb"
    run("fitcontrolpoints", **files(tmp_path), DATUM_SHIFT=2)
    found = Transformer(25833, target_crs=31256, local_fit=tmp_path / "fit.json").transform(*point)
    assert (found.x, found.y) == pytest.approx(local(*point)[:2], abs=0.02)
    write_ntv2(gsb, Part("A", "NONE", (16, 48, 17, 49), 60, like_mgi(0.5)))
    with pytest.raises(HoehengridError, match="made without"):
        Transformer(25833, local_fit=tmp_path / "fit.json", shift_grid=gsb)
    run("fitcontrolpoints", **files(tmp_path), SHIFT_GRID=gsb)
    with pytest.raises(HoehengridError, match="made with an"):
        Transformer(25833, local_fit=tmp_path / "fit.json")


FORMAT_1 = """{"kind": "hoehengrid local fit", "format": 1, "strip": "M34", "points": ["A"],
"datum_shift": "gis_grid", "shift_grid_sha256": null,
"position": {"centre": {"y": 2800, "x": 341000}, "shift": {"y": 0.08, "x": -0.05}, "scale_ppm": 20,
 "rotation_mgon": 2, "margin": 900, "corners": [{"y": 2800, "x": 341000}]},
"height": {"centre": {"y": 2800, "x": 341000}, "offset": 0.12, "margin": 900,
 "slope_mm_per_km": {"y": 20, "x": -10}, "corners": [{"y": 2800, "x": 341000}]}}"""


def test_format_1_is_read_and_damage_is_named(tmp_path):
    point, path = (602_300, 5_340_500, 250), write(tmp_path / "f.json", FORMAT_1, "utf-8-sig")
    found = Transformer(25833, target_crs=31256, local_fit=path).transform(*point)
    assert (found.x, found.y, found.z) == pytest.approx(local(*point), abs=1e-4)
    for old, new, words in (
        ('"format": 1', '"format": 2', "newer"),
        ("0.12", "NaN", "damaged"),
        ("0.12", '"x"', "damaged"),
        ("M34", "M35", "damaged"),
        (FORMAT_1, "[1]", "no local fit"),
        ("}}", "", "damaged"),
    ):
        with pytest.raises(HoehengridError, match=words):
            Transformer(25833, local_fit=write(path, FORMAT_1.replace(old, new)))


@pytest.mark.parametrize(
    ("removed", "freedom", "f"),  # the 5 % points of the F distribution, from its tables
    [(1, 1, 161.45), (1, 2, 18.513), (1, 5, 6.608), (1, 30, 4.171), (2, 2, 19.0), (2, 10, 4.103)],
)
def test_the_chance_of_a_blunder(removed, freedom, f):
    chance = chance_of_gain(freedom + removed * f, freedom, removed, freedom)
    assert chance == pytest.approx(0.05, abs=1e-4)


whole_places = st.builds(complex, st.integers(-9, 9), st.integers(-9, 9))


@given(st.lists(whole_places, min_size=1, max_size=9), whole_places)
def test_the_area_is_as_geos_has_it(places, asked):
    def point(place):
        return QgsPointXY(place.real, place.imag)

    outline = QgsGeometry.fromMultiPointXY(list(map(point, places))).convexHull()
    distance = outline.distance(QgsGeometry.fromPointXY(point(asked)))
    around = area.Area(area.hull(np.array(places)), 2.0001)
    assert around.contains(np.array([asked]))[0] == (distance <= 2.0001)


def test_a_doubtful_fit_warns_wherever_it_is_used_and_a_gross_one_stops(tmp_path):
    errors = NOISE.copy()
    errors[2, 1:3] = 2
    run("fitcontrolpoints", **files(tmp_path, errors))
    layer = make_layer([(602_000, 5_341_000, 250)], "EPSG:25833")
    assert (
        "large residuals"
        in run("transformheights", INPUT=layer, LOCAL_FIT=tmp_path / "fit.json").warnings
    )
    errors[0, 3] = 90
    assert "blunders: D (90.1 m)" in refusal("fitcontrolpoints", **files(tmp_path, errors))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Punkt;H;Vermerk", "{0};{3:.3f};Bolzen"),
        ("Punkt;y;x;H", "{0};;;{3:.3f}"),
        ("Punkt;h_vienna", "{0};{4:.3f}"),
    ],
)
def test_a_list_of_heights_alone(tmp_path, header, row):
    given, (y, x, gha) = files(tmp_path), oracle.utm_to_gk(EAST, NORTH, H)
    rows = map(row.format, "ABCDEFGH", y, x, gha + 0.1, gha + 0.1 - 156.68)
    write(tmp_path / "m.csv", "\n".join([header, *rows]))
    assert not run("fitcontrolpoints", **given, POSITION_FIT=2).warnings
    stored = json.loads((tmp_path / "fit.json").read_text("utf-8"))
    assert stored["height"]["offset"] == pytest.approx(0.1, abs=5e-4)


def test_bmn_coordinates_and_zeros_for_no_position(tmp_path):
    errors = np.zeros((3, 8)) + [[750_000], [0], [0]]
    errors[:2, 0] = -np.array(local(EAST, NORTH, H))[:2, 0]
    done = run("fitcontrolpoints", **files(tmp_path, errors), HEIGHT_FIT=1)
    assert (done["used_pos"][:2], done.warnings) == ([False, True], "")
    assert done.results["SIGMA_POSITION"] < 1e-4
    assert "ETRS_CRS" in refusal("fitcontrolpoints", **files(tmp_path) | {"ETRS_CRS": None})


def test_the_way_back_without_the_fit_warns(fit, tmp_path):
    there = {"TARGET_CRS": "EPSG:31256", "LOCAL_FIT": fit}
    back = {"SOURCE_HEIGHT": 1, "TARGET_HEIGHT": 0, "TARGET_CRS": "EPSG:25833"}
    for name, source, ending in inputs_at(tmp_path, (602_000, 5_341_000, 250), "EPSG:25833"):
        made, home, again = (tmp_path / f"{name}{step}{ending}" for step in "123")
        run(name, **source, **there, OUTPUT=made)
        assert "local fit fit.json" in run(name, INPUT=made, **back, OUTPUT=home).warnings
        assert not run(name, INPUT=made, **back, LOCAL_FIT=fit, OUTPUT=home).warnings
        assert not run(name, INPUT=home, TARGET_CRS="EPSG:31256", OUTPUT=again).warnings
        assert not run(name, INPUT=again, **back, OUTPUT=home).warnings


def test_the_check_pairs_the_points_as_the_fit_does(tmp_path):
    """The MGI file names no CRS, and spells the names otherwise."""
    lon, lat = oracle.project(25833, 4258, EAST, NORTH)
    rows = (f"TP 99-{n + 1};{lat[n]:.9f};{lon[n]:.9f};{H[n]}" for n in range(8))
    etrs89 = write(tmp_path / "e.csv", "\n".join(["Punkt;Breite;Länge;h", *rows]))
    names = [f"T00099-000{n + 1} A1" for n in range(8)]
    mgi = table(tmp_path / "m.csv", "Punkt;y;x;H", names, *local(EAST, NORTH, H))
    both = {"ETRS_POINTS": etrs89, "MGI_POINTS": mgi}
    checked = run("checkcontrolpoints", **both)
    fitted = run("fitcontrolpoints", **both, FIT_OUTPUT=tmp_path / "fit.json")
    assert checked.layer.featureCount() == fitted.layer.featureCount() == 8
    planted = oracle.utm_to_gk(EAST, NORTH, H)[2] - local(EAST, NORTH, H)[2]
    assert checked["d_height"] == pytest.approx(planted, abs=1e-3)


def test_a_fit_keeps_its_grid_whatever_the_dialog_starts_with(fit):
    point = (602_000.0, 5_341_000.0, 250.0)
    moving = {"INPUT": make_layer([point], "EPSG:25833"), "TARGET_CRS": "EPSG:31256"}
    done = run("transformgeometries", LOCAL_FIT=fit, DATUM_SHIFT=1, **moving)
    assert done.xyz()[0] == pytest.approx(local(*point), abs=3e-4)
    assert not done.warnings and "that the local fit was made with" in done.log
    assert "APOS" not in run("transformgeometries", LOCAL_FIT=fit, **moving).log
