"""The height systems, the ways between them, and the choices on the way. No numpy."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypedDict, TypeVar

from ..base.errors import HoehengridError
from ..base.language import tr, tr_later
from . import catalog
from .catalog import DH_GRID, DH_PLUS, N_BESSEL, N_GRS80, Datum, GridKind

T = TypeVar("T")
USUAL_DELTA = 47.5  # metres; ΔH lies within 5.2 m of it


class Term(NamedTuple):
    """A grid that is added (+1) or subtracted (−1)."""

    grid: GridKind
    sign: int


@dataclass(frozen=True)
class HeightSystem:
    """All that is known of a system. H = h − Σ terms − zero + tilt, where h is above GRS80."""

    key: str
    title: str
    short_title: str
    field: str  # default name of an output field
    crs_names: str  # a pattern for the names that its vertical CRS goes by, in small letters
    words: str  # the same for the words by which a column or a label names it
    geokeys: tuple[int, ...]  # in LAS and GeoTIFF; the first is the one that we write
    epsg: int | None = None  # of the vertical CRS
    ellipsoid_of: Datum | None = None  # for an ellipsoidal height, which has no EPSG code
    terms: tuple[Term, ...] = ()
    one_step_terms: tuple[Term, ...] = ()  # BEV's shorter route from and to GRS80, if there is one
    zero: float = 0.0  # metres
    tilted: bool = False  # by the plane from Gebrauchshöhen to EVRF2007


# GeoTIFF 1.0 has codes for heights above an ellipsoid; 1.1 uses those of 3D geographic CRSs.
ELLIPSOIDAL = HeightSystem(
    key="ellipsoidal",
    title=tr_later("Ellipsoidal height (ETRS89, GNSS)"),
    short_title=tr_later("Ellipsoidal (GNSS)"),
    field="h_ell",
    crs_names=r"(etrs|wgs|grs).*ellipsoid",
    words="h ell",
    geokeys=(5019, 5030, 4937, 4979),
    ellipsoid_of=Datum.ETRS89,
)
GHA = HeightSystem(
    key="gha",
    title=tr_later("Gebrauchshöhe (Adria 1875)"),
    short_title=tr_later("Gebrauchshöhe"),
    field="h_gha",
    crs_names=r"^gha\b|gebrauchsh",
    words=r"gha|gebr|gebr(auchs?)? ?h\w*|gebrauchs?|h (niv|lfp|sph)",
    geokeys=(5778,),
    epsg=5778,
    terms=(Term(N_GRS80, +1), Term(DH_GRID, +1)),
    one_step_terms=(Term(DH_PLUS, +1),),
)
EVRF2000 = HeightSystem(
    key="evrf2000",
    title=tr_later("Orthometric height (EVRF2000 Austria)"),
    short_title="EVRF2000",
    field="h_evrf",
    crs_names=r"(evrf ?2000|frame 2000) austria",
    words="evrf ?2000|evrf(?! ?(20|07|19))",
    geokeys=(9274,),
    epsg=9274,
    terms=(Term(N_GRS80, +1),),
)
BESSEL = HeightSystem(
    key="bessel",
    title=tr_later("Ellipsoidal height (MGI, Bessel)"),
    short_title=tr_later("Ellipsoidal (MGI)"),
    field="h_bessel",
    crs_names=r"(mgi|bessel).*ellipsoid",
    words="bessel",
    geokeys=(5004, 9267),
    ellipsoid_of=Datum.MGI,
    terms=(Term(N_GRS80, +1), Term(N_BESSEL, -1)),
)
VIENNA = HeightSystem(
    key="vienna",
    title=tr_later("Height above Wiener Null"),
    short_title="Wiener Null",
    field="h_vienna",
    crs_names=r"^vienna|wiener null",
    words="wiener ?null|wr null|h vienna|(m? ?ue|h|hoe?he) ?wn",
    geokeys=(8881,),
    epsg=8881,
    terms=GHA.terms,
    one_step_terms=GHA.one_step_terms,
    zero=156.68,  # EPSG:9371
)
EGM96 = HeightSystem(
    key="egm96",
    title=tr_later("Above the world geoid EGM96"),
    short_title="EGM96",
    field="h_egm96",
    crs_names=r"egm ?(19)?96",
    words="egm ?(19)?96",
    geokeys=(5773, 5171),  # the second is the code of its datum, which some programs write
    epsg=5773,
    terms=(Term(catalog.EGM96, +1),),
)
EGM2008 = HeightSystem(
    key="egm2008",
    title=tr_later("Above the world geoid EGM2008"),
    short_title="EGM2008",
    field="h_egm08",
    crs_names=r"egm ?(20)?08",
    words="egm ?(20)?08",
    geokeys=(3855,),
    epsg=3855,
    terms=(Term(catalog.EGM2008, +1),),
)
EVRF2007 = HeightSystem(
    key="evrf2007",
    title=tr_later("European height (EVRF2007)"),
    short_title="EVRF2007",
    field="h_evrf07",
    crs_names=r"evrf ?2007|vertical reference frame 2007",
    words="evrf ?(20)?07",
    geokeys=(5621,),
    epsg=5621,
    terms=GHA.terms,
    one_step_terms=GHA.one_step_terms,
    tilted=True,
)

# The order of each of these is saved in people's models as a number: append only.
SYSTEMS = {
    system.key: system
    for system in (ELLIPSOIDAL, GHA, EVRF2000, BESSEL, VIENNA, EGM96, EGM2008, EVRF2007)
}
ROUTES = {
    "one_step": tr_later("One step (Höhen-Grid plus Geoid)"),
    "two_steps": tr_later("Two steps (geoid, then Höhen-Grid)"),
}
GEOID_INTERPOLATIONS = {
    "bicubic": tr_later("Bicubic (as BEV)"),
    "bilinear": tr_later("Bilinear (as PROJ)"),
}


class Unnamed(str):
    """A default, told apart from the same value that somebody has chosen."""


# Scripts keep the GIS-Grid of 2010, and are told of the current one.
DEFAULT_DATUM_SHIFT = Unnamed("gis_grid")
DATUM_SHIFTS = {
    "gis_grid": tr_later("GIS-Grid 2010"),
    "gis_grid_2021": tr_later("GIS-Grid 2021"),
    "seven_parameters": tr_later("Seven parameters (about 1.5 m)"),
}


class TransformerKeywords(TypedDict, total=False):
    """Arguments of a Transformer. The first three are keys of the options above."""

    route: str
    geoid_interpolation: str
    datum_shift: str
    shift_grid: str | None
    epoch: float | None
    local_fit: str | None


def choose(options: Mapping[str, T], key: str) -> T:
    """The option that `key` names, or an error that lists them all."""
    if key not in options:
        raise HoehengridError(
            tr("“{value}” is not known. Use one of: {keys}.", value=key, keys=", ".join(options))
        )
    return options[key]


def ellipsoidal_system(datum: Datum) -> HeightSystem:
    return next(system for system in SYSTEMS.values() if system.ellipsoid_of == datum)


def rough_gha(height: float, system: HeightSystem) -> float:
    """To some metres, without a grid."""
    return height + system.zero - (USUAL_DELTA if system == ELLIPSOIDAL else 0)


def has_routes(source: HeightSystem, target: HeightSystem) -> bool:
    """Whether there is a choice between one step and two: if the way leads over h."""
    over_h = any(Term(N_GRS80, +1) not in system.terms for system in (source, target))
    return over_h and bool(source.one_step_terms or target.one_step_terms)


@dataclass(frozen=True)
class HeightDifference:
    """ΔH = source height − target height = Σ terms + constant + tilts · plane, in metres."""

    terms: tuple[Term, ...]
    constant: float
    tilts: int


def height_difference(source: HeightSystem, target: HeightSystem, route: str) -> HeightDifference:
    """What lies between two systems.

    >>> found = height_difference(EVRF2000, VIENNA, "one_step")
    >>> [(term.grid.key, term.sign) for term in found.terms], found.constant
    ([('dh_grid', 1)], 156.68)
    """
    choose(ROUTES, route)
    one_step = route == "one_step" and has_routes(source, target)
    signs: Counter[GridKind] = Counter()
    for system, direction in ((target, +1), (source, -1)):
        for term in (one_step and system.one_step_terms) or system.terms:
            signs[term.grid] += direction * term.sign
    terms = tuple(Term(grid, sign) for grid, sign in signs.items() if sign)
    return HeightDifference(terms, target.zero - source.zero, source.tilted - target.tilted)
