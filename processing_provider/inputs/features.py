"""A layer as QGIS reads it, and the parameters that name its fields."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from qgis.core import QgsFeature, QgsWkbTypes

from ...hoehengrid_plugin.base.errors import HoehengridError
from ...hoehengrid_plugin.base.language import listing, tr
from ...hoehengrid_plugin.crs.horizontal import Crs
from ...hoehengrid_plugin.declared.layer_declaration import LayerDeclaration
from ...hoehengrid_plugin.desktop.compat import plain_value
from ...hoehengrid_plugin.desktop.layers import horizontal_crs
from ...hoehengrid_plugin.geodesy.arrays import Coordinates
from ...hoehengrid_plugin.jobs.layers.reading import InputLayer
from ...hoehengrid_plugin.points import column_names
from ...hoehengrid_plugin.points.layer_clues import DISTINCT_CELLS
from ...hoehengrid_plugin.tables.columns import column_key
from ..job import Job
from .whole_reading import WholeReading


def wkb_of(feature: QgsFeature) -> bytes:
    blob: bytes = feature.geometry().asWkb().data()
    return blob


def _without_placeholders(feature: QgsFeature) -> QgsFeature:
    """A feature that is not saved yet has text such as “Autogenerate” where its key will be."""
    for index, field in enumerate(feature.fields() if feature.id() < 0 else ()):
        if field.isNumeric() and not isinstance(feature.attribute(index), (int, float)):
            feature.setAttribute(index, None)
    return feature


class Input(InputLayer):
    """Ask for its fields and its heights before creating an output: that may stop."""

    def __init__(self, job: Job, name: str = "INPUT") -> None:
        self._job = job
        self.source = job.values.get("Source", name)
        if self.source is None:
            raise job.values.missing(name)
        self.origin = job.origin(name)
        self._reading = WholeReading(
            self.source,
            str(self.origin.file_or_name()),
            job.sources(name),
            job.values.is_excerpt(name),
        )
        super().__init__(self.source.fields().names(), QgsWkbTypes.hasZ(self.source.wkbType()), job)

    def crs(self) -> Crs:
        return horizontal_crs(self.source.sourceCrs())

    def declaration(self) -> LayerDeclaration:
        return self.origin.declaration()

    def count(self) -> int:
        return int(self.source.featureCount())

    def corners(self) -> Coordinates:
        box = self.source.sourceExtent()
        return Coordinates(
            np.array([box.xMinimum(), box.xMaximum()]), np.array([box.yMinimum(), box.yMaximum()])
        )

    def features(self, limit: int | None = None) -> Iterator[QgsFeature]:
        features = self._reading.features(limit)
        return map(_without_placeholders, features) if self.origin.is_edited else features

    wkb = staticmethod(wkb_of)

    def value(self, feature: QgsFeature, field: int) -> object:
        return plain_value(feature.attribute(field))

    def label(self, feature: QgsFeature) -> str:
        return f"#{feature.id()}"

    def is_numeric(self, field: int) -> bool:
        return bool(self.source.fields().at(field).isNumeric())

    def distinct(self, field: int) -> list[object]:
        return list(map(plain_value, self.source.uniqueValues(field, DISTINCT_CELLS)))

    def field(self, parameter: str) -> int:
        name = self._job.values.text(parameter)
        if not name:
            raise self._job.values.missing(parameter)
        index = int(self.source.fields().lookupField(name))
        if index < 0:
            raise HoehengridError(
                tr(
                    "The layer has no field “{name}”. Choose one of: {fields}.",
                    name=name,
                    fields=listing(self.names),
                )
            )
        return index

    def optional_field(self, parameter: str) -> int | None:
        return self.field(parameter) if self._job.values.text(parameter) else None

    def likely_field(self, parameter: str, names: Sequence[str] = column_names.NAME) -> int | None:
        """The chosen field, or else the first with one of these column keys."""
        return self.field(parameter) if self._job.values.text(parameter) else self.name_field(names)

    def name_field(self, names: Sequence[str] = column_names.NAME) -> int | None:
        keys = [column_key(name) for name in self.names]
        return next((keys.index(name) for name in names if name in keys), None)
