"""From the numbers in a raster to metres, with NaN wherever the file has no height."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..base.errors import unreadable
from ..base.feedback import Feedback
from ..base.gdal_access import gdal, must
from ..base.language import tr
from ..declared.height_check import InputHeights
from ..geodesy.arrays import Flags, Floats
from ..geodesy.catalog import Range
from ..geodesy.pixels import Window

LOWEST, HIGHEST = -500, 9000  # metres; anything beyond is an undeclared NoData or another unit
_MANY_ZEROS, _LARGE_SHARE = 1000, 0.01


class Cells:
    """It keeps the range of all that it has read. `voids` are further ranges of NoData."""

    def __init__(self, input_heights: InputHeights, voids: Sequence[Range]) -> None:
        self._input_heights, self._voids = input_heights, voids
        self.lowest, self.highest = math.inf, -math.inf
        self.implausible = 0
        self._count = self._zeros = 0

    def read(self, dataset: Any, band: Any, window: Window) -> Floats:
        """Inside `reading`."""
        stored = band.ReadAsArray(*window)
        must(stored is not None)
        scale, offset = band.GetScale() or 1, band.GetOffset() or 0
        with np.errstate(over="ignore", invalid="ignore"):
            void = _declared_voids(dataset, band, window, stored)
            if self._input_heights.placeholders.own:
                void |= self._input_heights.placeholders.own_among(stored.astype(float))
            factor = scale * self._input_heights.metres_per_unit
            if self._input_heights.placeholders.usual and factor != 1 and not offset:
                hidden = _hidden_by_scaling(stored) & ~void
                self.implausible += int(np.count_nonzero(hidden))
                void |= hidden
            heights: Floats = stored
            if stored.dtype.kind != "f" or stored.itemsize < 4 or (scale, offset) != (1, 0):
                heights = stored.astype(float) * scale + offset
            for low, high in self._voids:
                void |= (heights >= heights.dtype.type(low)) & (heights <= heights.dtype.type(high))
            if self._input_heights.metres_per_unit != 1:
                heights = heights.astype(float) * self._input_heights.metres_per_unit
        if void.any():
            heights[void] = np.nan
        self._watch(heights)
        return heights

    def _watch(self, heights: Floats) -> None:
        placeholders = self._input_heights.placeholders
        low, high = _range(heights)
        if placeholders.usual and (low < LOWEST or high > HIGHEST):
            odd = (heights < LOWEST) | (heights > HIGHEST)
            self.implausible += int(odd.sum())
            heights[odd] = np.nan
            low, high = _range(heights)
        if placeholders.usual and placeholders.zero and low <= 0:
            self._zeros += int(np.count_nonzero(heights == 0))
        self._count += heights.size
        self.lowest, self.highest = min(self.lowest, low), max(self.highest, high)

    def log(self, path: str, feedback: Feedback) -> None:
        if self.implausible:
            feedback.warn(about_implausible(path))
        if self._zeros and self._zeros >= min(_MANY_ZEROS, _LARGE_SHARE * self._count):
            text = tr(
                "{path} has many cells of exactly 0, which were taken as heights: {count}. If they "
                "are voids, set <NODATA> to 0.",
                path=path,
                count=self._zeros,
            )
            feedback.warn(text)


def about_implausible(path: str) -> str:
    return tr(
        "{path} has values below {low} m or above {high} m, which are taken as NoData. Check its "
        "NoData value, scale and unit.",
        path=path,
        low=LOWEST,
        high=HIGHEST,
    )


def _hidden_by_scaling(stored: Floats) -> Flags:
    """Placeholders that would look like heights, as 32767 decimetres do."""
    found = (stored == -9999) | (stored == -32768)
    if stored.dtype.kind in "iu" and stored.itemsize == 2:
        found |= stored == np.iinfo(stored.dtype.name).max
    return found


def _range(heights: Floats) -> Range:
    return Range(float(np.fmin.reduce(heights, None)), float(np.fmax.reduce(heights, None)))


def _declared_voids(dataset: Any, band: Any, window: Window, stored: Floats) -> Flags:
    nodata = band.GetNoDataValue()
    nodata = np.nan if nodata is None else nodata
    # In the band's own precision: as Float64, 1.70141e38 would match no Float32 cell.
    void: Flags = stored == (stored.dtype.type(nodata) if stored.dtype.kind == "f" else nodata)
    masks = []
    if not band.GetMaskFlags() & (gdal.GMF_ALL_VALID | gdal.GMF_NODATA):
        masks.append(band.GetMaskBand())
    # GDAL makes no mask of an alpha band of floats, which `gdalwarp -dstalpha` writes.
    last = dataset.GetRasterBand(dataset.RasterCount)
    if last.GetColorInterpretation() == gdal.GCI_AlphaBand and last.GetBand() != band.GetBand():
        masks.append(last)
    for mask in masks:
        void |= mask.ReadAsArray(*window) == 0
    return void


def refuse_cut_off(dataset: Any) -> None:
    """GDAL reads the missing end of an ENVI file as zeros."""
    header, path = dataset.GetMetadata("ENVI") or {}, dataset.GetDescription()
    if dataset.GetDriver().ShortName != "ENVI" or header.get("file_compression", "0") != "0":
        return
    cell_bytes = gdal.GetDataTypeSize(dataset.GetRasterBand(1).DataType) // 8
    cells = dataset.RasterXSize * dataset.RasterYSize * dataset.RasterCount
    wanted = int(header.get("header_offset", 0)) + cells * cell_bytes
    if os.path.isfile(path) and os.path.getsize(path) < wanted:
        raise unreadable(path, tr("the file is cut short"))
