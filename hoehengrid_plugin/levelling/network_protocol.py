"""The protocol of a levelling network: misclosures, heights and sections."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..base.language import number, tr
from ..base.provenance import Fact
from ..base.writing.draft import Draft
from ..geodesy.arrays import Floats
from ..reports.cover import Cover
from ..reports.frame import MOST_POINTS, note, section, table, verdict, write_page
from .network_adjustment import Adjustment, Misclosure

_SHOWN_OF_A_ROUTE = 12


def write_network_protocol(
    draft: Draft, found: Adjustment, cover: Cover, facts: Sequence[Fact]
) -> None:
    good = bool(found.misclosures) and not found.suspects.any() and np.isfinite(found.heights).all()
    tables = [section(tr("Misclosures"), _misclosures(found))] if found.misclosures else []
    tables += [section(tr("Heights"), _heights(found)), section(tr("Sections"), _sections(found))]
    summary = [verdict(found.summary(), bool(good))]
    write_page(draft, tr("Adjustment of a levelling network"), cover, summary, facts, tables)


def _spelled(values: Floats | Sequence[float], digits: int) -> list[str]:
    return [number(value, digits) if math.isfinite(value) else "–" for value in values]


def _table(heads: Sequence[str], *columns: Sequence[str]) -> str:
    rows = list(zip(*columns))
    rest = note(tr("These are the first {count}.", count=MOST_POINTS)) * (len(rows) > MOST_POINTS)
    return table(heads, rows[:MOST_POINTS], "points") + rest


def _route(misclosure: Misclosure) -> str:
    names, half = misclosure.route, _SHOWN_OF_A_ROUTE // 2
    if len(names) > _SHOWN_OF_A_ROUTE:
        names = [*names[:half], "…", *names[-half:]]
    return " → ".join(names)


def _misclosures(found: Adjustment) -> str:
    ordered = sorted(found.misclosures, key=lambda it: -abs(it.metres))
    millimetres, km = np.array([(1000 * it.metres, it.km) for it in ordered]).T
    legend = tr("Of loops, and of lines between fixed points: levelled minus nominal, with K.")
    return note(legend) + _table(
        (tr("Route of the levelling"), "km", tr("Misclosure [mm]"), "mm/√km"),
        list(map(_route, ordered)),
        _spelled(km, 2),
        _spelled(millimetres, 1),
        _spelled(millimetres / np.sqrt(np.where(km > 0, km, np.nan)), 1),
    )


def _heights(found: Adjustment) -> str:
    sigmas = zip(np.isfinite(found.points.fixed), _spelled(1000 * found.sigmas, 1))
    return _table(
        (tr("Point"), f"{tr('Height')} [m]", "σ [mm]"),
        found.points.names,
        _spelled(found.heights, 4),
        [tr("fixed") if is_fixed else sigma for is_fixed, sigma in sigmas],
    )


def _sections(found: Adjustment) -> str:
    given = found.sections
    legend = tr(
        "v is adjusted minus levelled. r is the share of an error that shows in v; at 0 nothing "
        "checks the section. ● is probably a blunder."
    )
    return note(legend) + _table(
        (tr("Section"), "Δh [m]", "km", "K [mm]", "v [mm]", "r"),
        [f"{name} ●" if odd else name for name, odd in zip(given.names, found.suspects)],
        _spelled(given.dh, 4),
        _spelled(given.dh * np.nan if given.km is None else given.km, 2),
        _spelled(1000 * found.corrections, 2),
        _spelled(1000 * found.residuals, 1),
        _spelled(found.shares, 2),
    )
