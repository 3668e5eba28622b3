"""The vertices of many geometries at once, found in their WKB.

Only coordinates are ever replaced, so curves stay curves and M values stay as they are.
"""

from __future__ import annotations

import struct
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ..geodesy.arrays import Floats, Integers

_POINT, _LINES, _RINGS = 1, (2, 8), (3, 17)  # all other types are collections of geometries
_POLYGON, _MULTIPOLYGON, POLYHEDRAL, TIN = 3, 6, 15, 16
_count_at = struct.Struct("=I").unpack_from


class _Type(NamedTuple):
    flat: int
    vertex_bytes: int
    has_z: bool


@cache
def _decode(code: int) -> _Type:
    dimensions, flat = divmod(code & 0xFFFF, 1000)
    has_z = dimensions in (1, 3) or code >= 0x80000000  # the latter is a 2.5D type
    return _Type(flat, 8 * (2 + has_z + (dimensions >= 2)), has_z)


def as_multipolygon(blob: bytes) -> bytes:
    """A polyhedral surface or a TIN differs from one only in the numbers of its types."""
    data = bytearray(blob)

    def retype(at: int, flat: int) -> None:
        (code,) = _count_at(data, at + 1)
        struct.pack_into("=I", data, at + 1, code - _decode(code).flat + flat)

    flat, size, _ = _decode(_count_at(data, 1)[0])
    if flat not in (POLYHEDRAL, TIN):
        return blob
    retype(0, _MULTIPOLYGON)
    at = 9
    for _face in range(_count_at(data, 5)[0]):
        retype(at, _POLYGON)
        (rings,) = _count_at(data, at + 5)
        at += 9
        for _ring in range(rings):
            at += 4 + size * _count_at(data, at)[0]
    return bytes(data)


class Vertices:
    """From WKB in this machine's byte order; empty bytes stand for no geometry.

    `x`, `y` and `z` (NaN in 2D) have one entry a vertex, and `owner` says whose it is.
    """

    def __init__(self, blobs: Sequence[bytes]) -> None:
        self._bounds = np.cumsum([0, *map(len, blobs)]).tolist()
        self._data = bytearray().join([*blobs, bytes(16)])
        # A float at every byte: coordinates in WKB are not aligned.
        self._floats: Floats = np.ndarray(len(self._data) - 7, float, self._data, strides=(1,))
        start, count, size, has_z = self._runs(blobs)
        run = np.repeat(np.arange(len(count)), count)
        at = start[run] + (np.arange(len(run)) - (np.cumsum(count) - count)[run]) * size[run]
        real = ~(np.isnan(self._floats[at]) & np.isnan(self._floats[at + 8]))  # not POINT EMPTY
        self._at = at[real]
        self.has_z = has_z[run[real]].astype(bool)
        self.owner = np.searchsorted(self._bounds, self._at, "right") - 1
        self.x, self.y = self._floats[self._at], self._floats[self._at + 8]
        self.z = np.where(self.has_z, self._floats[self._at + 16], np.nan)

    def single_points(self) -> Floats:
        """x, y and z with one entry a geometry; NaN unless it has exactly one vertex."""
        xyz = np.full((3, len(self._bounds) - 1), np.nan)
        xyz[:, self.owner] = self.x, self.y, self.z
        xyz[:, np.bincount(self.owner, minlength=xyz.shape[1]) > 1] = np.nan
        return xyz

    def level_points(self) -> Floats:
        """As `single_points`, but a geometry at one height, such as a contour, gives a vertex."""
        xyz = np.full((3, len(self._bounds) - 1), np.nan)
        xyz[:, self.owner] = self.x, self.y, self.z
        xyz[:, self.owner[abs(self.z - xyz[2, self.owner]) > 0]] = np.nan
        return xyz

    def replaced(self, x: Floats, y: Floats, z: Floats) -> list[bytes]:
        """The geometries with other coordinates."""
        self._floats[self._at], self._floats[self._at + 8] = x, y
        self._floats[self._at[self.has_z] + 16] = z[self.has_z]
        data = bytes(self._data)
        return [data[start:end] for start, end in zip(self._bounds, self._bounds[1:])]

    def _runs(self, blobs: Sequence[bytes]) -> Integers:
        """Start, count, vertex size and has_z of each run of vertices."""
        headers = {blob[:5] for blob in blobs}
        if len(headers) == 1 and blobs[0]:
            flat, size, has_z = _decode(_count_at(blobs[0], 1)[0])
            if flat == _POINT:  # the usual layer needs no walk
                starts = np.array(self._bounds[:-1]) + 5
                return np.array(np.broadcast_arrays(starts, 1, size, has_z))
        runs: list[tuple[int, int, int, bool]] = []
        at = 0
        while at < self._bounds[-1]:
            flat, size, has_z = _decode(_count_at(self._data, at + 1)[0])
            if flat == _POINT:
                runs.append((at + 5, 1, size, has_z))
                at += 5 + size
                continue
            # The members of a collection follow its count, each with a header of its own.
            lines = 1 if flat in _LINES else _count_at(self._data, at + 5)[0] * (flat in _RINGS)
            at += 5 if flat in _LINES else 9
            for _ in range(lines):
                (count,) = _count_at(self._data, at)
                runs.append((at + 4, count, size, has_z))
                at += 4 + count * size
        return np.array(runs, np.int64).reshape(-1, 4).T
