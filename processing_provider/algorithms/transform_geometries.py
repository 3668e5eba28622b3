"""Every vertex of a vector layer."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsGeometry,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingParameterFeatureSink,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...hoehengrid_plugin.base.language import listing, tr, tr_later
from ...hoehengrid_plugin.base.provenance import Fact
from ...hoehengrid_plugin.desktop.manual import Page
from .. import parameters
from ..algorithm import CONVERSION_TAGS, Algorithm
from ..job import Job

# The layer keeps its CRS, and what is set aside would be deleted from it.
_NOT_IN_PLACE = ("TARGET_CRS", "OUTSIDE", "OUTSIDE_OUTPUT")


class TransformGeometries(Algorithm):
    key = "transformgeometries"
    topic = "scanning"
    page = Page.LAYERS
    more_tags = CONVERSION_TAGS
    title = tr_later("Transform 3D geometries")
    help = (
        tr_later(
            "Changes Z at every vertex of points, lines and polygons and, with a target CRS, the "
            "position too. Curves stay curves, and M stays as it is. A 2D layer changes position "
            "only."
        ),
        tr_later(
            "Two height systems never mix: a feature with a vertex outside the grids stops the "
            "job, or is set aside whole and unchanged."
        ),
        tr_later("With QGIS's “Edit features in-place”, it changes Z in the layer itself."),
    )

    def define(self) -> list[Any]:
        kind = parameters.GEOMETRIES
        definitions = [
            parameters.source(tr("Layer"), kind),
            *parameters.options("source", "target"),
            parameters.target_crs(),
            parameters.option("outside"),
            *parameters.shared_options(),
            parameters.sink(tr("Transformed"), kind),
            QgsProcessingParameterFeatureSink(
                "OUTSIDE_OUTPUT", tr("Not transformed"), kind, None, True
            ),
            *parameters.counts(),
        ]
        return [it for it in definitions if not (self.in_place and it.name() in _NOT_IN_PLACE)]

    def flags(self) -> Any:
        return super().flags() | QgsProcessingAlgorithm.Flag.FlagSupportsInPlaceEdits

    def supportInPlaceEdit(self, layer: Any) -> bool:
        return isinstance(layer, QgsVectorLayer) and bool(QgsWkbTypes.hasZ(layer.wkbType()))

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, str]:
        layer = self.parameterAsVectorLayer(parameters, "INPUT", context) if self.in_place else None
        if layer is not None and layer.isModified():
            return False, tr("Save the layer's edits first: QGIS discards them if this job stops.")
        return super().checkParameterValues(parameters, context)

    def _edited_layer(self, job: Job) -> QgsVectorLayer | None:
        from ..in_place import check_in_place

        if not self.in_place:
            return None
        raw = job.values.raw("INPUT")
        source = raw.source if isinstance(raw, QgsProcessingFeatureSourceDefinition) else raw
        layer = self.parameterAsVectorLayer({"INPUT": source}, "INPUT", job.context)
        check_in_place(layer)
        return layer

    def execute(self, job: Job) -> dict[str, Any]:
        import numpy as np

        from ...hoehengrid_plugin.geodesy.arrays import Codes
        from ...hoehengrid_plugin.transform.batches import tally_for
        from ...hoehengrid_plugin.transform.geometries import transform_vertices
        from ...hoehengrid_plugin.transform.lineage import log_with_lineage, mark_of_result
        from ...hoehengrid_plugin.transform.result import OUTSIDE
        from ...hoehengrid_plugin.transform.tally import Tally
        from ..in_place import FollowEdit, mark_of_edit
        from ..inputs.features import FeatureBatch, Input
        from ..inputs.heights import LayerHeights
        from ..outputs.layer import Output
        from ..transforming import ground_check, make_transformer

        layer, edited = Input(job), self._edited_layer(job)
        transformer = make_transformer(job, layer.crs(), layer.has_z)
        heights = LayerHeights(job, layer, None, transformer.source) if layer.has_z else None
        if heights is None:
            job.warn(tr("The layer has no Z values, so only its position can change."))
        log_with_lineage(transformer, heights.input_heights if heights else None, job)
        check = ground_check(job, transformer) if heights else None

        def transform(batch: FeatureBatch, tally: Tally) -> tuple[list[bytes], Codes]:
            z = heights.of_vertices(batch) if heights else None
            return transform_vertices(transformer, batch.vertices, z, tally)

        stop = self.in_place or not job.options.sets_aside
        if stop:  # look first, so that not even a database is left with half an output
            tally = tally_for(transformer, with_heights=False)
            for batch in layer.batches(0, 0.2):
                transform(batch, tally)
            if tally.counts[OUTSIDE]:
                raise tally.stopped_by_outside()

        tally = tally_for(transformer, with_heights=layer.has_z)
        output = Output(
            job, (), layer, transformer.target_crs, transformer.target if heights else None
        )
        facts = transformer.facts()
        if heights:
            heights.input_heights.placeholder_count = 0  # those of the first look
            mark = mark_of_result(transformer, heights.input_heights)
            output.mark(None, mark if edited is None else mark_of_edit(edited, mark, job))
            output.label("", "")
            facts = heights.input_heights.facts + facts
        aside = None if stop else Output(job, (), layer, parameter="OUTSIDE_OUTPUT")
        left_out: list[str] = []
        for batch in layer.batches(0.2 if stop else 0, 1):
            blobs, codes = transform(batch, tally)
            kept = []
            for feature, blob, code in zip(batch.features, blobs, codes.tolist()):
                if code != OUTSIDE:
                    if blob:
                        geometry = QgsGeometry()
                        geometry.fromWkb(blob)
                        feature.setGeometry(geometry)
                    kept.append(feature)
            output.add(kept)
            outside = [batch.features[index] for index in np.flatnonzero(codes == OUTSIDE)]
            if aside:
                aside.add(outside)
                left_out += [f"#{feature.id()}" for feature in outside[: 20 - len(left_out)]]
        tally.log(job)
        if heights:
            heights.log()
        if check:
            check.of_points(tally.sample.points(), job)
        if left_out:
            job.warn(tr("Not transformed, among others: {features}", features=listing(left_out)))
        note = [Fact(tr("These features lie outside the grids, and are unchanged."))]
        results = output.finish(facts) | (aside.finish(note) if aside else {})
        if edited is not None:
            FollowEdit(edited, output.metadata)
        return results | tally.outputs()
