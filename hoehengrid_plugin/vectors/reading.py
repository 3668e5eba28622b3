"""Reads the layers of a vector file through OGR."""

from __future__ import annotations

import os
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from ..base.errors import fewer_than_stated, partly_read
from ..base.gdal_access import checked, close, gdal, must, ogr, reading, thread_options
from ..base.language import tr
from ..base.writing.companions import content_files
from .formats import vector_format

_AT_ONCE = 512
_DBF_HEADER = struct.Struct("<4xIHH")  # the count of records, where they start, and their size


@contextmanager
def opened_layers(path: Path | str) -> Iterator[Any]:
    with checked(path), thread_options(GPX_ELE_AS_25D="YES"):  # as QGIS has it
        dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR)
        must(dataset is not None)
    try:
        yield dataset
    finally:
        close(dataset)


def layers_of(dataset: Any) -> list[Any]:
    """GDAL shows five layers in every GPX file, whatever it holds."""
    layers = list(map(dataset.GetLayer, range(dataset.GetLayerCount())))
    if dataset.GetDriver().ShortName == "GPX":
        return [layer for layer in layers if layer.GetFeatureCount()]
    return layers


def features_of(path: Path | str, layer: Any) -> Iterator[Any]:
    """All of them, or an error."""
    layer.ResetReading()
    features, count = iter(layer.GetNextFeature, None), 0
    while True:
        with reading(path):
            batch = list(islice(features, _AT_ONCE))
        if not batch:
            break
        count += len(batch)
        yield from batch
    with reading(path):
        is_doubtful = count < layer.GetFeatureCount(force=0) or not layer.schema
    if is_doubtful:
        refuse_cut_short(path, layer.GetName())


def refuse_cut_short(path: Path | str, name: str | int) -> None:
    """A second look at the whole layer, which may take a pass over it."""
    with opened_layers(path) as dataset, reading(path):
        layer = dataset.GetLayer(name)
        if layer is None or not vector_format(dataset.GetDriver().ShortName).count_in_header:
            return
        if not layer.schema and _has_a_cut_table(Path(path)):
            raise partly_read(path, tr("the file is cut short") + ": .dbf")
        stated = layer.GetFeatureCount()
        layer.SetAttributeFilter("1 = 1")  # so that it has to count by reading
        readable = layer.GetFeatureCount()
        stated -= _deleted_records(dataset, layer) if readable < stated else 0
    if readable < stated:
        raise fewer_than_stated(path, readable, stated)


def _has_a_cut_table(path: Path) -> bool:
    """Of a shapefile. Cut within its header, GDAL passes the .dbf over in silence."""
    for table in (it for it in content_files(path) if it.suffix.lower() == ".dbf"):
        with table.open("rb") as file:
            header = file.read(_DBF_HEADER.size)
        return (
            len(header) < _DBF_HEADER.size or table.stat().st_size < _DBF_HEADER.unpack(header)[1]
        )
    return False


def _deleted_records(dataset: Any, layer: Any) -> int:
    """A shapefile counts them until it is packed. GDAL does not tell them from missing ones."""
    own = f"{layer.GetName()}.dbf".lower()
    table = next((it for it in dataset.GetFileList() if Path(it).name.lower() == own), None)
    file = gdal.VSIFOpenL(table, "rb") if table else None
    if file is None:
        return 0
    try:
        count, start, size = _DBF_HEADER.unpack(gdal.VSIFReadL(1, _DBF_HEADER.size, file))
        gdal.VSIFSeekL(file, start, os.SEEK_SET)
        parts = range(0, count, _AT_ONCE)
        records = (gdal.VSIFReadL(size, min(_AT_ONCE, count - at), file) or b"" for at in parts)
        return sum(part[::size].count(b"*") for part in records)
    finally:
        gdal.VSIFCloseL(file)


def wkb_of(feature: Any) -> bytes:
    """Empty for no geometry."""
    geometry = feature.GetGeometryRef()
    return bytes(geometry.ExportToIsoWkb(ogr.wkbNDR)) if geometry else b""


def has_only_points(path: Path) -> bool:
    with opened_layers(path) as dataset:
        features = (it for layer in layers_of(dataset) for it in features_of(path, layer))
        return not any(
            it.GetGeometryRef() and it.GetGeometryRef().GetDimension() for it in features
        )
