"""The step in position between MGI and ETRS89, in degrees east of Greenwich and north."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from .arrays import Degrees, Floats
from .catalog import GIS_GRID, GIS_GRID_2021, Datum
from .ellipsoid import ELLIPSOIDS
from .grid import Grid

_ARC_SECOND = np.float32(1 / 3600)
# What `fit_planes` finds for the published files, so that they need not be read whole.
PLANES = {
    GIS_GRID: [
        [1.0001359330558728, 7.143067448587648e-05, -0.004464690626373158],
        [-3.123073533739937e-05, 1.0001176535776035, -0.0046553117858590155],
    ],
    GIS_GRID_2021: [
        [1.0001358086873866, 7.167843749204155e-05, -0.004474783491742068],
        [-3.1178561446935715e-05, 1.0001175236516735, -0.00465001817779466],
    ],
}


class GridShift:
    """By grids whose nodes are in MGI, the finest first. NaN where none has a whole cell.

    Each look-up of the inverse divides its error by 4000 or more in a GIS-Grid. A `steep` grid may
    change far faster, and gets two look-ups more.
    """

    def __init__(self, *grids: Grid, steep: bool = False) -> None:
        self._grids = grids
        self._planes = PLANES[grids[0].kind] if grids[0].is_published else fit_planes(grids)
        self._look_ups = 4 if steep else 2

    def to_etrs89(self, lon: Floats, lat: Floats) -> Degrees:
        east, north = self._shifts(lon, lat)
        return Degrees(lon + east * _ARC_SECOND, lat + north * _ARC_SECOND)

    @np.errstate(invalid="ignore", over="ignore")
    def to_mgi(self, lon: Floats, lat: Floats, rough: bool = False) -> Degrees:
        """The inverse, by iteration. A plane through the shifts gives a start within 1.2 m.

        `rough` stops at 0.3 mm, which is plenty for looking up a height.
        """
        x, y = (a * lon + b * lat + c for a, b, c in self._planes)
        for _ in range(self._look_ups - rough):
            east, north = self._shifts(x, y)
            x, y = lon - east * _ARC_SECOND, lat - north * _ARC_SECOND
        return Degrees(x, y)

    def of_one(self, lon: float, lat: float, source: Datum) -> tuple[float, float]:
        """One position in the other datum, roughly if that is MGI. Only for a single grid."""
        (grid,) = self._grids
        if source == Datum.MGI:
            east, north = grid.sample_one(lon, lat)
            return lon + east / 3600, lat + north / 3600
        (a, b, c), (d, e, f) = self._planes
        east, north = grid.sample_one(a * lon + b * lat + c, d * lon + e * lat + f)
        return lon - east / 3600, lat - north / 3600

    def _shifts(self, lon: Floats, lat: Floats) -> list[Floats]:
        if len(self._grids) == 1:
            return self._grids[0].sample(lon, lat)
        shifts = np.full((2, len(lon)), np.nan, np.float32)
        for grid in self._grids:
            open_points = np.flatnonzero(np.isnan(shifts[0]) & grid.spans(lon, lat))
            if open_points.size:
                shifts[:, open_points] = grid.sample(lon[open_points], lat[open_points])
        return list(shifts)


@lru_cache(maxsize=4)
def fit_planes(grids: tuple[Grid, ...]) -> list[list[float]]:
    """MGI longitude and latitude, each as a · lon + b · lat + c of the ETRS89 position."""
    pairs = [nodes_with_a_shift(grid, most=2000) for grid in grids]
    mgi, etrs89 = (np.concatenate(parts, axis=1) for parts in zip(*pairs))
    design = np.column_stack([*etrs89, np.ones(mgi.shape[1])])
    return np.linalg.lstsq(design, mgi.T, rcond=None)[0].T.tolist()


def nodes_with_a_shift(grid: Grid, most: int) -> tuple[Floats, Floats]:
    """Spread evenly: their longitudes and latitudes in MGI, and the same in ETRS89."""
    known = np.flatnonzero(np.isfinite(grid.values[0]))
    row, column = np.divmod(known[:: 1 + known.size // (most + 1)], grid.frame.nx)
    mgi = np.array([grid.frame.x0 + column * grid.frame.dx, grid.frame.y0 + row * grid.frame.dy])
    return mgi, mgi + grid.values[:, row, column] / 3600


class SevenParameters:
    """By the Austria-wide Helmert set (EPSG:1619, position vector), good to about 1.5 m.

    It is applied on the Bessel ellipsoid, so that a position does not depend on its height.
    """

    TRANSLATION = (577.326, 90.129, 463.919)  # metres
    ROTATION = (5.137, 1.474, 5.297)  # arc seconds
    SCALE = 2.4232  # ppm

    def to_etrs89(self, lon: Floats, lat: Floats) -> Degrees:
        rx, ry, rz = np.radians(np.array(self.ROTATION) / 3600)
        matrix = (1 + self.SCALE * 1e-6) * np.array([[1, -rz, ry], [rz, 1, -rx], [-ry, rx, 1]])
        xyz = matrix @ ELLIPSOIDS[Datum.MGI].to_geocentric(lon, lat)
        xyz += np.array(self.TRANSLATION)[:, None]
        lon, lat, _ = ELLIPSOIDS[Datum.ETRS89].to_geographic(xyz)
        return Degrees(lon, lat)

    @np.errstate(invalid="ignore")
    def to_mgi(self, lon: Floats, lat: Floats, rough: bool = False) -> Degrees:
        """The inverse, by iteration. `rough` stops at about 2 cm."""
        x, y = lon, lat
        for _ in range(1 if rough else 3):
            there_x, there_y = self.to_etrs89(x, y)
            x, y = x + (lon - there_x), y + (lat - there_y)
        return Degrees(x, y)
