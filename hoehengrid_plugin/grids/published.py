"""PROJ's copies of BEV's grids. Their checksum vouches for them, so they are read only in part."""

from __future__ import annotations

import hashlib
import os
import weakref
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ..base.gdal_access import checked, gdal, open_raster
from ..geodesy.arrays import Floats
from ..geodesy.catalog import BEV_GRIDS, SHIFT_GRIDS, GridKind
from ..geodesy.grid import Grid
from ..geodesy.pixels import Window
from .raster_reader import band_values, frame_of, shift_values

_BY_SIZE = {kind.file_size: kind for kind in BEV_GRIDS}
_TILE = 256  # nodes each way, as the files are compressed
_KEPT_TILES = 32  # two rows of the widest grid


def read_published(path: Path) -> Grid | None:
    """None for any other file."""
    kind = _BY_SIZE.get(path.stat().st_size)
    content = path.read_bytes() if kind else b""
    if kind is None or hashlib.sha256(content).hexdigest() != kind.sha256:
        return None
    file = _InMemory(kind, path, content)
    return Grid(kind, file.frame, file.read)


class _InMemory:
    """The very bytes that were checked. The file itself stays closed, and may be replaced.

    No dataset stays open either: QGIS would close it at its end, and Python once more.
    """

    def __init__(self, kind: GridKind, path: Path, content: bytes) -> None:
        self._kind, self._path = kind, path
        self._name = f"/vsimem/hoehengrid-{os.urandom(8).hex()}.tif"
        gdal.FileFromMemBuffer(self._name, content)
        weakref.finalize(self, gdal.Unlink, self._name)
        self.frame = frame_of(self._opened())
        self._tile = lru_cache(_KEPT_TILES)(self._decoded)

    def read(self, rows: slice, columns: slice) -> Floats:
        """Rows count from the south, but the file's tiles from the north."""
        top, bottom = self.frame.ny - rows.stop, self.frame.ny - rows.start
        strips = []
        for row, part_of_rows in reversed(_in_tiles(top, bottom)):
            south_first = slice(-part_of_rows.stop, -part_of_rows.start or None)
            parts = _in_tiles(columns.start, columns.stop)
            strips.append([self._tile(row, column)[:, south_first, part] for column, part in parts])
        return np.block(strips)

    def _decoded(self, row: int, column: int) -> Floats:
        width, height = min(_TILE, self.frame.nx - column), min(_TILE, self.frame.ny - row)
        dataset, window = self._opened(), Window(column, row, width, height)
        with checked(self._path):
            if self._kind in SHIFT_GRIDS:
                return shift_values(dataset, window)
            return band_values(dataset, 1, window)[None]

    def _opened(self) -> Any:
        return open_raster(self._name, ["GTiff"])


def _in_tiles(start: int, stop: int) -> list[tuple[int, slice]]:
    """Where each tile along an axis begins, and which part of it is wanted."""
    firsts = range(start - start % _TILE, stop, _TILE)
    return [(it, slice(max(start - it, 0), min(stop - it, _TILE))) for it in firsts]
