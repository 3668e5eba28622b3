"""A layer that goes to a file: written as a draft, described, and read back."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from qgis.core import (
    QgsFeature,
    QgsFeatureSink,
    QgsLayerMetadata,
    QgsVectorFileWriter,
    QgsWkbTypes,
)
from qgis.PyQt import sip

from ...hoehengrid_plugin.base.errors import unwritable
from ...hoehengrid_plugin.base.gdal_access import checked, quiet, thread_options
from ...hoehengrid_plugin.base.geopackage import (
    STYLES,
    other_tables,
    refuse_other_tables,
    sqlite_cache,
)
from ...hoehengrid_plugin.base.language import listing, tr
from ...hoehengrid_plugin.base.writing import companions
from ...hoehengrid_plugin.base.writing.draft import Draft
from ...hoehengrid_plugin.base.writing.table_draft import TableDraft
from ...hoehengrid_plugin.declared.vector_files import declare_heights
from ...hoehengrid_plugin.desktop.compat import is_null
from ...hoehengrid_plugin.desktop.layers import definition_of, metadata_xml
from ...hoehengrid_plugin.vectors.check import ExpectedLayer, field_names
from ...hoehengrid_plugin.vectors.formats import vector_format
from ..inputs.features import wkb_of
from ..job import Job
from .destination import File
from .format_adapter import FormatAdapter
from .sink import Schema

_DXF_HEADER_BYTES = 65_536


class FileSink:
    def __init__(self, job: Job, file: File, schema: Schema) -> None:
        self._job, self._file, self._schema = job, file, schema
        self._table = file.table or file.path.stem
        self._writer: Any = None  # a QgsVectorFileWriter while it is open
        self._draft: Draft
        if file.driver == "GPKG":
            self._draft = job.delivery.add(TableDraft(file.path, self._table, bool(file.table)))
        else:
            self._draft = job.delivery.draft(file.path)
            refuse_other_tables(file.path)
        self._reserve = self._draft.scratch / ".reserve"
        self._adapter = FormatAdapter(schema, file, job)
        form = vector_format(file.driver)
        self._expected = ExpectedLayer(form, definition_of(schema.crs))
        solids = QgsWkbTypes.zmType(QgsWkbTypes.Type.MultiPolygon, True, False)
        if form.merges_faces and QgsWkbTypes.dropM(self._adapter.wkb_type) == solids:
            self._expected.faces = 0
        self._options = sqlite_cache() | form.gdal_options(QgsWkbTypes.hasZ(schema.wkb_type))

    def open(self) -> None:
        file, adapter = self._file, self._adapter
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.fileEncoding = file.driver, file.encoding or "UTF-8"
        options.layerName = self._table
        options.datasourceOptions = QgsVectorFileWriter.defaultDatasetOptions(file.driver)
        # GDAL takes the first of two. QGIS 3.22's empty `SRID=` would cost SQLite its CRS.
        defaults = QgsVectorFileWriter.defaultLayerOptions(file.driver)
        options.layerOptions = adapter.layer_options + [it for it in defaults if it[-1] != "="]
        # FlatGeobuf's CRS cannot be changed afterwards. GeoJSON would lose a compound one.
        crs = self._schema.compound_crs() if file.driver == "FlatGeobuf" else self._schema.crs
        with self._writing():
            if file.driver == "DXF":  # on closing, GDAL crashes if there is no room for the header
                self._reserve.write_bytes(os.urandom(_DXF_HEADER_BYTES))
            self._writer = QgsVectorFileWriter.create(
                str(self._draft.path),
                adapter.fields,
                adapter.wkb_type,
                crs,
                self._job.context.transformContext(),
                options,
            )
            if self._writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
                raise unwritable(file.path, self._writer.errorMessage())

    def add(self, features: list[QgsFeature]) -> None:
        features = self._adapter.apply(features)
        self._expected.add(features, wkb_of)
        if self._expected.form.drops_blank_rows:
            self._expected.blank_rows += sum(map(_is_blank, features))
        with self._writing():
            if not self._writer.addFeatures(features, QgsFeatureSink.Flag.FastInsert):
                raise unwritable(self._file.path, self._writer.errorMessage())

    def renamed_fields(self) -> dict[str, str]:
        if self._file.driver != "ESRI Shapefile":
            return {}
        with self._writing(), checked(self._draft.path, writing=True):
            self._close_writer()
        return dict(zip(self._adapter.fields.names(), field_names(self._draft.path)))

    def finish(self, metadata: QgsLayerMetadata) -> str:
        draft, declared = self._draft, self._schema.declared
        with self._writing(), checked(draft.path, writing=True):
            self._close_writer()
        self._adapter.losses.log()
        if declared:
            with draft.writing():
                declare_heights(str(draft.path), 0, declared.crs.wkt, declared.heights)
        if isinstance(draft, TableDraft):
            draft.describe(metadata_xml(metadata))
        else:
            with draft.writing() as path:
                path.with_name(self._metadata_name()).write_text(metadata_xml(metadata), "utf-8")
        draft.confirm(self._expected.read_back)
        return self._uri()

    def close(self) -> None:
        with quiet():
            self._close_writer()

    def _close_writer(self) -> None:
        if self._writer is not None:
            self._reserve.unlink(missing_ok=True)
            sip.delete(self._writer)
            self._writer = None

    @contextmanager
    def _writing(self) -> Iterator[None]:
        with self._draft.writing(), thread_options(**self._options):
            yield

    def _metadata_name(self) -> str:
        """QGIS has one `x.qmd` for `x.shp` and `x.geojson`. Neither may get the other's mark."""
        path, delivery = self._file.path, self._job.delivery
        shared = path.with_suffix(companions.METADATA)
        # A point list that is being imported has no use for it; an input layer claims it.
        owners = [it for it in companions.other_owners(path, shared) if not delivery.reads(it)]
        if not (owners or delivery.reads(shared) or delivery.has_namesake(self._draft)):
            return shared.name
        own = companions.own_metadata(path)
        text = tr(
            "Another dataset has the same name, so the metadata is in {file}. This plugin reads "
            "it there, but QGIS's layer properties do not.",
            file=own.name,
        )
        (self._job.warn if shared.exists() else self._job.info)(text)
        return own.name

    def _uri(self) -> str:
        file = self._file
        if file.driver != "GPKG":
            return file.name
        others = [it for it in other_tables(file.path, self._table) if it != STYLES]
        if others and not file.table:
            self._job.warn(
                tr(
                    "The result is the table “{table}”. These stay beside it: {others}",
                    table=self._table,
                    others=listing(others),
                )
            )
        # A table without a geometry is listed after all that have one.
        comes_first = not others or self._adapter.wkb_type != QgsWkbTypes.Type.NoGeometry
        return (
            file.name if comes_first and not file.table else f"{file.name}|layername={self._table}"
        )


def _is_blank(feature: QgsFeature) -> bool:
    return all(is_null(value) or value == "" for value in feature.attributes())
