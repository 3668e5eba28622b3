"""The CRS of each row of a point list: by its columns, its head, its numbers, or the user."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..base.errors import HoehengridError
from ..base.language import tr
from ..crs.hints import fitting_crss, lies_in_austria
from ..crs.horizontal import Crs, parse_crs
from ..declared.height_words import words_of
from ..geodesy.arrays import Floats
from ..geodesy.austria import BMN_STRIPS, MERIDIAN_STRIPS
from ..geodesy.catalog import Datum
from ..tables.columns import Table
from ..tables.numbers import without_zero_decimals
from . import column_names as names
from .listing import Listing
from .named_crs import definition_in, is_column_of_crs_names, is_column_of_strips
from .northings import LEAD, usual_northings
from .roles.layout import Layout
from .roles.readings import GEOGRAPHIC, PROJECTED

_BMN_CENTRES = dict(zip(BMN_STRIPS.values(), (150_000, 450_000, 750_000)))
_AS_BMN = dict(zip(MERIDIAN_STRIPS.values(), BMN_STRIPS.values()))
_GEOCENTRIC = {  # to the geographic CRS of the datum
    "4936": "4937",  # ETRS89
    "11055": "11056",  # ETRS89-AUT [2002]
    "7930": "7931",  # ETRF2000
    "4978": "4979",  # WGS 84
    "10604": "10605",  # WGS 84 (G2296)
    "9753": "9754",  # WGS 84 (G2139)
    "7664": "7665",  # WGS 84 (G1762)
    "9988": "9989",  # ITRF2020
    "7789": "7912",  # ITRF2014
    "5332": "7911",  # ITRF2008
}
_WGS84 = 4326
_OF_MGI = re.compile(r"\b(mgi|bessel)\b")
_UTM = 25_800  # and the zone


class RowCrss(NamedTuple):
    """One way to give each row a CRS."""

    crss: list[Crs]
    note: str = ""  # where they come from
    column: int | None = None  # the one that names them
    zones: Floats | float = 0.0  # the metres that stand before each easting
    is_named: bool = False  # once for the whole file


class UnknownCrsError(HoehengridError):
    """Map coordinates, of which nobody has named the CRS."""

    fitting: tuple[str, ...] = ()


def list_crs(definition: str) -> Crs:
    """As `parse_crs`, with the geographic CRS in place of a geocentric one."""
    code = definition.strip().upper().removeprefix("EPSG:").strip()
    return parse_crs(_GEOCENTRIC.get(code, definition))


def row_crss(
    listing: Listing, layout: Layout, x: Floats, y: Floats, given: Crs | None
) -> list[RowCrss]:
    """All that may be meant; of equally good ones, the first."""
    zone = np.nan_to_num(x // 1e6)
    has_zones = layout.kind == PROJECTED and np.isin(zone[np.isfinite(x)], (32, 33)).all()
    if has_zones:
        west, east = parse_crs(_UTM + 32), parse_crs(_UTM + 33)
        crss = [west if it == 32 else east for it in zone.tolist()]
        return [RowCrss(crss, tr("The UTM zone is taken from each easting."), zones=zone * 1e6)]
    # The attributes of a layer may be left over from before it was reprojected.
    is_geometry = listing.crs and not listing.crs.beside and layout.east == listing.defined.east
    if not is_geometry and (by_columns := _by_columns(listing.table, layout, x, given)):
        return by_columns
    named = _by_name(listing, layout, x, given)
    if named and (given is None or given.geographic != named[0].crss[0].geographic):
        return named
    return named + [_by_the_user(listing.table, layout, x, y, given)]


def _by_columns(table: Table, layout: Layout, x: Floats, given: Crs | None) -> list[RowCrss]:
    def by(column: int, crss: list[Crs]) -> RowCrss:
        note = tr("The CRS is taken from the column “{name}”.", name=table.name(column))
        return RowCrss(crss, note, column)

    column = table.find(names.EPSG[layout.kind])
    if column is not None and any(table.columns[column]):
        return [by(column, _from_column(table, column, x, given, {}))]
    column = _first(table, is_column_of_crs_names)
    if column is not None and layout.kind == PROJECTED:
        return [by(column, _from_column(table, column, x, given, {}))]
    column = table.find(names.MERIDIAN)
    if column is None:
        column = _first(table, is_column_of_strips)
    if column is not None and any(table.columns[column]) and layout.kind == PROJECTED:
        families = [MERIDIAN_STRIPS, BMN_STRIPS]
        if given and given.epsg in _BMN_CENTRES:
            families.reverse()
        return [by(column, _from_column(table, column, x, given, it)) for it in families]
    column = table.find(names.DATUM)
    if layout.kind == GEOGRAPHIC and column is not None and _says_mgi(table, column):
        return [by(column, [parse_crs(Datum.MGI.value)] * len(x))]
    if layout.kind == GEOGRAPHIC and _OF_MGI.search(words_of(table.name(layout.east))):
        return [by(layout.east, [parse_crs(Datum.MGI.value)] * len(x))._replace(column=None)]
    return []


def _first(table: Table, fits: Callable[[str, Sequence[str]], bool]) -> int | None:
    columns = enumerate(zip(table.header, table.columns))
    return next((column for column, (name, cells) in columns if fits(name, cells)), None)


def _by_name(listing: Listing, layout: Layout, x: Floats, given: Crs | None) -> list[RowCrss]:
    """A receiver names its map projection, and still has degrees in ETRS89 beside it."""
    named = listing.crs
    if named is None or (named.beside and given):
        return []
    try:
        crs = list_crs(named.definition)
    except HoehengridError:
        if given or (layout.kind != PROJECTED and listing.defined.east is None):
            return []
        raise
    fits = crs.geographic == (layout.kind != PROJECTED)
    twin = [parse_crs(_AS_BMN[crs.epsg])] if crs.epsg in _AS_BMN else []  # “M31” may mean either
    return [RowCrss([it] * len(x), named.reason, is_named=True) for it in (crs, *twin) if fits]


def _by_the_user(table: Table, layout: Layout, x: Floats, y: Floats, given: Crs | None) -> RowCrss:
    if layout.kind != PROJECTED and not (given and given.geographic):
        if given and given.datum != Datum.ETRS89:
            raise HoehengridError(
                tr(
                    "{path} does not hold map coordinates, but the CRS is {crs}. Choose EPSG:4258 "
                    "for ETRS89 or EPSG:4312 for MGI.",
                    path=table.path,
                    crs=given.label,
                )
            )
        if given and given.itrf:  # they are then put into its map projection
            return RowCrss([parse_crs(_WGS84)] * len(x))
        etrs89 = parse_crs(Datum.ETRS89.value)
        return RowCrss([etrs89] * len(x), tr("No CRS is named; assuming ETRS89."))
    if given is None or (given.geographic and layout.kind == PROJECTED):
        raise _unknown(table, layout, x, y)
    if given.epsg in _BMN_CENTRES and (abs(x - _BMN_CENTRES[given.epsg]) > 200_000).any():
        strips = [parse_crs(code) for code in _BMN_CENTRES]
        rows = [strips[index] for index in np.digitize(x, (300_000, 600_000))]
        return RowCrss(rows, tr("The BMN strip is taken from each easting."))
    return RowCrss([given] * len(x))


def _unknown(table: Table, layout: Layout, x: Floats, y: Floats) -> UnknownCrsError:
    row = int(np.argmax(np.isfinite(x + y)))
    orders = [(x[row], y[row])] if layout.certain else [(x[row], y[row]), (y[row], x[row])]
    fitting = [code for east, north in orders for code in _fitting(east, north)]
    error = UnknownCrsError(
        tr(
            "{path} holds map coordinates and does not name their CRS. Choose it (<CRS>). The "
            "numbers fit: {crss}.",
            path=table.path,
            crss=", ".join(dict.fromkeys(fitting)) or tr("none of Austria's"),
        )
    )
    error.fitting = tuple(dict.fromkeys(fitting))
    return error


def _fitting(east: float, north: float) -> list[str]:
    def fits_without_lead(code: str) -> bool:
        crs = parse_crs(code)
        return bool(lies_in_austria(crs, east, usual_northings(crs, np.array([north])))[0])

    shortened = filter(fits_without_lead, fitting_crss(east, north - LEAD))
    return [*fitting_crss(east, north), *shortened]


def _says_mgi(table: Table, column: int) -> bool:
    """An empty cell says nothing. A column `Datum` may as well hold dates."""
    cells = table.columns[column]
    is_mgi = [cell.upper().startswith("MGI") for cell in cells]
    other = next((row for row, cell in enumerate(cells) if cell and not is_mgi[row]), None)
    if any(is_mgi) and other is not None:
        raise HoehengridError(
            tr(
                "{cell}: other rows are in MGI. Split the list, so that each part has one datum.",
                cell=table.cell(other, column),
            )
        )
    return any(is_mgi)


def _from_column(
    table: Table, column: int, x: Floats, given: Crs | None, strips: dict[str, int]
) -> list[Crs]:
    cells = table.columns[column]
    crss: dict[str, Crs] = {}
    for row, cell in enumerate(cells):
        if cell in crss or not np.isfinite(x[row]):
            continue
        code = "".join(filter(str.isdecimal, without_zero_decimals(cell)))
        try:
            if not cell and given:
                crss[cell] = given
            else:
                named = str(strips.get(f"M{code}", "?")) if strips else definition_in(cell) or code
                crss[cell] = list_crs(named or "?")
            first = next(iter(crss.values()))
            if (crss[cell].datum, crss[cell].itrf) != (first.datum, first.itrf):
                raise HoehengridError
        except HoehengridError:
            raise HoehengridError(
                tr(
                    "{cell}: expected M28, M31, M34 or the EPSG code of an ETRS89 or MGI CRS, with "
                    "one datum for all rows. Correct the row.",
                    cell=table.cell(row, column),
                )
            ) from None
    return [crss.get(cell) or next(iter(crss.values())) for cell in cells]
