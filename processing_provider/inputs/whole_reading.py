"""All features of a source, or an error. QGIS itself ends a failed reading as if it were done."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from qgis.core import (
    QgsDataSourceUri,
    QgsFeature,
    QgsFeatureRequest,
    QgsProcessingFeatureSource,
    QgsProviderRegistry,
)

from ...hoehengrid_plugin.base.errors import fewer_than_stated, partly_read
from ...hoehengrid_plugin.base.gdal_access import reading
from ...hoehengrid_plugin.base.language import tr
from ...hoehengrid_plugin.desktop.layer_files import LayerSource, file_and_layer
from ...hoehengrid_plugin.desktop.message_log import logged_complaints
from ...hoehengrid_plugin.vectors.reading import refuse_cut_short

_UNCHECKED = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
_AT_ONCE = 256


class WholeReading:
    """`behind` has the layer's own source first, and then those that it joins or selects from.

    `is_excerpt` tells that the parameter selects, limits or filters the layer's features.
    """

    def __init__(
        self,
        source: QgsProcessingFeatureSource,
        name: str,
        behind: list[LayerSource],
        is_excerpt: bool,
    ) -> None:
        self._source, self._name, self._is_excerpt = source, name, is_excerpt
        self._own, *self._others = behind
        self._joins_a_table = any(it.is_table() for it in self._others)

    def features(self, limit: int | None) -> Iterator[QgsFeature]:
        request = QgsFeatureRequest().setLimit(-1 if limit is None else limit)
        count = 0
        with logged_complaints() as complaints:
            iterator = self._source.getFeatures(request, _UNCHECKED)
            if iterator.isValid():
                complaints.clear()  # such as of a filter that QGIS then applies itself
            try:
                features = islice(iterator, limit)
                while len(batch := self._next(features)) == _AT_ONCE:
                    count += len(batch)
                    yield from batch
                    if not self._joins_a_table:  # whose failure does not end the reading
                        complaints.clear()
            finally:
                iterator.close()
        count += len(batch)
        if count != limit:
            self._check(count, complaints)
        yield from batch

    def _next(self, features: Iterator[QgsFeature]) -> list[QgsFeature]:
        with reading(self._name):
            return list(islice(features, _AT_ONCE))

    def _check(self, count: int, complaints: list[str]) -> None:
        """A count may be stale or a guess, so a shortfall only calls for a second look."""
        own, stated = self._own, self._source.featureCount()
        is_estimate = QgsDataSourceUri(own.uri).useEstimatedMetadata()
        seems_whole = 0 <= stated <= count and count > 0 and not is_estimate
        if complaints and (self._joins_a_table or (own.provider != "ogr" and not seems_whole)):
            raise partly_read(self._name, complaints[0])
        # The count of a filtered file comes from reading it, and ends where the reading does.
        has_fields = self._source.fields().count() > 0
        doubted = [] if seems_whole and has_fields and not own.is_filtered() else [own]
        for source in (*doubted, *self._others):
            if source.provider == "ogr":
                refuse_cut_short(*file_and_layer(source.uri))
        self._others = []
        if own.is_table() and not (seems_whole or is_estimate or self._is_excerpt):
            self._count_again(count)

    def _count_again(self, count: int) -> None:
        fresh = QgsProviderRegistry.instance().createProvider(self._own.provider, self._own.uri)
        if fresh is None or not fresh.isValid():
            raise partly_read(self._name, tr("its database does not answer"))
        if count < fresh.featureCount():
            raise fewer_than_stated(self._name, count, fresh.featureCount())
