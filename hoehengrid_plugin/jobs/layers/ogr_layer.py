"""A layer as OGR reads it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from ...base.gdal_access import checked, ogr
from ...crs.horizontal import Crs, parse_crs
from ...declared.layer_declaration import LayerDeclaration
from ...declared.vector_files import stored_declaration, wkt_of
from ...geodesy.arrays import Coordinates
from ...points.layer_clues import DISTINCT_CELLS
from ...vectors.reading import features_of, wkb_of
from ..order import Order
from .reading import Feature, InputLayer

_LOOKED_AT = 1000  # features, where a layer's type does not say whether it has Z


class OgrLayer(InputLayer):
    def __init__(self, path: Path, dataset: Any, layer: Any, order: Order) -> None:
        self._path, self._dataset, self._layer = path, dataset, layer
        self._given_crs = parse_crs(order.options.crs) if order.options.crs else None
        geometries = (it.GetGeometryRef() for it in self.features(_LOOKED_AT))
        has_z = ogr.GT_HasZ(layer.GetGeomType()) or any(it and it.Is3D() for it in geometries)
        super().__init__([it.GetName() for it in layer.schema], bool(has_z), order.feedback)

    def crs(self) -> Crs:
        return replace(self._given_crs or parse_crs(wkt_of(self._layer)), vertical=None)

    def declaration(self) -> LayerDeclaration:
        with checked(self._path):
            stored = stored_declaration(self._path, self._dataset, self._layer)
        return stored._replace(given=self._given_crs.vertical if self._given_crs else None)

    def count(self) -> int:
        return int(self._layer.GetFeatureCount())

    def corners(self) -> Coordinates:
        return Coordinates(*np.reshape(self._layer.GetExtent(), (2, 2)))

    def features(self, limit: int | None = None) -> Iterator[Feature]:
        return islice(features_of(self._path, self._layer), limit)

    def wkb(self, feature: Feature) -> bytes:
        return wkb_of(feature)

    def value(self, feature: Feature, field: int) -> object:
        return feature.GetField(field)

    def label(self, feature: Feature) -> str:
        return f"#{feature.GetFID()}"

    def is_numeric(self, field: int) -> bool:
        kind = self._layer.GetLayerDefn().GetFieldDefn(field).GetType()
        return kind in (ogr.OFTInteger, ogr.OFTInteger64, ogr.OFTReal)

    def distinct(self, field: int) -> list[str]:
        found: set[str] = set()
        for feature in self.features():
            found.add(feature.GetFieldAsString(field))
            if len(found) == DISTINCT_CELLS:
                break
        return list(found)
