"""PROJ's copies of BEV's grids. Their checksum vouches for them, so they are read only in part."""

from __future__ import annotations

import hashlib
import os
import weakref
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ..base.gdal_access import checked, gdal, open_raster
from ..geodesy.arrays import Floats
from ..geodesy.catalog import BEV_GRIDS, SHIFT_GRIDS, GridKind
from ..geodesy.grid import Grid
from ..geodesy.interpolation import Frame
from ..geodesy.pixels import Window
from .raster_reader import band_values, frame_of, shift_values

_BY_SIZE = {kind.file_size: kind for kind in BEV_GRIDS}
_PIECE_BYTES = 65_536
_TILE = 256  # nodes each way, as the files are compressed
_KEPT_TILES = 32  # two rows of the widest grid


def read_published(path: Path) -> Grid | None:
    """None for any other file."""
    kind = _BY_SIZE.get(path.stat().st_size)
    if kind is None:
        return None
    file = _InMemory(kind, path)
    return Grid(kind, file.frame, file.read) if file.sha256 == kind.sha256 else None


class _InMemory:
    """The very bytes that were checked. The file itself stays closed, and may be replaced.

    No dataset stays open either: QGIS would close it at its end, and Python once more.
    """

    def __init__(self, kind: GridKind, path: Path) -> None:
        self._kind, self._path = kind, path
        self._name = f"/vsimem/hoehengrid-{os.urandom(8).hex()}.tif"
        # Not at exit: by then, QGIS has taken GDAL down.
        release = weakref.finalize(self, gdal.Unlink, self._name)
        release.atexit = False  # type: ignore[misc]
        self.sha256 = _copied(path, self._name, kind.file_size)
        self._tile = lru_cache(_KEPT_TILES)(self._decoded)

    @cached_property
    def frame(self) -> Frame:
        return frame_of(self._opened())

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


def _copied(path: Path, name: str, size: int) -> str:
    """In small pieces, so that the bytes are in memory only once. Gives their checksum."""
    digest, copy = hashlib.sha256(), gdal.VSIFOpenL(name, "wb")
    try:
        gdal.VSIFTruncateL(copy, size)
        with path.open("rb") as file:
            while piece := file.read(_PIECE_BYTES):
                digest.update(piece)
                gdal.VSIFWriteL(piece, 1, len(piece), copy)
    finally:
        gdal.VSIFCloseL(copy)
    return digest.hexdigest()


def _in_tiles(start: int, stop: int) -> list[tuple[int, slice]]:
    """Where each tile along an axis begins, and which part of it is wanted."""
    firsts = range(start - start % _TILE, stop, _TILE)
    return [(it, slice(max(start - it, 0), min(stop - it, _TILE))) for it in firsts]
