"""Copies the layers of a vector file through OGR, with other geometries. It needs no QGIS."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from ..base.errors import HoehengridError
from ..base.feedback import Feedback
from ..base.field_names import free_names
from ..base.gdal_access import (
    checked,
    close,
    close_quietly,
    gdal,
    gdal_driver,
    must,
    ogr,
    thread_options,
)
from ..base.geopackage import sqlite_cache, tables, tables_would_be_lost
from ..base.language import listing, tr
from ..base.provenance import Fact
from ..base.writing.companions import METADATA, other_owners, own_metadata
from ..base.writing.draft import Draft
from ..base.writing.table_draft import store_metadata
from ..crs.horizontal import Crs, spatial_reference
from ..crs.vertical import with_heights
from ..declared.marks import Marks, metadata_xml
from ..geodesy.catalog import Datum
from ..geodesy.heights import HeightSystem
from .check import ExpectedLayer
from .container import copy_domains
from .feature_ids import UniqueIds
from .formats import LAYER_DRIVERS, vector_format
from .losses import Losses
from .reading import features_of, wkb_of

_BATCH = 2048
_SURFACES = (ogr.wkbPolyhedralSurface, ogr.wkbTIN)


class LayerCopy:
    """A new file. Use it inside `draft.writing()`, and `close` it whatever happens."""

    def __init__(
        self, source: Path, layers: Sequence[Any], draft: Draft, feedback: Feedback
    ) -> None:
        self._source, self._draft, self._feedback = source, draft, feedback
        self._driver = LAYER_DRIVERS[draft.target.suffix.lower()]
        self._form = vector_format(self._driver)
        self._losses = Losses(self._form, feedback)
        self._expected: list[ExpectedLayer] = []
        names = [it.GetName() for it in layers]
        if len(layers) > 1 and self._driver != "GPKG":
            text = tr("The input has several layers ({names}). Choose the ending .gpkg.")
            raise HoehengridError(text.format(names=listing(names)))
        if others := [it for it in tables(draft.target) if it not in names]:
            raise tables_would_be_lost(draft.target, others)
        self._dataset = _create(self._driver, draft.path)

    def take_domains(self, dataset: Any) -> list[str]:
        """Before the first layer. Gives those that the format cannot hold."""
        return copy_domains(dataset, self._dataset)

    def copy_unchanged(self, layer: Any) -> None:
        self.start(layer, has_z=False)
        features = features_of(self._source, layer)
        while batch := list(islice(features, _BATCH)):
            self.add_moved(batch, [b""] * len(batch))

    def start(
        self, like: Any, has_z: bool, crs: Crs | None = None, heights: HeightSystem | None = None
    ) -> None:
        """The next layer. Without `crs` it has that of `like`."""
        srs = spatial_reference(crs.wkt) if crs else like.GetSpatialRef()
        if crs and heights and self._driver != "GeoJSON":  # which would lose a compound CRS
            srs = with_heights(crs.wkt, heights)
        self._names = [field.GetName() for field in like.schema]
        kind, in_mgi = self._geometry_type(like, has_z), bool(crs and crs.datum == Datum.MGI)
        self._losses.note_geometries(has_z, bool(ogr.GT_IsNonLinear(kind)), in_mgi)
        options = [*self._form.layer_options, *self._settle_ids(like)]
        options += ["ENCODING=UTF-8"] if self._driver == "ESRI Shapefile" else []
        options += _as_it_was(like) if self._driver == "GPKG" else []
        gdal_options = self._form.gdal_options(has_z)
        with thread_options(**gdal_options), checked(self._draft.path, writing=True):
            self._layer = self._dataset.CreateLayer(like.GetName(), srs, kind, options)
            must(self._layer is not None)
            self._places = self._places_for(like.schema)
        expected = ExpectedLayer(self._form, crs.wkt if crs else "")
        expected.name = like.GetName() if self._driver == "GPKG" else ""
        if self._form.merges_faces and has_z and ogr.GT_Flatten(kind) == ogr.wkbMultiPolygon:
            expected.faces = 0
        self._expected.append(expected)

    def _geometry_type(self, like: Any, has_z: bool) -> int:
        """With Z if its features have it. A shapefile takes an open type from its first one."""
        kind = like.GetGeomType()
        is_open = kind == ogr.wkbUnknown and self._driver != "FlatGeobuf"
        return int(ogr.GT_SetZ(kind) if has_z and not is_open else kind)

    def _settle_ids(self, like: Any) -> list[str]:
        """Gives the options for the layer."""
        key, lower_names = self._form.id_column, [name.lower() for name in self._names]
        self._keeps_ids = self._driver in ("GPKG", "GeoJSON") and self._has_own_ids(like)
        self._key_field: tuple[int, UniqueIds] | None = None
        if key and like.GetFIDColumn():
            return [f"FID={like.GetFIDColumn()}"]
        if not key or key not in lower_names:
            return []
        field = lower_names.index(key)
        if like.schema[field].GetType() not in (ogr.OFTInteger, ogr.OFTInteger64):
            return [f"FID={free_names([key], self._names)[0]}"]  # it stays an ordinary field
        # Read now, as a layer has only one cursor.
        ids = (it.GetField(field) or 0 for it in features_of(self._source, like))
        highest = max(ids, default=0)
        self._keeps_ids, self._key_field = False, (field, UniqueIds(lambda: [highest]))
        return []

    def _has_own_ids(self, layer: Any) -> bool:
        """And not the mere places 0, 1, 2 that OGR gives to the features of most formats."""
        ids = [it.GetFID() for it in islice(features_of(self._source, layer), _BATCH)]
        return bool(layer.GetFIDColumn()) or ids != list(range(len(ids)))

    def _places_for(self, fields: Sequence[Any]) -> list[int]:
        """Among those of the new layer; −1 for a field that it lacks."""
        if self._form.drawing:
            kept, index_of = (
                self._losses.fields_of_a_drawing(self._names),
                self._layer.FindFieldIndex,
            )
            return [
                index_of(name, True) if at in kept else -1 for at, name in enumerate(self._names)
            ]
        places = list(map(self._create_field, fields))
        if lost := [name for name, place in zip(self._names, places) if place < 0]:
            text = tr("This format cannot hold the fields {names}.", names=listing(lost))
            self._feedback.warn(text)
        return places

    def _create_field(self, field: Any) -> int:
        count = self._layer.GetLayerDefn().GetFieldCount()
        if not self._can_hold(field):
            text = tr("This format lacks the type of the field “{name}”, so it becomes text.")
            self._feedback.warn(text.format(name=field.GetName()))
            field = ogr.FieldDefn(field.GetName(), ogr.OFTString)
        self._layer.CreateField(field)
        return int(count) if self._layer.GetLayerDefn().GetFieldCount() > count else -1

    def _can_hold(self, field: Any) -> bool:
        """Some drivers claim types that they then cut short or fail to write."""
        kind = ogr.GetFieldTypeName(field.GetType())
        if self._driver == "ESRI Shapefile":
            return kind in ("Integer", "Integer64", "Real", "String", "Date")
        return self._driver == "GeoJSON" or not (kind.endswith("List") or kind == "Time")

    def add_moved(self, features: list[Any], blobs: Sequence[bytes]) -> None:
        """Empty WKB leaves a geometry as it is."""
        if self._key_field:
            field, ids = self._key_field
            for place, number in ids.renew(it.GetField(field) for it in features).items():
                features[place].SetField(field, number)
                self._losses.new_ids += 1
        for field, name in enumerate(self._names):
            self._losses.note_texts(name, (it.GetField(field) for it in features))
        with checked(self._draft.path, writing=True):
            copies = list(map(self._copy_of, features, blobs))
            if self._form.drawing:
                copies = [it for it in copies if it.geometry() and not it.geometry().IsEmpty()]
                self._losses.without_geometry += len(features) - len(copies)
            self._expected[-1].add(copies, wkb_of)
            self._layer.StartTransaction()
            for copy in copies:
                must(self._layer.CreateFeature(copy) == 0)
            self._layer.CommitTransaction()

    def _copy_of(self, old: Any, blob: bytes) -> Any:
        new = ogr.Feature(self._layer.GetLayerDefn())
        new.SetFromWithMap(old, True, self._places)
        if self._keeps_ids:
            new.SetFID(old.GetFID())
        if blob:
            new.SetGeometryDirectly(ogr.CreateGeometryFromWkb(blob))
        holds_surfaces = self._form.surfaces or self._driver == "ESRI Shapefile"  # as a multipatch
        geometry = None if holds_surfaces else new.geometry()
        if geometry and ogr.GT_Flatten(geometry.GetGeometryType()) in _SURFACES:
            new.SetGeometry(ogr.ForceToMultiPolygon(geometry))
        elif geometry and not self._form.curves and geometry.HasCurveGeometry():
            new.SetGeometry(geometry.GetLinearGeometry())
        return new

    def describe(self, marks: Marks, facts: Sequence[Fact]) -> None:
        """The present layer, with QGIS's metadata."""
        draft, written = self._draft, [field.GetName() for field in self._layer.schema]
        new_names = {name: written[at] for name, at in zip(self._names, self._places) if at >= 0}
        xml = metadata_xml(marks.renamed(new_names), facts)
        if self._driver == "GPKG":
            with checked(draft.path, writing=True):
                self._layer.SyncToDisk()
                store_metadata(self._dataset, self._layer.GetName(), xml)
            return
        shared = other_owners(draft.target, draft.target.with_suffix(METADATA))
        path = own_metadata(draft.path) if shared else draft.path.with_suffix(METADATA)
        path.write_bytes(xml.encode())

    def close(self) -> None:
        if self._dataset is not None:
            dataset, self._dataset, self._layer = self._dataset, None, None
            with checked(self._draft.path, writing=True):
                close(dataset)

    def confirm(self) -> None:
        """Once it is closed."""
        self._losses.log()
        for expected in self._expected:
            self._draft.confirm(expected.read_back)


def _as_it_was(layer: Any) -> list[str]:
    """Options for a table of a GeoPackage. Styles, views and scripts name its geometry column."""
    own = {
        "GEOMETRY_NAME": layer.GetGeometryColumn(),
        "IDENTIFIER": layer.GetMetadataItem("IDENTIFIER"),
        "DESCRIPTION": layer.GetMetadataItem("DESCRIPTION"),
    }
    return [f"{key}={value}" for key, value in own.items() if value]


def _create(driver: str, path: Path) -> Any:
    dataset = None
    try:
        with thread_options(**sqlite_cache()), checked(path, writing=True):
            dataset = gdal_driver(driver).Create(str(path), 0, 0, 0, gdal.GDT_Unknown)
            must(dataset is not None)
    except HoehengridError:
        close_quietly(dataset)  # on a full disk, GDAL reports a failure and still opens the file
        raise
    return dataset
