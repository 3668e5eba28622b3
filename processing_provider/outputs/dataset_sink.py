"""A layer that is added to a database in a file, to a geodatabase, or to another layer's file."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

from qgis.core import QgsDataSourceUri, QgsFeature, QgsField, QgsFields, QgsLayerMetadata

from ...hoehengrid_plugin.base.field_names import free_names
from ...hoehengrid_plugin.base.writing.copy_draft import CopyDraft
from ...hoehengrid_plugin.base.writing.draft import other_count
from ...hoehengrid_plugin.desktop.reloading import close_released_files, point_at
from ...hoehengrid_plugin.vectors.check import counts_by_layer
from ..job import Job
from .destination import InDataset
from .sink import QgisSink, Schema

_SQLITE_KEY = "ogc_fid"


class DatasetSink:
    """QGIS writes into a copy, which takes the dataset's place when the rows are counted."""

    def __init__(self, job: Job, parameter: str, target: InDataset, schema: Schema) -> None:
        self._job, self._target, path = job, target, Path(target.name)
        shared = job.delivery.copy_of(path)
        self._draft = draft = shared if isinstance(shared, CopyDraft) else CopyDraft(path)
        self._table = target.table or path.stem
        draft.add_table(self._table, replaces=not target.appends)
        job.delivery.add(draft)
        if draft is not shared:
            draft.make_copy(job)
        self._before = self._count() if target.appends else 0
        if target.provider == "ogr" and not target.appends:
            schema = _without_key_of_sqlite(schema)
        with draft.writing():
            self._sink = QgisSink(job, parameter, schema, False, self._address())
        self._source = ""  # of QGIS's layer, once it has let go of the copy

    def _address(self) -> str:
        """That of the user, but in the copy."""
        target, copy = self._target, self._draft.path
        uri = QgsDataSourceUri(target.uri)
        if target.provider and uri.database():
            uri.setDatabase(str(copy))
            return f"{target.provider}:{uri.uri(False)}"
        # By its name alone, QGIS would replace a whole geodatabase.
        if target.table or (copy.is_dir() and not target.appends):
            uri = QgsDataSourceUri()
            uri.setDatabase(str(copy))
            uri.setDataSource("", self._table, "geom")
            return f"ogr:{uri.uri(False)}"
        return f"ogr:{copy}" if target.provider else str(copy)

    def add(self, features: list[QgsFeature]) -> None:
        with self._draft.writing():
            self._sink.add(features)

    def renamed_fields(self) -> dict[str, str]:
        return {}

    def finish(self, metadata: QgsLayerMetadata) -> str:
        draft = self._draft
        with draft.writing():
            result = draft.without_scratch(self._sink.finish(metadata))
        self.close()
        draft.confirm(lambda _: other_count(self._count(), self._before + self._sink.count))
        if self._source:
            layer = self._sink.layer()
            self._job.when_delivered.append(lambda: point_at(layer, self._source))
        elif self._target.provider == "spatialite":
            return self._target.text
        elif not self._target.table and len(counts_by_layer(draft.path)) == 1:
            return self._target.name
        return result

    def close(self) -> None:
        self._sink.close()
        layer = self._sink.layer()
        if layer is not None and not self._source:
            self._source = self._draft.without_scratch(layer.source())
            point_at(layer, "")
        close_released_files()

    def _count(self) -> int:
        counts = counts_by_layer(self._draft.path)
        by_key = {_key(name): count for name, count in counts.items()}
        first = 0 if self._target.table else next(iter(counts.values()), 0)
        return counts.get(self._table, by_key.get(_key(self._table), first))


def _without_key_of_sqlite(schema: Schema) -> Schema:
    """QGIS would rename such a field, and then put each value into the column before its own."""
    fields, (free,) = QgsFields(), free_names([_SQLITE_KEY], schema.fields.names())
    for field in map(QgsField, schema.fields):
        if field.name().lower() == _SQLITE_KEY:
            field.setName(free)
        fields.append(field)
    return replace(schema, fields=fields)


def _key(table: str) -> str:
    """What is left of a name in any format."""
    return re.sub(r"[\W_]", "", table.casefold())
