"""A grid, and the look-up in it."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from .arrays import Flags, Floats, Integers
from .blocks import BlockBilinear, ReadNodes
from .catalog import SHIFT_GRIDS, GridKind
from .interpolation import Bicubic, Frame

# BEV prints node positions to seven decimals. A node on the rim, typed in that way, has a value.
_RIM = 1e-7


class Grid:
    """`nodes` are the `values`, or a function that reads some of them when they are needed.

    A height grid has one component, in metres. A shift grid has two: MGI to ETRS89 in
    longitude (positive east) and latitude, in arc seconds.
    """

    def __init__(self, kind: GridKind, frame: Frame, nodes: Floats | ReadNodes) -> None:
        self.kind, self.frame = kind, frame
        self._read = nodes if callable(nodes) else lambda rows, columns: nodes[:, rows, columns]
        self.is_published = callable(nodes)  # only such a file is known well enough to wait
        self._bilinear = BlockBilinear(frame, 2 if kind in SHIFT_GRIDS else 1, self._read)

    @cached_property
    def values(self) -> Floats:
        """float32 of shape (components, ny, nx), south row first, NaN for no value."""
        return self._read(slice(0, self.frame.ny), slice(0, self.frame.nx))

    @cached_property
    def node_count(self) -> int:
        return int(np.isfinite(self.values[0]).sum())

    @cached_property
    def _bicubic(self) -> Bicubic:
        return Bicubic(self.frame, self.values[0])

    def sample(self, lon: Floats, lat: Floats, bicubic: bool = False) -> list[Floats]:
        """The components at positions in the kind's datum; NaN unless a whole cell is there."""
        surface = self._bicubic if bicubic else self._bilinear
        values = surface(lon, lat)
        rim = self._on_a_grid_line(lon, lat, np.flatnonzero(np.isnan(values[0])))
        if rim.size:
            for east, north in ((_RIM, _RIM), (-_RIM, _RIM), (_RIM, -_RIM), (-_RIM, -_RIM)):
                for value, nudged in zip(values, surface(lon[rim] + east, lat[rim] + north)):
                    value[rim] = np.fmax(value[rim], nudged)
        return values

    def sample_one(self, lon: float, lat: float, bicubic: bool = False) -> list[float]:
        """As `sample`, for one position."""
        values = (self._bicubic if bicubic else self._bilinear).at_one(lon, lat)
        if math.isnan(values[0]):
            frame = self.frame
            across, up = (lon - frame.x0 + _RIM) % frame.dx, (lat - frame.y0 + _RIM) % frame.dy
            if min(across, up) < 2 * _RIM:
                return [
                    float(it[0]) for it in self.sample(np.array([lon]), np.array([lat]), bicubic)
                ]
        return values

    def spans(self, lon: Floats, lat: Floats) -> Flags:
        """Whether positions lie between the outermost nodes."""
        frame = self.frame
        east, north = frame.x0 + (frame.nx - 1) * frame.dx, frame.y0 + (frame.ny - 1) * frame.dy
        across = (lon >= frame.x0 - _RIM) & (lon <= east + _RIM)
        return across & (lat >= frame.y0 - _RIM) & (lat <= north + _RIM)

    def _on_a_grid_line(self, lon: Floats, lat: Floats, candidates: Integers) -> Integers:
        if not candidates.size:
            return candidates
        frame = self.frame
        with np.errstate(invalid="ignore", over="ignore"):
            u = (lon[candidates] - frame.x0) / frame.dx
            v = (lat[candidates] - frame.y0) / frame.dy
            near = (abs(u - u.round()) < _RIM / frame.dx) | (abs(v - v.round()) < _RIM / frame.dy)
        return candidates[near]
