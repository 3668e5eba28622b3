"""BEV's grids as GeoTIFF, BIL or NTv2. Spacing and values say which it is, never a tag."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import numpy as np

from ..base.errors import HoehengridError
from ..base.gdal_access import checked, open_raster
from ..base.language import tr
from ..geodesy import austria
from ..geodesy.arrays import Floats
from ..geodesy.catalog import BEV_GRIDS, SHIFT_GRIDS, GridKind
from ..geodesy.grid import Grid
from ..geodesy.interpolation import Frame
from ..geodesy.pixels import Window

SYNTHETIC_TAG = "HOEHENGRID_SYNTHETIC"  # on the made-up grids of tests and demonstrations
_NO_DATA_FROM = 9000  # −32768, 9999 and 1.70141e38, which as float64 would match no cell


def read_grid_raster(path: Path) -> tuple[Grid | None, bool]:
    """The grid, or None if the raster is none of BEV's; and whether it is synthetic."""
    dataset = open_raster(path, ["GTiff", "EHdr", "NTv2"])
    west, dx, shear_x, north, shear_y, dy = dataset.GetGeoTransform()
    nx, ny = dataset.RasterXSize, dataset.RasterYSize
    kinds = [
        kind
        for kind in BEV_GRIDS
        if has_spacing(kind, dx, dy) and (dataset.RasterCount >= 2) == (kind in SHIFT_GRIDS)
    ]
    inside = (  # which also bounds the size
        west >= austria.WEST
        and west + nx * dx <= austria.EAST
        and north <= austria.NORTH
        and north + ny * dy >= austria.SOUTH
    )
    if not kinds or not inside or shear_x or shear_y:
        return None, False
    with checked(path):
        values = shift_values(dataset) if kinds[0] in SHIFT_GRIDS else band_values(dataset, 1)[None]
    known = values[np.isfinite(values)]
    for kind in kinds:
        usual = kind.value_range
        if known.size and usual.low <= known.min() and known.max() <= usual.high:
            return Grid(kind, frame_of(dataset), values), bool(
                dataset.GetMetadataItem(SYNTHETIC_TAG)
            )
    raise HoehengridError(
        tr(
            "{path} has the spacing of one of BEV's grids, but not its values. Get a new copy.",
            path=path,
        )
    )


def frame_of(dataset: Any) -> Frame:
    west, dx, _, north, _, dy = dataset.GetGeoTransform()
    nx, ny = dataset.RasterXSize, dataset.RasterYSize
    return Frame(west + dx / 2, north + (ny - 0.5) * dy, dx, -dy, nx, ny)


def has_spacing(kind: GridKind, dx: float, dy: float) -> bool:
    pairs = zip((dx, -dy), kind.spacing)
    return all(math.isclose(found * 3600, wanted, rel_tol=1e-5) for found, wanted in pairs)


def band_values(dataset: Any, number: int, window: Window | None = None) -> Floats:
    """South row first, and NaN for no value."""
    band = dataset.GetRasterBand(number)
    stored = band.ReadAsArray(*window or ())
    if stored is None:
        raise RuntimeError(tr("the file is cut short"))
    values = (stored[::-1] * (band.GetScale() or 1) + (band.GetOffset() or 0)).astype(np.float32)
    values[(stored[::-1] == band.GetNoDataValue()) | ~(abs(values) < _NO_DATA_FROM)] = np.nan
    return values


def shift_values(dataset: Any, window: Window | None = None) -> Floats:
    north, east = band_values(dataset, 1, window), band_values(dataset, 2, window)
    ntv2 = dataset.GetDriver().ShortName == "NTv2"
    if ntv2 or dataset.GetRasterBand(2).GetMetadataItem("positive_value") == "west":
        east = -east
    # The GIS-Grid has no NoData: abroad it holds 0/0, or 0.000001 in the edition of 2010.
    known = (abs(east) > 1e-3) | (abs(north) > 1e-3)
    return np.where(known & np.isfinite(east + north), np.array([east, north]), np.float32("nan"))
