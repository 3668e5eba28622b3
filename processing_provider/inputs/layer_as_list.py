"""The input layer as a point list, with its heights as they are."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...hoehengrid_plugin.base.errors import HoehengridError
from ...hoehengrid_plugin.base.language import tr
from ...hoehengrid_plugin.base.provenance import Fact
from ...hoehengrid_plugin.crs.facts import OutputCrs
from ...hoehengrid_plugin.declared.clues import Clue, summary, verdict
from ...hoehengrid_plugin.declared.height_check import InputHeights, check_unit, placeholders_for
from ...hoehengrid_plugin.geodesy.heights import ELLIPSOIDAL, GHA
from ...hoehengrid_plugin.jobs.layers.heights import without_z
from ...hoehengrid_plugin.points.attributes import Attribute
from ...hoehengrid_plugin.points.column_names import CODE
from ...hoehengrid_plugin.points.converted import Converted
from ...hoehengrid_plugin.points.layer_clues import LayerClues
from ...hoehengrid_plugin.points.point_list import PointList
from ...hoehengrid_plugin.tables.limits import MAX_CELLS, too_large
from ...hoehengrid_plugin.transform.result import status_codes, status_names
from ...hoehengrid_plugin.transform.tally import Tally
from ..job import Job
from .features import Input


def layer_as_list(job: Job, layer: Input) -> tuple[Converted, Tally]:
    field, names = layer.optional_field("HEIGHT_FIELD"), layer.names
    if field is None and not layer.has_z:
        raise without_z()
    if layer.count() * (len(names) + 3) > MAX_CELLS:
        raise too_large(layer.origin.name)
    said = layer.clues
    clues = said.of(field)
    input_heights = _input_heights(job, clues)
    if field is None:
        _warn_of_an_old_z(job, said, names)

    attributes, parts = [Attribute(name, []) for name in names], []
    for batch, x, y, z in layer.points():
        parts.append([x, y, z if field is None else layer.numbers(batch, field)])
        for index, attribute in enumerate(attributes):
            attribute.cells.extend(batch.texts(index))
    if not parts:
        raise HoehengridError(tr("The layer has no features, or none is selected."))
    x, y, z = np.concatenate(parts, axis=1)
    z = input_heights.metres(z)
    codes = status_codes(x, y, np.isfinite(x + y), z)
    tally = Tally(layer.crs())
    tally.add(x, y, codes)
    tally.log(job)
    input_heights.log(job)

    name, code = layer.likely_field("NAME_FIELD"), layer.likely_field("CODE_FIELD", CODE)
    taken = tr("Names: {name}. Heights: {height}.")
    reading = Fact(
        taken.format(
            name="–" if name is None else names[name], height="Z" if field is None else names[field]
        )
    )
    job.info(reading.text)
    points = PointList(
        crs=layer.crs(),
        x=x,
        y=y,
        z=z,
        inside=np.isfinite(x + y),
        has_heights=True,
        reading=reading,
        names=None if name is None else attributes[name].cells,
        codes=None if code is None else attributes[code].cells,
        attributes=attributes,
    )
    mark = summary(clues)
    history = map(Fact, layer.origin.full_metadata().abstract().splitlines())
    converted = Converted(
        source=points,
        crs=points.crs,
        x=x,
        y=y,
        heights=z,
        mark=mark and replace(mark, metres_per_unit=1.0),
        status=status_names(codes),
        with_position=True,
        facts=[*history, reading, *input_heights.facts, OutputCrs(points.crs)],
    )
    return converted, tally


def _input_heights(job: Job, clues: list[Clue]) -> InputHeights:
    """Nobody says what the heights should be, so only their unit and their placeholders count."""
    options, said = job.options, verdict(clues)
    system = (said and said.system) or GHA
    metres_per_unit, facts = check_unit(clues, options, job)
    placeholders = placeholders_for(system, metres_per_unit, options)
    return InputHeights(system, metres_per_unit, "", placeholders, facts)


def _warn_of_an_old_z(job: Job, said: LayerClues, names: Sequence[str]) -> None:
    """Results are appended, so the last such field is the newest."""
    for index, name in reversed(list(enumerate(names))):
        of_field = summary(said.of(index))
        is_result = of_field and of_field.certain and of_field.system not in (None, ELLIPSOIDAL)
        if is_result and not said.only_repeats_z(index):
            text = tr(
                "Z is exported, but “{name}” holds other heights. If you want those, choose it."
            )
            job.warn(text.format(name=name))
            return
