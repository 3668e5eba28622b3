"""The bilinear surface of a grid, prepared block by block, and only where it is asked for."""

from __future__ import annotations

import threading
from collections.abc import Callable

import numpy as np

from .arrays import Floats, Integers
from .interpolation import Frame, bilinear_cells, bilinear_terms, bilinear_values

# The nodes in some rows and columns: float32 of shape (components, rows, columns).
ReadNodes = Callable[[slice, slice], Floats]

_BLOCK = 64  # cells each way
_MAX_TABLE_NODES = 2_000_000  # GIS-Grid 2021 has more; its table would take 260 MB


class BlockBilinear:
    """Any thread may ask. It covers a ring of cells around the nodes too, which hold NaN.

    A block is marked as ready only when it is whole. The memory of the others is never touched,
    so the system does not provide it.
    """

    def __init__(self, frame: Frame, components: int, read: ReadNodes) -> None:
        self._frame, self._components, self._read = frame, components, read
        self._width = frame.nx + 1  # in cells
        self._ready = np.zeros((frame.ny // _BLOCK + 1, frame.nx // _BLOCK + 1), bool)
        self._is_whole = False
        self._lock = threading.Lock()
        self._has_table = frame.nx * frame.ny <= _MAX_TABLE_NODES
        # A row for each cell: its coefficients, or else the values at its south-west corner.
        # The corners of the last cells lie one row and one cell further.
        per_cell = components * (4 if self._has_table else 1)
        self._rows = np.empty(((frame.ny + 2) * self._width + 1, per_cell), np.float32)
        self._rows[(frame.ny + 1) * self._width :] = np.nan

    @np.errstate(invalid="ignore", over="ignore")
    def __call__(self, x: Floats, y: Floats) -> list[Floats]:
        cell, u, v = self._frame.cells(x, y)
        if not self._is_whole:
            self._prepare(cell)
        return bilinear_values(self._terms(cell), u, v)

    def at_one(self, x: float, y: float) -> list[float]:
        """In plain Python, which for one position is far quicker than numpy."""
        cell, u, v = self._frame.cell(x, y)
        row, column = divmod(cell, self._width)
        if not self._ready[row // _BLOCK, column // _BLOCK]:
            self._prepare(np.array([cell]))
        terms = self._rows[cell] if self._has_table else np.ravel(self._terms(np.array([cell])))
        a, b, c, d, *second = terms.tolist()
        values = [(d * u + c) * v + b * u + a]
        if second:
            a, b, c, d = second
            values.append((d * u + c) * v + b * u + a)
        return values

    def _terms(self, cell: Integers) -> list[Floats]:
        if self._has_table:
            return list(self._rows.take(cell, axis=0, mode="clip").T)
        steps = (0, 1, self._width, self._width + 1)
        corners = (self._rows[step:].take(cell, axis=0, mode="clip") for step in steps)
        terms = bilinear_terms(*corners)
        return [term[:, index] for index in range(self._components) for term in terms]

    def _prepare(self, cell: Integers) -> None:
        """The blocks of these cells. Once most are wanted, the rest too, which ends the asking."""
        last = (self._frame.ny + 1) * self._width - 1
        row, column = np.divmod(cell.clip(0, last).astype(np.int32), np.int32(self._width))
        block = row // _BLOCK * self._ready.shape[1] + column // _BLOCK
        if self._ready.take(block).all():
            return
        with self._lock:
            wanted = self._ready.copy()
            wanted.put(block, True)
            wanted |= 3 * np.count_nonzero(wanted) > wanted.size
            for block_row, block_column in np.argwhere(wanted & ~self._ready).tolist():
                self._fill(block_row * _BLOCK, block_column * _BLOCK)
                self._ready[block_row, block_column] = True
            self._is_whole = bool(wanted.all())

    def _fill(self, row: int, column: int) -> None:
        """The block that begins at this cell. Where it overlaps another, it has the same values."""
        frame = self._frame
        height, width = min(_BLOCK, frame.ny + 1 - row), min(_BLOCK, self._width - column)
        corners = self._corners(row, column, height + 1, width + 1)
        filled = bilinear_cells(corners) if self._has_table else np.moveaxis(corners, 0, -1)
        # A corner east of the last cell falls on the first of the next row; both are NaN.
        for at, line in enumerate(filled):
            start = (row + at) * self._width + column
            self._rows[start : start + len(line)] = line

    def _corners(self, row: int, column: int, height: int, width: int) -> Floats:
        """With the ring, the corner (1, 1) is the first node."""
        corners = np.full((self._components, height, width), np.nan, np.float32)
        rows = slice(max(row - 1, 0), min(row - 1 + height, self._frame.ny))
        columns = slice(max(column - 1, 0), min(column - 1 + width, self._frame.nx))
        nodes = self._read(rows, columns)
        top, left = rows.start + 1 - row, columns.start + 1 - column
        corners[:, top : top + nodes.shape[1], left : left + nodes.shape[2]] = nodes
        return corners
