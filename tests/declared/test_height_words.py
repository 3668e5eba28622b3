"""The words in a column's name."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hoehengrid.hoehengrid_plugin.declared.clues import Clue
from hoehengrid.hoehengrid_plugin.declared.height_words import kind_in, unit_in_name
from hoehengrid.hoehengrid_plugin.declared.marks import Marks

NAMES = {
    "sea_level": """Seehöhe; SEEHOEHE_M; See_Hoehe; Meereshöhe; Höhe ü.A.; Höhe [m ü. A.]; müA;
        H_Adria; Höhe über Adria; Höhe über dem Meer; m.ü.M.; Orthometric height;
        Orthometri; Ortho. Height [m]; orthometrische Höhe; H_orth; alt_msl;
        AltitudeMSL; altmsl; masl; AMSL; Height (m a.s.l.);
        elevation above sea level; Normalhöhe; height above geoid""",
    "gha": """Gebrauchshöhe; GEBRAUCHSH; h_gha; H GHA [m]; Z_GHA; h_gha_2; h_niv;
        MGI-Gebrauchshoehen""",
    "evrf2000": "h_evrf; Höhe EVRF2000; orthometric (EVRF 2000 Austria)",
    "vienna": "h_vienna; Höhe Wiener Null; Hoehe_WienerNull; m ü. WN",
    "bessel": "h_bessel; ell. Höhe (Bessel)",
    "ellipsoidal": "h_ell; WGS84 Ellip. Height [m]; ETRS89 ellipsoidische Höhe",
    "ellipsoid": "Ellipsoidal height; ell. Höhe; Ellipsoidhöhe; EllHeight; Ellh; HAE; Ellipsoida",
    "egm96": "alt_EGM96; h_egm96; MSL (EGM 96)",
    "egm2008": "Height (EGM2008); h_egm08",
    "evrf2007": "H_EVRF2007; h_evrf07",
    "world_geoid": "EGM height",
    "other": "alt_EGM84; H_EVRF2019; NAVD88 height",
    "": """Höhe; Z; H; Elevation; Altitude; Kote; Hoehe_Zell; Zelle; Stelle; Schwelle;
        Haslach_Z; Seeboden; Orthofoto_Z; Kapelle Höhe; Höhe Neumarkt;
        Höhe ohne Geoid; ell_minus_msl; GPS Höhe; Baumhöhe; elev_small""",
}


@pytest.mark.parametrize(
    ("name", "kind"),
    [(it.strip(), kind) for kind, names in NAMES.items() for it in names.split(";")],
)
def test_the_kind(name, kind):
    assert kind_in(name) == (kind, True)


@pytest.mark.parametrize(
    "name", ["z_nn", "ortho_gcp_z", "Hoehe_MGI", "Geoidhöhe", "RelativeAltitude", "Höhe über Grund"]
)
def test_some_words_are_only_a_likelihood(name):
    assert not kind_in(name).certain


@pytest.mark.parametrize(
    "name", ["GebrHöhe", "Gebr.Höhen", "H_GEBR", "Landeshöhe", "HOEHE_ADRI", "HoeheWN"]
)
def test_what_austrian_offices_write_is_not_ellipsoidal(name):
    assert kind_in(name) in [("gha", True), ("sea_level", True), ("vienna", True)]


@pytest.mark.parametrize(
    ("name", "metres"),
    {
        "Altitude (ft)": 0.3048,
        "elev_ft": 0.3048,
        "Height [ftUS]": 1200 / 3937,
        "Z (US survey foot)": 1200 / 3937,
        "Höhe [cm]": 0.01,
        "Höhe (in mm)": 0.001,
        "Höhe in cm": 0.01,
        "Höhe [m ü.A.]": 1,
        "Height (ft MSL)": 0.3048,
        "Höhe": None,
        "Höhe (±2 cm)": None,
        "Hoehe_Fuss": None,
        "h_dm": None,
        "Höhe (GHA)": None,
    }.items(),
)
def test_the_unit(name, metres):
    assert unit_in_name(name) == metres


clues = st.builds(
    Clue,
    reason=st.text(min_size=1),
    kind=st.sampled_from(["gha", "sea_level", "other", ""]),
    certain=st.booleans(),
    level=st.sampled_from(["", "niv"]),
    metres_per_unit=st.sampled_from([None, 0.3048]),
)


@given(clues, st.dictionaries(st.text(min_size=1), clues, max_size=3))
def test_marks_outlast_qgiss_editor_which_cuts_keywords_at_commas(z, fields):
    marks = Marks(z, fields)
    edited = {key: ",".join(entries).split(",") for key, entries in marks.keywords().items()}
    assert Marks.read(edited) == marks


def test_the_mark_of_the_first_release_is_read_and_wins_over_a_stale_detail():
    assert Marks.read({"hoehengrid:heights": ["gha"]}).z.kind == "gha"
    both = {"hoehengrid:heights": ["evrf2000"], "hoehengrid:z": ["is=gha;level=niv"]}
    assert (Marks.read(both).z.kind, Marks.read(both).z.level) == ("evrf2000", "")
