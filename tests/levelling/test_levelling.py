"""`levelling`, against GRS80's published values and the boule package."""

import boule
import numpy as np
import pytest
from helpers import make_layer, refusal, run
from numpy.testing import assert_allclose

from hoehengrid.hoehengrid_plugin.levelling import formulas

LAT = np.linspace(47.0, 47.5, 26)
DH = np.r_[0, np.random.default_rng(4).uniform(-20, 90, 25)]


def gamma(lat, height):
    """In m/s². boule changed its signature in 0.6."""
    if tuple(map(int, boule.__version__.lstrip("v").split(".")[:2])) >= (0, 6):
        return boule.GRS80.normal_gravity((None, lat, height), si_units=True)
    return boule.GRS80.normal_gravity(lat, height, si_units=True)


def potential(lat, height):
    """The normal potential's drop from the ellipsoid up to a height, by Simpson's rule."""
    return height * (gamma(lat, 0 * height) + 4 * gamma(lat, height / 2) + gamma(lat, height)) / 6


def level(lat=LAT, dh=DH, order=None, g=None, **parameters):
    fields = {
        "nr": order or list(range(len(lat))),
        "dh": [None if np.isnan(v) else float(v) for v in dh],
    }
    if g is not None:
        fields["g"], parameters["GRAVITY_FIELD"] = list(map(float, g)), "g"
    layer = make_layer([(15, value) for value in lat], kind="Point", **fields)
    return {
        "INPUT": layer,
        "ORDER_FIELD": "nr",
        "DH_FIELD": "dh",
        "START_HEIGHT": 400,
        **parameters,
    }


def test_normal_gravity_is_grs80s():
    published = [9.7803267715, 9.806199203, 9.8321863685]  # Moritz, at 0°, 45° and 90°
    assert_allclose(formulas.normal_gravity(np.array([0, 45, 90])), published, 0, 1e-9)
    heights = np.linspace(100, 3800, len(LAT))
    assert_allclose(
        formulas.mean_normal_gravity(LAT, heights), potential(LAT, heights) / heights, 0, 1e-7
    )


def test_k_follows_a_level_surface_of_the_normal_field():
    """Along a level surface every levelled difference is zero, yet the height falls northwards."""
    done = run("levelling", **level(dh=0 * DH, START_HEIGHT=2000))
    heights = np.full(len(LAT), 2000.0)
    for _ in range(3):
        heights *= potential(LAT[:1], np.array([2000.0])) / potential(LAT, heights)
    assert heights[-1] - 2000 < -0.09
    assert_allclose(done["h_sph"], heights, 0, 2e-4)
    assert_allclose(done["k_sph"][1:], np.diff(heights), 0, 1e-5)


@pytest.mark.parametrize("unit", [1, 100, 1e5])
def test_in_the_normal_field_the_normal_heights_are_the_true_ones(unit):
    true = 400 + np.cumsum(DH)
    c, g = potential(LAT, true), gamma(LAT, true)
    dh = np.r_[0, np.diff(c) / ((g[1:] + g[:-1]) / 2)]
    done = run("levelling", **level(dh=dh, g=g * unit, START_GEOPOTENTIAL=c[0] / 10))
    assert_allclose(done["c_gpu"], c / 10, 0, 1e-6)
    assert_allclose(done["h_norm"], true, 0, 1e-4)
    assert_allclose(done["h_sph"], true, 0, 2e-4)
    assert_allclose(done["h_dyn"], c / 9.806199203, 0, 1e-6)
    helmert = np.array(done["h_orth"])  # Heiskanen and Moritz (4-33), in Gal and km
    assert_allclose(helmert * (100 * g + 0.0424 * helmert / 1000) / 100, c, 0, 1e-5)


def test_without_a_geopotential_number_the_start_is_orthometric_and_that_is_said():
    done = run("levelling", **level(g=gamma(LAT, 400 + 0 * LAT)))
    assert done["h_orth"][0] == pytest.approx(400, abs=1e-6)
    assert "taken as orthometric" in done.log


def test_the_order_field_counts_and_the_layers_order_stays():
    done = run("levelling", **level([47] * 3, [5, np.nan, 2], ["P10", "P1", "P2"]))
    assert (done["nr"], done["h_sph"]) == (["P10", "P1", "P2"], [407, 400, 402])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"dh": [0, np.nan, 1]}, "lack a height difference"),
        ({"dh": [1, 1, 0]}, "The first point"),
        ({"order": [1, 2, 2]}, "not clear at: 2"),
        ({"g": [9.8, 35, 9.8]}, "absolute gravity"),
    ],
)
def test_a_broken_line_stops(arguments, words):
    assert words in refusal(
        "levelling", **level(**{"lat": [47] * 3, "dh": [0.0, 1, 1], **arguments})
    )


def test_a_start_at_zero_gets_a_warning():
    assert "true height" in run("levelling", **level(START_HEIGHT=0)).warnings


SHORT = 47 + 0.0005 * np.arange(4)  # sections of 56 m


@pytest.mark.parametrize("lat", [SHORT, LAT[:4]])
def test_millimetres_stop_until_they_are_named(lat):
    line = level(lat, [0, 812, -345, 150])
    assert "do not look like metres" in refusal("levelling", **line)
    assert run("levelling", HEIGHT_UNIT=4, **line)["h_sph"][-1] == pytest.approx(400.617, abs=0.003)
    assert "OVERRULE" in run("levelling", OVERRULE=True, **line).layer.metadata().abstract()


def test_a_section_steeper_than_any_road_stops():
    assert "81.2 over 56 m" in refusal("levelling", **level(SHORT, [0, 81.2, -3.4, 1.5]))


@pytest.mark.parametrize(
    "labels",
    [
        ["1.8", "1.9", "1.10", "1.11"],
        ["1.8", "1.9", "1.11", "1.12"],
        ["0.125", "0.25", "0.5", "1"],
        ["0.10", "0.90", "1.10", "1.20"],
    ],
)
def test_point_numbers_are_told_from_kilometres(labels):
    done = run("levelling", **level(SHORT, [0, 1, 2, 3], labels))
    assert done["h_sph"] == pytest.approx([400, 401, 403, 406], abs=1e-4)


@pytest.mark.parametrize(
    ("labels", "gap"),
    [([1, 2, 4, 5], "2 → 4"), (["P8", "P9", "P10", "P12"], "P10 → P12"), ([10, 20, 30, 40], "")],
)
def test_a_gap_in_the_numbers_gets_a_warning(labels, gap):
    warnings = run("levelling", **level(SHORT, [0, 1, 2, 3], labels)).warnings
    assert gap in warnings
    assert bool(warnings) == bool(gap)
