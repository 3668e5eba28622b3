"""A user's own NTv2 from MGI to ETRS89, such as a Kataster-Grid, with all its sub-grids."""

from __future__ import annotations

import os
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from ..base.errors import HoehengridError, unreadable
from ..base.gdal_access import checked, open_raster
from ..base.language import number, tr
from ..base.writing.fingerprint import sha256_of
from ..geodesy import smooth
from ..geodesy.arrays import Floats
from ..geodesy.austria import rough_distance, roughly_inside
from ..geodesy.catalog import GIS_GRID
from ..geodesy.datum_shift import GridShift, SevenParameters, nodes_with_a_shift
from ..geodesy.grid import Grid
from .raster_reader import frame_of, shift_values

_FURTHEST = 10  # metres from the seven parameters; MGI's distortions reach 1.5 m, other datums 50
_RECORD, _HEADER = 16, 11 * 16  # bytes


@dataclass(frozen=True)
class OwnShift:
    shift: GridShift
    path: Path
    sha256: str
    parts: int


def read_own_shift(file: os.PathLike[str] | str) -> OwnShift:
    path = Path(file).absolute()
    try:
        status = path.stat()
        return _read(path, status.st_size, status.st_mtime_ns)
    except OSError as error:
        raise unreadable(path, error) from error


@lru_cache(maxsize=2)
def _read(path: Path, size: int, _modified: int) -> OwnShift:
    with path.open("rb") as file:
        if file.read(8) != b"NUM_OREC":
            raise HoehengridError(tr("{path} is no NTv2 file. Choose a .gsb file.", path=path))
    first = open_raster(path, ["NTv2"])
    # The driver counts them from 0, so GetSubDatasets would miss the first.
    names = [it for key, it in first.GetMetadata("SUBDATASETS").items() if key.endswith("_NAME")]
    if (unit := (first.GetMetadataItem("GS_TYPE") or "").strip()).upper() != "SECONDS":
        text = tr("{path} has its shifts in {unit}. Save it with seconds.", path=path, unit=unit)
        raise HoehengridError(text)
    parts = [open_raster(name, ["NTv2"]) for name in names] or [first]
    if size < _HEADER + sum(_HEADER + _RECORD * it.RasterXSize * it.RasterYSize for it in parts):
        raise unreadable(path, tr("the file is cut short"))
    with checked(path):
        with_cells = (it for it in parts if min(it.RasterXSize, it.RasterYSize) > 1)
        grids = [Grid(GIS_GRID, frame_of(it), shift_values(it)) for it in with_cells]
    grids.sort(key=lambda grid: grid.frame.dx * grid.frame.dy)
    _check_datums(path, grids)
    return OwnShift(GridShift(*grids, steep=True), path, sha256_of(path), len(grids))


def _misses(grid: Grid) -> Floats:
    """How far each node in Austria lies from the seven parameters, in metres."""
    mgi, etrs89 = nodes_with_a_shift(grid, most=grid.node_count)
    inside = roughly_inside(mgi[0], mgi[1])
    if not inside.any():
        return np.empty(0)
    lon, lat = smooth.at_points(SevenParameters().to_etrs89, mgi[0, inside], mgi[1, inside], 1e-6)
    return rough_distance(etrs89[0, inside], etrs89[1, inside], lon, lat)


def _check_datums(path: Path, grids: list[Grid]) -> None:
    """By the values. The header cannot tell MGI from Germany's DHDN, which is on Bessel too."""
    misses = [float(metres.max()) for metres in map(_misses, grids) if metres.size]
    if not misses:
        text = tr("{path} has no shifts in Austria. Choose a grid from MGI to ETRS89.")
        raise HoehengridError(text.format(path=path))
    if max(misses) > _FURTHEST:
        raise HoehengridError(
            tr(
                "{path} does not lead from MGI to ETRS89: its shifts are up to {metres} m from "
                "those of the seven parameters. Check its direction and its datums; if they are "
                "right, get a new copy.",
                path=path,
                metres=number(max(misses), 0),
            )
        )
