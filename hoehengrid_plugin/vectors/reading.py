"""Reads the layers of a vector file through OGR."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from ..base.gdal_access import checked, close, gdal, must, ogr, thread_options

_AT_ONCE = 512


@contextmanager
def opened_layers(path: Path) -> Iterator[Any]:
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


def features_of(path: Path, layer: Any) -> Iterator[Any]:
    layer.ResetReading()
    features = iter(layer.GetNextFeature, None)
    while True:
        with checked(path):
            batch = list(islice(features, _AT_ONCE))
        if not batch:
            return
        yield from batch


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
