"""The nearest of many points, in metres, without comparing each with each."""

from __future__ import annotations

import math

import numpy as np

from .arrays import Array
from .austria import NORTH
from .catalog import Datum
from .ellipsoid import ELLIPSOIDS

_FIRST_RADIUS = 100.0
_PAIRS_AT_ONCE = 500_000
_TIE = 0.001  # metres
_ROW = 1 << 32


def _plane(lon: Array, lat: Array) -> Array:
    """Metres that never overstate a distance in Austria."""
    return 110_000 * np.array([lon * math.cos(math.radians(NORTH)), lat])


class Neighbours:
    """Points in MGI degrees. Those with NaN are never found."""

    def __init__(self, lon: Array, lat: Array) -> None:
        self._rows = np.flatnonzero(np.isfinite(lon + lat))
        self._plane = _plane(lon[self._rows], lat[self._rows])
        self._xyz = ELLIPSOIDS[Datum.MGI].to_geocentric(lon[self._rows], lat[self._rows])
        self._half_squares = (self._xyz**2).sum(axis=0) / 2
        self._buckets: dict[float, tuple[Array, Array]] = {}

    def closest(self, lon: float, lat: float, count: int) -> list[tuple[int, float]]:
        """Row and distance of the `count` points nearest to one position."""
        here = ELLIPSOIDS[Datum.MGI].to_geocentric(np.array([lon]), np.array([lat]))
        # In the order of the distances. `@` would wake BLAS's threads, which takes longer.
        rank = self._half_squares - np.einsum("i,ij", here[:, 0], self._xyz)
        few = np.argpartition(rank, count)[:count] if len(rank) > count else slice(None)
        distances = np.sqrt(((self._xyz[:, few] - here) ** 2).sum(axis=0))
        pairs = zip(self._rows[few].tolist(), distances.tolist())
        return sorted(pairs, key=lambda pair: pair[1])

    def nearest(self, lon: Array, lat: Array, limit: float) -> tuple[Array, Array]:
        """Pairs of a position's index and its nearest row within `limit`; several for a tie."""
        plane, xyz = _plane(lon, lat), ELLIPSOIDS[Datum.MGI].to_geocentric(lon, lat)
        pending = np.flatnonzero((abs(lon) <= 180) & (abs(lat) <= 90))
        found = [np.empty((2, 0), int)]
        settled = np.zeros(len(lon), bool)
        radius = _FIRST_RADIUS
        while pending.size and self._rows.size:
            starts, counts, order = self._candidates(plane[:, pending], radius)
            totals = counts.sum(axis=1)
            cuts = np.flatnonzero(np.diff(np.cumsum(totals) // _PAIRS_AT_ONCE)) + 1
            for part in np.split(np.arange(pending.size), cuts):
                each = counts[part].ravel()
                first = np.repeat(starts[part].ravel() - (np.cumsum(each) - each), each)
                points = order[first + np.arange(len(first))]
                asking = np.repeat(pending[part], totals[part])
                distance = np.sqrt(((xyz[:, asking] - self._xyz[:, points]) ** 2).sum(axis=0))
                least = np.full(len(lon), np.inf)
                np.minimum.at(least, asking, distance)
                best = (least[asking] <= min(radius, limit + _TIE)) & (
                    distance <= least[asking] + _TIE
                )
                found.append(np.array([asking[best], self._rows[points[best]]]))
                settled |= least <= radius
            pending = pending[~settled[pending]] if radius < limit else pending[:0]
            radius *= 3
        asking, rows = np.concatenate(found, axis=1)
        return asking, rows

    def _candidates(self, plane: Array, size: float) -> tuple[Array, Array, Array]:
        """For each position, three ranges in `order` that cover the 3 × 3 squares around it."""
        if size not in self._buckets:
            keys = _keys(self._plane, size)
            order = np.argsort(keys)
            self._buckets[size] = keys[order], order
        keys, order = self._buckets[size]
        middles = _keys(plane, size)[:, None] + np.array([-_ROW, 0, _ROW])
        starts = np.searchsorted(keys, middles - 1)
        return starts, np.searchsorted(keys, middles + 1, "right") - starts, order


def _keys(plane: Array, size: float) -> Array:
    column, row = np.floor(plane / size).astype(np.int64)
    return row * _ROW + column
