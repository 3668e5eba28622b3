"""Bilinear and bicubic surfaces over regular nodes.

A surface keeps a table of polynomial coefficients, one row a cell, so that a look-up is
one `take`. A cell with a missing corner holds NaN, and so does a ring around the table,
where all positions beyond the nodes end up.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .arrays import Floats, Integers

_CATMULL_ROM = np.array([[0, 2, 0, 0], [-1, 0, 1, 0], [2, -5, 4, -1], [-1, 3, -3, 1]]) / 2


@dataclass(frozen=True)
class Frame:
    """Where the nodes are: the first one, the steps to the next, and how many."""

    x0: float
    y0: float
    dx: float
    dy: float
    nx: int
    ny: int

    def nodes(self) -> tuple[Floats, Floats]:
        """x and y of every node, each of shape (ny, nx)."""
        x, y = np.meshgrid(
            self.x0 + self.dx * np.arange(self.nx), self.y0 + self.dy * np.arange(self.ny)
        )
        return x, y

    def cells(self, x: Floats, y: Floats) -> tuple[Integers, Floats, Floats]:
        """The row in a ringed table of (ny + 1) × (nx + 1) cells, and the fractions within."""
        column, u = _split(x, self.x0, self.dx, self.nx)
        row, v = _split(y, self.y0, self.dy, self.ny)
        row *= self.nx + 1
        row += column
        return row.astype(np.intp), u, v

    def cell(self, x: float, y: float) -> tuple[int, float, float]:
        """As `cells`, for one position. Beyond the nodes, and for NaN, it is a cell of the ring."""
        u, v = (x - self.x0) / self.dx + 1, (y - self.y0) / self.dy + 1
        if not (0 < u < self.nx and 0 < v < self.ny):
            return 0, 0.0, 0.0
        column, row = int(u), int(v)
        return row * (self.nx + 1) + column, u - column, v - row


def _split(position: Floats, origin: float, step: float, count: int) -> tuple[Floats, Floats]:
    scaled = position - (origin - step)
    scaled *= 1 / step
    scaled.clip(0, count, out=scaled)
    whole = np.floor(scaled)
    scaled -= whole
    return whole, scaled


def _ringed(cells: Floats) -> Floats:
    """(ny − 1, nx − 1, n) coefficients as the rows of a table with a ring of NaN."""
    ring = np.pad(cells, ((1, 1), (1, 1), (0, 0)), constant_values=np.nan)
    return np.ascontiguousarray(ring.reshape(-1, cells.shape[-1]))


def bilinear_cells(nodes: Floats) -> Floats:
    """Nodes of shape (components, ny, nx) to coefficients of (ny − 1, nx − 1, 4 · components)."""
    components, ny, nx = nodes.shape
    cells = np.empty((ny - 1, nx - 1, components, 4), nodes.dtype)
    for index, f in enumerate(nodes):
        for at, term in enumerate(bilinear_terms(f[:-1, :-1], f[:-1, 1:], f[1:, :-1], f[1:, 1:])):
            cells[:, :, index, at] = term
    return cells.reshape(ny - 1, nx - 1, -1)


def bilinear_terms(f00: Floats, f10: Floats, f01: Floats, f11: Floats) -> list[Floats]:
    """From the corners of cells to a, b, c and d in f = a + b·u + c·v + d·u·v."""
    along = f10 - f00
    return [f00, along, f01 - f00, (f11 - f01) - along]


def bilinear_values(terms: Sequence[Floats] | Floats, u: Floats, v: Floats) -> list[Floats]:
    """Each four of `terms` give a component."""
    u, v = u.astype(terms[0].dtype, copy=False), v.astype(terms[0].dtype, copy=False)
    values = []
    for first in range(0, len(terms), 4):
        a, b, c, d = terms[first : first + 4]
        value = d * u
        value += c
        value *= v
        value += b * u
        value += a
        values.append(value)
    return values


class Bilinear:
    """For nodes of shape (components, ny, nx).

    `fill` of shape (ny − 1, nx − 1) is added to each cell's constant term: NaN blanks the cell.
    """

    def __init__(self, frame: Frame, nodes: Floats, fill: Floats) -> None:
        cells = bilinear_cells(nodes)
        cells[..., ::4] += fill[..., None]
        self._frame, self._table = frame, _ringed(cells)

    @np.errstate(invalid="ignore", over="ignore")
    def __call__(self, x: Floats, y: Floats) -> list[Floats]:
        cell, u, v = self._frame.cells(x, y)
        return bilinear_values(self._table.take(cell, axis=0, mode="clip").T, u, v)


class Bicubic:
    """The Catmull-Rom surface through nodes of shape (ny, nx). It covers what Bilinear covers.

    Where a cell's 4 × 4 neighbourhood is incomplete, the missing nodes are extrapolated once for
    the whole grid. All cells then share the same nodes, so the surface has no step.
    """

    def __init__(self, frame: Frame, nodes: Floats) -> None:
        self._frame = frame
        extended = np.pad(nodes.astype(float), 1, constant_values=np.nan)
        windows = sliding_window_view(extrapolate(extrapolate(extended)), (4, 4))
        cells = (_CATMULL_ROM @ windows @ _CATMULL_ROM.T).reshape(*windows.shape[:2], 16)
        cells[np.isnan(sliding_window_view(nodes, (2, 2))).any(axis=(2, 3))] = np.nan
        self._table = _ringed(cells)

    @np.errstate(invalid="ignore", over="ignore")
    def __call__(self, x: Floats, y: Floats) -> list[Floats]:
        cell, u, v = self._frame.cells(x, y)
        terms = self._table.take(cell, axis=0, mode="clip").T
        value = np.zeros(())
        for first in (12, 8, 4, 0):
            a, b, c, d = terms[first : first + 4]
            value = value * v + (((d * u + c) * u + b) * u + a)
        return [value]

    def at_one(self, x: float, y: float) -> list[float]:
        cell, u, v = self._frame.cell(x, y)
        terms, value = self._table[cell].tolist(), 0.0
        for first in (12, 8, 4, 0):
            a, b, c, d = terms[first : first + 4]
            value = value * v + (((d * u + c) * u + b) * u + a)
        return [value]


def extrapolate(nodes: Floats) -> Floats:
    """Fill missing nodes next to known ones: linearly, averaged over the sides that allow it."""
    wide = np.pad(nodes, 2, constant_values=np.nan)
    guesses = np.array(
        [
            (2 * np.roll(wide, side, axis) - np.roll(wide, 2 * side, axis))[2:-2, 2:-2]
            for axis in (0, 1)
            for side in (-1, 1)
        ]
    )
    with np.errstate(invalid="ignore"):
        mean = np.nansum(guesses, axis=0) / np.isfinite(guesses).sum(axis=0)
    return np.where(np.isnan(nodes), mean, nodes)
