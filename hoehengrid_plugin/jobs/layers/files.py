"""All layers of a vector file, through OGR."""

from __future__ import annotations

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from ...base.errors import HoehengridError, OutsideError
from ...base.gdal_access import ogr
from ...base.language import tr
from ...base.writing.draft import Draft
from ...base.writing.input_files import claims_of_layer
from ...transform.result import OUTSIDE
from ...transform.tally import Tally
from ...vectors.layer_copy import LayerCopy
from ...vectors.reading import features_of, layers_of, opened_layers
from ..order import Order
from .geometries import GeometryJob
from .ogr_layer import OgrLayer


def transform_layers(source: Path, output: Path, aside: Path | None, order: Order) -> Tally:
    """The tally is that of all layers. Tables without geometries are copied."""
    order.delivery.protect([source, *claims_of_layer(str(source), 0)])
    with opened_layers(source) as dataset, ExitStack() as files:
        layers = layers_of(dataset)

        def copy_to(draft: Draft) -> LayerCopy:
            files.enter_context(draft.writing())
            copy = LayerCopy(source, layers, draft, order.feedback)
            files.callback(copy.close)
            return copy

        result = copy_to(order.delivery.draft(output))
        rest = copy_to(order.delivery.draft(aside)) if aside else None
        tallies = []
        for layer in layers:
            if layer.GetGeomType() == ogr.wkbNone or next(features_of(source, layer), None) is None:
                result.copy_unchanged(layer)
            else:
                order.feedback.info(tr("Layer: {name}", name=layer.GetName()))
                tallies.append(
                    _transform(OgrLayer(source, dataset, layer, order), layer, result, rest, order)
                )
    if not tallies:
        raise HoehengridError(tr("{path} has no geometries. Check the file.", path=source))
    total = tallies[0]
    total.counts = np.sum([it.counts for it in tallies], axis=0)
    if total.all_outside:
        raise OutsideError(total.nothing_in_austria())
    result.confirm()
    if rest and total.counts[OUTSIDE]:
        rest.confirm()
        order.feedback.warn(tr("What lies outside is in {path}, unchanged.", path=aside))
    return total


def _transform(
    layer: OgrLayer, like: Any, result: LayerCopy, rest: LayerCopy | None, order: Order
) -> Tally:
    job = GeometryJob(layer, order)
    conversion, marks = job.conversion, layer.marks()
    transformer = conversion.transformer
    result.start(
        like, layer.has_z, transformer.target_crs, transformer.target if layer.has_z else None
    )
    if rest:
        rest.start(like, layer.has_z)
    job.run(result, rest)
    marks.z = conversion.mark if layer.has_z else None
    result.describe(marks, conversion.facts)
    return conversion.tally
