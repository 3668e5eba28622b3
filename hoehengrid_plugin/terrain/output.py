"""Writes a terrain model window by window."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..base.errors import HoehengridError
from ..base.feedback import Feedback
from ..base.gdal_access import checked, close_quietly, copy_as, gdal, must
from ..base.geopackage import refuse_other_tables
from ..base.language import tr
from ..base.provenance import Fact, sentences
from ..base.writing.draft import Draft
from ..base.writing.holds import patiently
from ..crs.horizontal import Crs, spatial_reference
from ..crs.vertical import with_heights
from ..declared.height_words import kind_in
from ..declared.lineage import Lineage
from ..declared.marks import lineage_text
from ..geodesy.arrays import Floats
from ..geodesy.heights import HeightSystem
from ..geodesy.pixels import Window
from ..rasters.check import ExpectedRaster
from ..rasters.placing import Placing
from .cells import HIGHEST, LOWEST
from .declared import HEIGHTS_TAG, LINEAGE_TAG
from .dem import Dem
from .formats import GEOTIFF, DemFormat, dem_format
from .pieces import Piece
from .storage import Storage

PROVENANCE_TAG = "HOEHENGRID_PROVENANCE"
_USUAL_NODATA = -9999.0
_TILE, _WINDOW_WIDTH = 256, 4096


def windows(width: int, height: int) -> list[Window]:
    """Whole tiles of the output, row by row."""
    return [
        Window(column, row, min(_WINDOW_WIDTH, width - column), min(_TILE, height - row))
        for row in range(0, height, _TILE)
        for column in range(0, width, _WINDOW_WIDTH)
    ]


def write_dem(
    draft: Draft,
    like: Dem,
    placing: Placing,
    crs: Crs,
    system: HeightSystem,
    lineage: Lineage | None,
    facts: Sequence[Fact],
    pieces: Iterable[Piece],
    feedback: Feedback,
) -> None:
    """NaN in `pieces` becomes NoData. Other formats, and a COG, are copied from a GeoTIFF."""
    form = dem_format(draft.target)
    refuse_other_tables(draft.target, raster=True)
    _check_rotation(draft.target, form, placing, feedback)
    dtype = like.dtype if form.float64 else np.float32
    if dtype != like.dtype:
        feedback.info(tr("This format holds only Float32, which rounds heights by up to 0.2 mm."))
    nodata = _nodata(like, form, dtype)
    stored = placing if form.mirrored else placing.north_up()
    storage = Storage.like(like.dataset, like.band)
    if form is not GEOTIFF:
        if storage.overviews:
            feedback.info(tr("The input's overviews are rebuilt only in a GeoTIFF."))
        storage = Storage(storage.compression, cog_block=0, overviews=[])
    is_copied = form is not GEOTIFF or bool(storage.cog_block)
    with draft.writing() as path:
        tiff = path.with_name(f"whole-{path.stem}.tif") if is_copied else path
        dataset = band = None
        try:
            with checked(path, writing=True):
                dataset = _create(tiff, storage, stored, dtype)
                band = dataset.GetRasterBand(1)
                band.SetNoDataValue(nodata)
                _describe(dataset, like, crs, system, lineage, facts)
            done = 0
            for piece in pieces:
                (column, row, width, height), heights = placing.moved_to(stored, piece.block)
                if (column + width, row + height) == (stored.width, stored.height):
                    corner = heights.copy()
                with checked(path, writing=True):
                    band.WriteArray(_filled(heights, dtype, nodata, piece.voids), column, row)
                    band.FlushCache()  # a small cache is a fast one, and compression starts at once
                done += heights.size
                feedback.progress(done / (stored.width * stored.height))
            with checked(path, writing=True):
                storage.build_overviews(dataset, feedback)
                dataset.FlushCache()
            if storage.cog_block:
                copy_as("COG", path, dataset, storage.cog_options(), feedback)
            elif is_copied:
                copy_as(form.driver, path, dataset, feedback=feedback)
        finally:
            del band
            close_quietly(dataset)
        if is_copied:
            patiently(Path.unlink, tiff)
    draft.confirm(ExpectedRaster(stored, crs.wkt, corner, nodata).read_back)


def _check_rotation(path: Path, form: DemFormat, placing: Placing, feedback: Feedback) -> None:
    if placing.geotransform.rotated and not form.rotated:
        raise HoehengridError(
            tr("{path}: this format cannot hold a rotated raster. Choose .tif.", path=path)
        )
    if placing.geotransform.rotated and form.driver == "EHdr":
        feedback.warn(tr("The rotation is only in the .aux.xml, which not every program reads."))


def _create(path: Path, storage: Storage, placing: Placing, dtype: Any) -> Any:
    kind = gdal.GDT_Float64 if dtype == np.float64 else gdal.GDT_Float32
    create = gdal.GetDriverByName("GTiff").Create
    dataset = create(str(path), placing.width, placing.height, 1, kind, storage.tiff_options())
    must(dataset is not None)
    dataset.SetGeoTransform(placing.geotransform)
    return dataset


def _nodata(like: Dem, form: DemFormat, dtype: Any) -> float:
    """The input's, if type and format can hold it."""
    if like.nodata is None or (math.isnan(like.nodata) and not form.nan_as_nodata):
        return _USUAL_NODATA
    if abs(like.nodata) > min(float(np.finfo(dtype).max), form.largest_nodata):
        return _USUAL_NODATA
    return float(dtype(like.nodata))


def _filled(heights: Floats, dtype: Any, nodata: float, voids: int) -> Floats:
    heights = heights.astype(dtype, copy=False)
    if LOWEST < nodata < HIGHEST:  # a true height must not turn into NoData
        heights[heights == nodata] = nodata + max(abs(nodata) * 1e-6, 1e-5)
    if voids and not math.isnan(nodata):
        heights[np.isnan(heights)] = nodata
    return heights


def _describe(
    dataset: Any,
    like: Dem,
    crs: Crs,
    system: HeightSystem,
    lineage: Lineage | None,
    facts: Sequence[Fact],
) -> None:
    # GeoTIFF has no reliable way to say “ellipsoidal”; there the tag alone says it.
    dataset.SetSpatialRef(
        with_heights(crs.wkt, system) if system.epsg else spatial_reference(crs.wkt)
    )
    metadata = dict(like.dataset.GetMetadata())
    history = [metadata[PROVENANCE_TAG]] if PROVENANCE_TAG in metadata else []
    metadata |= {HEIGHTS_TAG: system.key, PROVENANCE_TAG: "\n".join([*history, *sentences(facts)])}
    metadata.pop(LINEAGE_TAG, None)
    if lineage:
        metadata[LINEAGE_TAG] = lineage_text(lineage)
    dataset.SetMetadata(metadata)
    band = dataset.GetRasterBand(1)
    name = like.band.GetDescription()
    band.SetDescription(system.field if kind_in(name).kind else name)
    band.SetMetadata({k: v for k, v in like.band.GetMetadata().items() if "STATISTICS_" not in k})
    band.SetUnitType("metre")
