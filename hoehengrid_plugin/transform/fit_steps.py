"""A local fit as steps of a transformation.

With a fit, MGI coordinates and Gebrauchshöhen are those of its control points. One step takes the
fit off the input, before the grids, and another puts it on the result.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.errors import HoehengridError
from ..base.language import tr
from ..crs.horizontal import parse_crs, projection_of
from ..geodesy import smooth
from ..geodesy.area import Area
from ..geodesy.arrays import Degrees, Places
from ..geodesy.austria import MERIDIAN_STRIPS
from ..geodesy.catalog import Datum
from ..geodesy.ellipsoid import METRES_PER_DEGREE
from ..geodesy.heights import TransformerKeywords
from ..geodesy.local_fit import Helmert, Plane
from ..grids.own_shift import read_own_shift
from .fit_file import LocalFit
from .sampler import PROJECTION_TOLERANCE
from .steps import Points


class Strip:
    """Between MGI degrees and places in a Gauß-Krüger strip."""

    def __init__(self, name: str) -> None:
        self.crs = parse_crs(MERIDIAN_STRIPS[name])
        self._projection = projection_of(self.crs)

    def places(self, degrees: Degrees) -> Places:
        y, x = smooth.at_points(self._projection.from_degrees, *degrees, PROJECTION_TOLERANCE)
        return y + 1j * x

    def degrees(self, places: Places) -> Degrees:
        tolerance = PROJECTION_TOLERANCE / METRES_PER_DEGREE
        y, x = places.real.copy(), places.imag.copy()
        return Degrees(*smooth.at_points(self._projection.to_degrees, y, x, tolerance))


@dataclass(frozen=True)
class TakeOffFit:
    strip: Strip
    helmert: Helmert

    def apply(self, points: Points) -> None:
        places = self.strip.places(points.positions[Datum.MGI])
        points.positions[Datum.MGI] = self.strip.degrees(self.helmert.back(places))


@dataclass(frozen=True)
class PutOnFit:
    strip: Strip
    areas: list[Area]  # a point must lie in each
    helmert: Helmert | None
    plane: Plane | None
    sign: int  # with which the plane goes into ΔH

    def apply(self, points: Points) -> None:
        places = self.strip.places(points.positions[Datum.MGI])
        for area in self.areas:
            points.delta = np.where(area.contains(places), points.delta, np.nan)
        if self.plane:
            points.delta = points.delta + self.sign * self.plane.at(places)
        if self.helmert:
            points.positions[Datum.MGI] = self.strip.degrees(self.helmert.forward(places))


def methods_of_fit(fit: LocalFit, chosen: TransformerKeywords) -> TransformerKeywords:
    """A fit holds only on top of what it was made with."""
    path = chosen.get("shift_grid")
    if fit.shift_grid_sha256 != (read_own_shift(path).sha256 if path else None):
        text = tr(
            "{path} was made without an NTv2 grid of your own. Leave that out (<SHIFT_GRID>)."
        )
        if fit.shift_grid_sha256:
            text = tr(
                "{path} was made with an NTv2 grid of your own. Give that same (<SHIFT_GRID>)."
            )
        raise HoehengridError(text.format(path=fit.path))
    methods = chosen.copy()
    methods["route"], methods["datum_shift"] = "one_step", fit.datum_shift
    return methods
