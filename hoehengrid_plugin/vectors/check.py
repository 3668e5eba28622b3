"""Opens a vector file again, to see that it is what was meant."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from ..base.errors import HoehengridError
from ..base.gdal_access import checked, gdal, ogr, quiet, thread_options
from ..base.language import tr
from ..base.writing.draft import other_count
from ..crs.check import in_degrees, other_crs
from ..crs.horizontal import spatial_reference
from .formats import VectorFormat
from .reading import layers_of, opened_layers

# MapInfo rounds to centimetres, and a step to WGS 84 moves degrees by some 100 m.
_METRES, _DEGREES, _DATUM_STEP_DEGREES = 0.05, 2e-6, 0.005
_FIRST_ROW_IS_HEADER = {"OGR_XLSX_HEADERS": "FORCE", "OGR_ODS_HEADERS": "FORCE"}
_PROBES = 20
Feature = TypeVar("Feature")  # of QGIS, or of OGR


@dataclass
class ExpectedLayer:
    """It grows while the layer is written."""

    form: VectorFormat
    wkt: str
    name: str = ""  # among several
    count: int = 0
    blank_rows: int = 0
    without_geometry: int = 0
    has_z: bool = False  # one of the probes
    faces: int | None = None  # counted only where a format may merge them
    probes: list[tuple[float, float]] = field(default_factory=list)  # within its features

    def add(self, features: Sequence[Feature], wkb_of: Callable[[Feature], bytes]) -> None:
        self.count += len(features)
        if self.form.drops_empty:
            self.without_geometry += sum(not wkb_of(it) for it in features)
        if self.faces is not None:
            self.faces += sum(_faces(_geometry_of(wkb_of(it))) for it in features)
        if self.form.geometry:
            geometries = (_geometry_of(wkb_of(it)) for it in reversed(features))
            if last := next((it for it in geometries if it and not it.IsEmpty()), None):
                self.has_z |= bool(last.Is3D())
                west, east, south, north = last.GetEnvelope()
                if math.isfinite(west + east + south + north):
                    self.probes[_PROBES:] = [((west + east) / 2, (south + north) / 2)]

    def read_back(self, path: Path) -> str:
        if not path.exists():
            return tr("it cannot be opened again")
        # Some formats have no way to write a layer without features.
        if not self.form.readable or self.count == self.blank_rows:
            return ""
        with thread_options(**_FIRST_ROW_IS_HEADER), checked(path):
            flags = gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR
            options = ["HEADERS=YES"] if path.suffix.lower() == ".csv" else []
            dataset = gdal.OpenEx(str(path), flags, open_options=options)
            if dataset is None:
                return tr("it cannot be opened again")
            layers = map(
                dataset.GetLayer, [self.name] if self.name else range(dataset.GetLayerCount())
            )
            layer = next((it for it in layers if it is not None and it.GetFeatureCount()), None)
            if layer is None:
                return other_count(0, self.count)
            return self._count(layer) or _cut_short(path, layer) or self._geometry(layer)

    def _count(self, layer: Any) -> str:
        found = layer.GetFeatureCount()
        if self.form.drawing and found > self.count:
            return ""
        if self.count - self.blank_rows <= found <= self.count:
            return ""
        if found == self.count - self.without_geometry:
            return tr("the format drops features without a geometry")
        return other_count(found, self.count)

    def _geometry(self, layer: Any) -> str:
        if not self.probes:
            return ""
        if not self._covers_probes(layer.GetExtent(can_return_null=True)):
            return tr("the format has changed its position")
        if self.has_z and self.form.z and not self.form.drawing and not _has_z(layer):
            return tr("the format has dropped the Z values")
        if self.faces is not None:
            layer.ResetReading()
            if sum(_faces(feature.GetGeometryRef()) for feature in layer) < self.faces:
                return tr("the format merges the faces of 3D bodies")
        if self.form.crs and not self.form.wgs84:
            return other_crs(layer.GetSpatialRef(), self.wkt, *self.probes[0])
        return ""

    def _covers_probes(self, extent: tuple[float, float, float, float] | None) -> bool:
        if extent is None:
            return False
        west, east, south, north = extent
        srs = spatial_reference(self.wkt) if self.wkt else None
        probes, margin = self.probes, _DEGREES if srs and srs.IsGeographic() else _METRES
        if srs and self.form.wgs84:
            probes = [it for it in (in_degrees(srs, *probe) for probe in probes) if it]
            margin = _DATUM_STEP_DEGREES
        return all(
            west - margin <= x <= east + margin and south - margin <= y <= north + margin
            for x, y in probes
        )


def field_names(path: Path) -> list[str]:
    """None if it cannot be read, which reading it back will report."""
    with suppress(HoehengridError), checked(path):
        dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR)
        if dataset is not None:
            return [field.GetName() for field in dataset.GetLayer(0).schema]
    return []


def counts_by_layer(path: Path) -> dict[str, int]:
    """Empty if it cannot be read."""
    with suppress(HoehengridError), opened_layers(path) as dataset, checked(path):
        return {layer.GetName(): layer.GetFeatureCount() for layer in layers_of(dataset)}
    return {}


def _cut_short(path: Path, layer: Any) -> str:
    """For the formats whose count is right even if their end is missing."""
    whole = True
    if path.suffix.lower() == ".csv":
        with path.open("rb") as file:
            file.seek(-1, 2)
            whole = file.read() == b"\n"
    elif path.suffix.lower() in (".shp", ".fgb"):
        gdal.ErrorReset()
        layer.SetNextByIndex(layer.GetFeatureCount() - 1)
        last = layer.GetNextFeature()
        whole = last is not None and gdal.GetLastErrorType() < gdal.CE_Failure
    return "" if whole else tr("the file is cut short")


def _has_z(layer: Any) -> bool:
    layer.ResetReading()
    return any(it.GetGeometryRef() and it.GetGeometryRef().Is3D() for it in layer)


def _geometry_of(wkb: bytes) -> Any:
    with quiet(), suppress(RuntimeError):
        return ogr.CreateGeometryFromWkb(wkb) if wkb else None
    return None


def _faces(geometry: Any) -> int:
    if geometry is None or geometry.IsEmpty():
        return 0
    if ogr.GT_IsSubClassOf(geometry.GetGeometryType(), ogr.wkbCurvePolygon):
        return 1
    return sum(_faces(geometry.GetGeometryRef(n)) for n in range(geometry.GetGeometryCount()))
