"""Reads the input layer in batches, so that numpy does the work and memory stays bounded."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from qgis.core import QgsFeature, QgsFeatureRequest, QgsProcessingFeatureSource, QgsWkbTypes

from ...hoehengrid_plugin.base.errors import HoehengridError
from ...hoehengrid_plugin.base.language import listing, tr
from ...hoehengrid_plugin.crs.horizontal import Crs
from ...hoehengrid_plugin.declared.marks import Marks
from ...hoehengrid_plugin.desktop.compat import is_null
from ...hoehengrid_plugin.desktop.layers import horizontal_crs
from ...hoehengrid_plugin.geodesy.arrays import Floats
from ...hoehengrid_plugin.points import column_names
from ...hoehengrid_plugin.tables.columns import column_key
from ...hoehengrid_plugin.tables.numbers import parse_column
from ...hoehengrid_plugin.transform.wkb import Vertices
from ..job import Job

_BATCH_FEATURES = 2048
_BATCH_BYTES = 8_000_000
_UNCHECKED = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks


@dataclass(frozen=True)
class FeatureBatch:
    features: list[QgsFeature]
    vertices: Vertices

    def texts(self, index: int) -> list[str]:
        return [_text(feature.attribute(index)) for feature in self.features]

    def labels(self, index: int | None = None) -> list[str]:
        """What to call each feature in a message: by a field, or else by its id."""
        texts = [""] * len(self.features) if index is None else self.texts(index)
        return [text or f"#{feature.id()}" for text, feature in zip(texts, self.features)]


class PointBatch(NamedTuple):
    """One position and one height for each feature; NaN for what is not there."""

    batch: FeatureBatch
    x: Floats
    y: Floats
    z: Floats


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if is_null(value) else str(value).strip()


def _clear_placeholders(feature: QgsFeature) -> None:
    """A feature that is not saved yet has text such as “Autogenerate” where its key will be."""
    for index, field in enumerate(feature.fields()):
        if field.isNumeric() and not isinstance(feature.attribute(index), (int, float)):
            feature.setAttribute(index, None)


class Input:
    """An input layer. Ask for fields and Heights before creating an output: that may stop."""

    def __init__(self, job: Job, name: str = "INPUT") -> None:
        self._job = job
        self.source = job.values.get("Source", name)
        if self.source is None:
            raise job.values.missing(name)
        self.origin = job.origin(name)
        self.has_z = QgsWkbTypes.hasZ(self.source.wkbType())
        self.settled = Marks()  # what this job has taken its heights to be
        self._several_parts = 0
        self._first_texts: dict[int, list[str]] = {}
        self._unreadable: dict[str, None] = {}

    def crs(self) -> Crs:
        return horizontal_crs(self.source.sourceCrs())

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
                    fields=listing(self.source.fields().names()),
                )
            )
        return index

    def optional_field(self, parameter: str) -> int | None:
        return self.field(parameter) if self._job.values.text(parameter) else None

    def likely_field(self, parameter: str, names: Sequence[str] = column_names.NAME) -> int | None:
        """The chosen field, or else the first with one of these column keys."""
        return self.field(parameter) if self._job.values.text(parameter) else self.name_field(names)

    def name_field(self, names: Sequence[str] = column_names.NAME) -> int | None:
        keys = [column_key(name) for name in self.source.fields().names()]
        return next((keys.index(name) for name in names if name in keys), None)

    def first_features(self, count: int) -> FeatureBatch:
        request = QgsFeatureRequest().setLimit(count)
        features = list(islice(self.source.getFeatures(request, _UNCHECKED), count))
        return FeatureBatch(features, Vertices([it.geometry().asWkb().data() for it in features]))

    def batches(self, start: float = 0.0, end: float = 1.0) -> Iterator[FeatureBatch]:
        """Reports progress from `start` to `end`."""
        total, done, size = max(self.source.featureCount(), 1), 0, 0
        features: list[QgsFeature] = []
        blobs: list[bytes] = []
        self._job.progress(start)
        for feature in self.source.getFeatures(QgsFeatureRequest(), _UNCHECKED):
            if feature.id() < 0:
                _clear_placeholders(feature)
            blob = feature.geometry().asWkb().data()
            features.append(feature)
            blobs.append(blob)
            size += len(blob)
            if size > _BATCH_BYTES or len(features) == _BATCH_FEATURES:
                yield FeatureBatch(features, Vertices(blobs))
                done += len(features)
                self._job.progress(start + (end - start) * min(done / total, 1))
                features, blobs, size = [], [], 0
        if features:
            yield FeatureBatch(features, Vertices(blobs))

    def points(self, end: float = 1.0) -> Iterator[PointBatch]:
        for batch in self.batches(0, end):
            x, y, z = batch.vertices.single_points()
            self._several_parts += int((np.bincount(batch.vertices.owner) > 1).sum())
            yield PointBatch(batch, x, y, z)
        self.log_oddities()

    def numbers(self, batch: FeatureBatch, index: int) -> Floats:
        """A field of any type as floats. What is no number becomes NaN, and is logged."""
        if self.source.fields().at(index).isNumeric():
            values: Sequence[Any] = [feature.attribute(index) for feature in batch.features]
            return np.array([v if isinstance(v, (int, float)) else np.nan for v in values], float)
        texts = batch.texts(index)
        # The first batch shows the decimal mark to the later ones.
        earlier = self._first_texts.setdefault(index, [])
        numbers = parse_column(earlier + texts)[len(earlier) :]
        if not earlier:
            earlier += texts[:100]
        for row in np.flatnonzero(np.isnan(numbers)):
            if texts[row] and len(self._unreadable) < 20:
                self._unreadable[f"“{texts[row][:30]}”"] = None
        return numbers

    def log_oddities(self) -> None:
        if self._unreadable:
            values = listing(list(self._unreadable))
            self._job.warn(tr("These values are not numbers: {values}", values=values))
        if self._several_parts:
            self._job.warn(
                tr(
                    "Features with several vertices have no single position: {count}. Run "
                    "“Multipart to singleparts” first.",
                    count=self._several_parts,
                )
            )
