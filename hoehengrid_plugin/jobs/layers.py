"""The layers of a vector file, for the command line: every vertex, as in `transformgeometries`."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import replace
from itertools import compress, islice
from pathlib import Path
from typing import Any

import numpy as np

from ..base.errors import HoehengridError, OutsideError
from ..base.feedback import Feedback
from ..base.gdal_access import checked, ogr
from ..base.language import tr
from ..base.writing.atomic import Delivery
from ..base.writing.draft import Draft
from ..base.writing.input_files import claims_of_layer
from ..crs.horizontal import parse_crs, spatial_reference
from ..crs.vertical import with_heights
from ..declared.file_formats import clues_of_stored_z
from ..declared.height_check import InputHeights, check_heights
from ..declared.marks import Marks, metadata_xml
from ..declared.vector_files import stored_marks
from ..geodesy.arrays import Coordinates
from ..geodesy.heights import SYSTEMS
from ..options.table import Options
from ..transform.batches import tally_for
from ..transform.geometries import transform_vertices
from ..transform.lineage import log_with_lineage, mark_of_result
from ..transform.result import OUTSIDE
from ..transform.tally import Tally
from ..transform.transformer import Transformer
from ..transform.wkb import Vertices
from ..vectors.layer_copy import LayerCopy, batches_of, layers_of, opened_layers
from .recipe import ground_check, transformer_for

_LOOKED_AT = 1000  # features, where a layer's type does not say whether it has Z


def transform_layers(
    source: Path,
    output: Path,
    aside: Path | None,
    options: Options,
    delivery: Delivery,
    feedback: Feedback,
) -> Tally:
    """The tally is that of all layers. Tables without geometries are copied."""
    delivery.protect([source, *claims_of_layer(str(source), 0)])
    with opened_layers(source) as dataset, ExitStack() as files:
        job = _LayersJob(source, dataset, options, delivery, feedback, files)
        job.open(delivery.draft(output), delivery.draft(aside) if aside else None)
        tallies = [tally for tally in map(job.copy, layers_of(dataset)) if tally]
    if not tallies:
        raise HoehengridError(tr("{path} has no geometries. Check the file.", path=source))
    job.confirm()
    tallies[0].counts = np.sum([it.counts for it in tallies], axis=0)
    if tallies[0].all_outside:
        raise OutsideError(tallies[0].nothing_in_austria())
    return tallies[0]


class _LayersJob:
    def __init__(
        self,
        source: Path,
        dataset: Any,
        options: Options,
        delivery: Delivery,
        feedback: Feedback,
        files: ExitStack,
    ) -> None:
        self._source, self._dataset, self._options = source, dataset, options
        self._delivery, self._feedback, self._files = delivery, feedback, files
        self._set_aside = 0

    def open(self, draft: Draft, aside: Draft | None) -> None:
        self._drafts = [draft, aside] if aside else [draft]
        self._copies = []
        for it in self._drafts:
            self._files.enter_context(it.writing())
            self._copies.append(LayerCopy(it, layers_of(self._dataset), self._feedback))
            self._files.callback(self._copies[-1].close)

    def confirm(self) -> None:
        self._drafts[0].confirm(self._copies[0].read_back)
        if self._set_aside:
            aside = self._drafts[1]
            aside.confirm(self._copies[1].read_back)
            self._feedback.warn(tr("What lies outside is in {path}, unchanged.", path=aside.target))

    def copy(self, layer: Any) -> Tally | None:
        output, feedback = self._copies[0], self._feedback
        if layer.GetGeomType() == ogr.wkbNone or not layer.GetFeatureCount():
            output.start(layer, layer.GetSpatialRef())
            for features in batches_of(self._source, layer):
                output.add(features, [b""] * len(features))
            return None
        feedback.info(tr("Layer: {name}", name=layer.GetName()))
        with checked(self._source):
            marks = stored_marks(self._source, self._dataset, layer.GetName())
        transformer, input_heights = self._prepare(layer, marks)
        crs, system = transformer.target_crs, transformer.target
        declares = input_heights and self._drafts[0].target.suffix.lower() != ".geojson"
        output.start(
            layer, with_heights(crs.wkt, system) if declares else spatial_reference(crs.wkt)
        )
        for aside in self._copies[1:]:
            aside.start(layer, layer.GetSpatialRef())
        tally = self._transform(layer, transformer, input_heights)

        facts = (input_heights.facts if input_heights else []) + transformer.facts()
        marks.z = mark_of_result(transformer, input_heights) if input_heights else None
        output.describe(metadata_xml(marks, facts))
        tally.log(feedback)
        if input_heights:
            input_heights.log(feedback)
            if check := ground_check(self._options, transformer, self._delivery):
                check.of_points(tally.sample.points(), feedback)
        return tally

    def _prepare(self, layer: Any, marks: Marks) -> tuple[Transformer, InputHeights | None]:
        options, feedback, srs = self._options, self._feedback, layer.GetSpatialRef()
        wkt = srs.ExportToWkt(["FORMAT=WKT2_2018"]) if srs else ""
        crs = parse_crs(options.crs or wkt)
        input_heights = None
        if _has_z(layer):
            clues = clues_of_stored_z(
                marks, wkt, self._source.suffix.lower(), crs if options.crs else None
            )
            input_heights = check_heights(clues, SYSTEMS[options.source], options, feedback)
        else:
            feedback.warn(tr("The layer has no Z values, so only its position can change."))
            options = replace(options, source=options.target)
        corners = Coordinates(*np.reshape(layer.GetExtent(), (2, 2)))
        transformer = transformer_for(options, replace(crs, vertical=None), corners, feedback)
        self._delivery.protect(transformer.files())
        log_with_lineage(transformer, input_heights, feedback)
        return transformer, input_heights

    def _transform(
        self, layer: Any, transformer: Transformer, input_heights: InputHeights | None
    ) -> Tally:
        tally, total = tally_for(transformer), layer.GetFeatureCount()
        for features in batches_of(self._source, layer):
            vertices = Vertices(list(map(_wkb, features)))
            heights = input_heights.metres(vertices.z) if input_heights else None
            blobs, codes = transform_vertices(transformer, vertices, heights, tally)
            inside = (codes != OUTSIDE).tolist()
            if outside := [it for it, is_in in zip(features, inside) if not is_in]:
                if len(self._copies) == 1:
                    raise tally.stopped_by_outside()
                self._copies[1].add(outside, [b""] * len(outside))
                self._set_aside += len(outside)
            self._copies[0].add(list(compress(features, inside)), list(compress(blobs, inside)))
            self._feedback.progress(tally.counts.sum() / total)
        return tally


def _wkb(feature: Any) -> bytes:
    geometry = feature.GetGeometryRef()
    return bytes(geometry.ExportToIsoWkb(ogr.wkbNDR)) if geometry else b""


def _has_z(layer: Any) -> bool:
    if ogr.GT_HasZ(layer.GetGeomType()):
        return True
    layer.ResetReading()
    for feature in islice(iter(layer.GetNextFeature, None), _LOOKED_AT):
        if feature.GetGeometryRef() and feature.GetGeometryRef().Is3D():
            return True
    return False
