"""A levelling line from the columns of a layer: its order, its checks, and all its heights."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.errors import HoehengridError
from ..base.feedback import Feedback
from ..base.language import listing, number, tr
from ..base.provenance import Fact
from ..geodesy.arrays import Degrees, Flags, Floats
from . import formulas
from .line_order import line_order, section_lengths

_LOWEST = 100.0  # metres
_STEEPEST, _STEEPEST_ROAD = 0.5, 0.15  # rise over run
_SMALL_STEP = 30  # metres; it passes even where the positions are only sketched
_GRAVITY_UNITS = {"m/s²": 1.0, "Gal": 1e-2, "mGal": 1e-5, "µGal": 1e-8}


class Levelled(NamedTuple):
    columns: dict[str, Floats]  # by the name of the field, in the order in which the points came
    assumptions: list[Fact]


def level(
    labels: Sequence[str],
    where: Degrees,
    dh: Floats,
    gravity: Floats | None,
    start_height: float,
    start_gpu: float | None,
    feedback: Feedback,
    overrule: bool = False,
) -> Levelled:
    """`labels` give the order along the line, and `dh` leads to a point from the one before it."""
    order = line_order(labels, where, feedback)
    names = [labels[index] for index in order]
    lat, dh = where.lat[order], dh[order]
    _require(np.isfinite(lat), names, tr("a position"))
    _require(np.isfinite(dh[1:]), names[1:], tr("a height difference"))
    if np.nan_to_num(dh[0]):
        raise HoehengridError(
            tr(
                "The first point, {name}, has a height difference. Each point holds the difference "
                "from the point before it, so leave the first one empty or 0.",
                name=names[0],
            )
        )
    doubt = check_metres(names[1:], dh[1:], section_lengths(where, order), overrule)
    if start_height < _LOWEST:
        feedback.warn(tr("No place in Austria is that low. K needs the start's true height."))
    k_sph, h_sph = formulas.spheroidal_heights(lat, dh[1:], start_height)
    columns = {"k_sph": k_sph, "h_sph": h_sph}
    notes = [
        tr(
            "Spheroidal correction K by formula (10) of BEV's „Höhenreferenzsysteme“, with GRS80. "
            "Start: {name} at {height} m. The line is not adjusted.",
            name=names[0],
            height=number(start_height, 4),
        )
    ]
    if overrule:
        notes.append(f"OVERRULE. {doubt}".strip())
    if gravity is not None:
        g = _in_si(gravity[order], names, feedback)
        if start_gpu is None:
            start = formulas.geopotential_of(start_height, g[0])
            notes.append(
                tr(
                    "Without a geopotential number for the start, its height is taken as "
                    "orthometric. c_gpu, h_dyn, h_norm and h_orth are then not EVRF2000 values."
                )
            )
        else:
            start = start_gpu * formulas.GPU
        c = formulas.geopotential_numbers(g, dh[1:], start)
        columns["c_gpu"] = c / formulas.GPU
        columns["h_dyn"] = formulas.dynamic_heights(c)
        columns["h_norm"] = formulas.normal_heights(c, lat)
        columns["h_orth"] = formulas.helmert_heights(c, g)
        notes.append(
            tr(
                "Gravity is linear between points. Dynamic heights use GRS80's normal gravity at "
                "45°. Orthometric heights follow Helmert: a flat plate of 2670 kg/m³, no terrain."
            )
        )
    for note in notes:
        feedback.info(note)
    back = np.argsort(order)
    return Levelled({name: it[back] for name, it in columns.items()}, list(map(Fact, notes)))


def check_metres(names: Sequence[str], dh: Floats, lengths: Floats, overrule: bool) -> str:
    """It stops unless the differences look like metres. Returns the doubt that was overruled."""
    doubt = _not_in_metres(names, dh, lengths)
    if doubt and not overrule:
        remedy = tr("Name their unit (<HEIGHT_UNIT>) or, if they are metres, set <OVERRULE>.")
        raise HoehengridError(f"{doubt} {remedy}")
    return doubt


def _not_in_metres(names: Sequence[str], dh: Floats, lengths: Floats) -> str:
    """What speaks against it. Millimetres look like cliffs, and have no decimals."""
    steepest = _STEEPEST if (dh % 1).any() else _STEEPEST_ROAD
    odd = np.flatnonzero(abs(dh) > np.maximum(_SMALL_STEP, steepest * lengths))
    if not odd.size:
        return ""
    return tr(
        "The height differences do not look like metres: {dh} over {length} m, at {name}.",
        dh=number(dh[odd[0]], 1),
        length=number(lengths[odd[0]], 0),
        name=names[odd[0]],
    )


def _require(good: Flags, names: Sequence[str], what: str) -> None:
    if not good.all():
        raise HoehengridError(
            tr(
                "These points lack {what}, on which all later heights depend: {names}. Fill it in.",
                what=what,
                names=listing([names[index] for index in np.flatnonzero(~good)]),
            )
        )


def _in_si(gravity: Floats, names: Sequence[str], feedback: Feedback) -> Floats:
    """Gravity on Earth is near 9.8 m/s², so its size tells the unit."""
    fits = {unit: abs(gravity * factor - 9.8) < 0.04 for unit, factor in _GRAVITY_UNITS.items()}
    unit = max(fits, key=lambda unit: fits[unit].sum())
    _require(fits[unit], names, tr("an absolute gravity in m/s², Gal or mGal"))
    feedback.info(tr("Gravity is read in {unit}.", unit=unit))
    return gravity * _GRAVITY_UNITS[unit]
