"""Counts what became of the points of a job, and explains when something looks wrong."""

from __future__ import annotations

import numpy as np

from ..feedback import Feedback
from ..formats.crs import Crs, Projection, parse_crs
from ..geodesy import austria
from ..geodesy.arrays import Array
from ..geodesy.heights import VIENNA, HeightSystem
from ..language import tr
from .result import NO_HEIGHT, NO_POSITION, OK, OUTSIDE, STATUSES

_USUAL_CRSS = (*austria.MERIDIAN_STRIPS.values(), *austria.BMN_STRIPS.values(), 31287, 25832, 25833)


class Tally:
    def __init__(self, crs: Crs, *systems: HeightSystem) -> None:
        self._crs = crs
        self._watch_vienna = Projection(crs) if VIENNA in systems else None
        self._far_from_vienna = False
        self._outside_at: tuple[float, float] | None = None
        self.counts = np.zeros(len(STATUSES), np.int64)

    def add(self, x: Array, y: Array, codes: Array) -> None:
        counts = [np.count_nonzero(codes == code) for code in range(len(STATUSES))]
        self.counts += counts
        if counts[OUTSIDE] and self._outside_at is None:
            first = np.argmax(codes == OUTSIDE)
            self.note_outside(x[first], y[first])
        if counts[OK] and self._watch_vienna:
            good = np.flatnonzero(codes == OK)
            extremes = good[
                [pick(axis[good]) for axis in (x, y) for pick in (np.argmin, np.argmax)]
            ]
            self.note_inside(x[extremes], y[extremes])

    def note_outside(self, x: float, y: float) -> None:
        self._outside_at = self._outside_at or (float(x), float(y))

    def note_inside(self, x: Array, y: Array) -> None:
        if (
            self._watch_vienna
            and austria.far_from_vienna(*self._watch_vienna.to_degrees(x, y)).any()
        ):
            self._far_from_vienna = True

    @property
    def all_outside(self) -> bool:
        return bool(self.counts[OUTSIDE] and not self.counts[OK] + self.counts[NO_HEIGHT])

    def outputs(self) -> dict[str, int]:
        return {f"{name.upper()}_COUNT": int(count) for name, count in zip(STATUSES, self.counts)}

    def why_outside(self) -> str:
        """The first position without an answer, and the likely cause."""
        x, y = self._outside_at or (np.nan, np.nan)
        where = tr(
            "The first is at {x}, {y} in {crs}.", x=f"{x:.10g}", y=f"{y:.10g}", crs=self._crs.label
        )
        return f"{where} {likely_cause(self._crs, x, y)}"

    def nothing_in_austria(self) -> str:
        return f"{tr('Nothing lies within the grids of Austria.')} {self.why_outside()}"

    def log(self, feedback: Feedback) -> None:
        feedback.info(tr("With a result: {count}", count=self.counts[OK]))
        if self.all_outside:
            feedback.warn(self.nothing_in_austria())
        for code, text in (
            (OUTSIDE, tr("Outside the grids (outside): {count}")),
            (NO_HEIGHT, tr("Without a height (no_height): {count}")),
            (NO_POSITION, tr("Without a position (no_position): {count}")),
        ):
            if self.counts[code]:
                feedback.warn(text.format(count=self.counts[code]))
        if self._far_from_vienna:
            feedback.warn(vienna_warning())


def vienna_warning() -> str:
    return tr("Wiener Null is Vienna's local system, and this is more than 30 km from Vienna.")


def lies_in_austria(crs: Crs, x: Array, y: Array) -> Array:
    lon, lat = Projection(crs).to_degrees(np.array(x, float, ndmin=1), np.array(y, float, ndmin=1))
    return austria.roughly_inside(lon, lat)


def fitting_crss(x: float, y: float) -> list[str]:
    """The usual Austrian CRSs in which these coordinates are in Austria."""
    return [f"EPSG:{code}" for code in _USUAL_CRSS if lies_in_austria(parse_crs(code), x, y)[0]]


def likely_cause(crs: Crs, x: float, y: float) -> str:
    if lies_in_austria(crs, x, y)[0]:
        return tr("That is just beyond the border, or the grid file covers only part of Austria.")
    if lies_in_austria(crs, y, x)[0]:
        return tr("The axes seem to be swapped: x must be the easting or longitude.")
    if not crs.geographic and (abs(x) <= 180 and abs(y) <= 90):
        return tr("These seem to be degrees tagged as metres: assign a geographic CRS.")
    if not crs.geographic and lies_in_austria(crs, [x, x], [y - 5e6, y + 5e6]).any():
        return tr("The northing seems to be off by 5,000,000: assign the CRS that fits it.")
    fitting = ", ".join(fitting_crss(x, y))
    if crs.geographic and (abs(x) > 360 or abs(y) > 90):
        return tr(
            "These seem to be metres tagged as degrees: assign the right CRS, perhaps {crs}.",
            crs=fitting or "UTM",
        )
    if fitting:
        return tr("The CRS or meridian strip may be wrong: the numbers fit {crs}.", crs=fitting)
    return tr("If the data is from Austria, check its CRS.")
