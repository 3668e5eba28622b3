"""The two layers of a levelling network, read whole."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from qgis.core import QgsFeature

from ...hoehengrid_plugin.base.language import tr, tr_later
from ...hoehengrid_plugin.base.provenance import Fact
from ...hoehengrid_plugin.crs.hints import lies_in_austria
from ...hoehengrid_plugin.crs.horizontal import projection_of
from ...hoehengrid_plugin.declared.clues import Clue, verdict
from ...hoehengrid_plugin.declared.height_check import (
    WITHOUT_A_UNIT,
    InputHeights,
    check_heights,
    check_unit,
)
from ...hoehengrid_plugin.declared.height_words import clues_of_name
from ...hoehengrid_plugin.desktop.compat import is_null
from ...hoehengrid_plugin.geodesy.arrays import Degrees, Floats
from ...hoehengrid_plugin.geodesy.heights import GHA
from ...hoehengrid_plugin.jobs.layers.reading import FeatureBatch
from ...hoehengrid_plugin.levelling.network_input import NetworkPoints, Sections, fixed_heights
from ...hoehengrid_plugin.options.table import Options
from ...hoehengrid_plugin.transform.result import OUTSIDE, status_codes
from ...hoehengrid_plugin.transform.tally import Tally
from ..job import Job
from .features import Input

_REMEDIES = WITHOUT_A_UNIT._replace(
    other_system=tr_later("Levelling needs fixed heights above sea level.")
)


def _without_blank_rows(batch: FeatureBatch) -> FeatureBatch:
    """Spreadsheets leave them at the end."""
    kept = [
        it
        for it in batch.features
        if any(not is_null(cell) and cell != "" for cell in it.attributes())
    ]
    return batch.layer.batch_of(kept)


class Whole:
    def __init__(self, job: Job, name: str) -> None:
        self.layer = Input(job, name)
        self.batches = [_without_blank_rows(batch) for batch in self.layer.batches(0, 0.1)]

    @property
    def features(self) -> list[QgsFeature]:
        return [feature for batch in self.batches for feature in batch.features]

    def texts(self, parameter: str) -> list[str]:
        field = self.layer.field(parameter)
        return [text for batch in self.batches for text in batch.texts(field)]

    def numbers(self, parameter: str) -> Floats:
        field = self.layer.field(parameter)
        return np.concatenate([[], *(self.layer.numbers(it, field) for it in self.batches)])

    def optional_lengths(self, parameter: str, metres: float) -> Floats | None:
        """In a unit of so many metres. That is also the field's, unless its name says another."""
        if self.layer.optional_field(parameter) is None:
            return None
        units = [it.metres_per_unit for it in self.clues(parameter) if it.metres_per_unit]
        return self.numbers(parameter) * (units[0] / metres if units else 1)

    def clues(self, parameter: str) -> list[Clue]:
        name = self.layer.names[self.layer.field(parameter)]
        return clues_of_name(name)


class NetworkLayers(NamedTuple):
    of_points: Whole
    of_sections: Whole
    points: NetworkPoints
    sections: Sections
    input_heights: InputHeights  # of the fixed heights
    facts: list[Fact]


def read_network(job: Job, needs_positions: bool) -> NetworkLayers:
    of_sections, of_points, options = Whole(job, "INPUT"), Whole(job, "POINTS"), job.options
    metres_per_unit, unit_facts = check_unit(of_sections.clues("DH_FIELD"), options, job)
    sections = Sections(
        starts=of_sections.texts("FROM_FIELD"),
        ends=of_sections.texts("TO_FIELD"),
        dh=of_sections.numbers("DH_FIELD") * metres_per_unit,
        km=of_sections.optional_lengths("LENGTH_FIELD", 1000),
        sigma_mm=of_sections.optional_lengths("SIGMA_FIELD", 0.001),
    )
    clues = of_points.clues("FIXED_FIELD")
    said = verdict(clues)
    system = said.system if said and said.system and said.system.epsg else GHA
    input_heights = check_heights(clues, system, Options(overrule=options.overrule), job, _REMEDIES)
    fixed = fixed_heights(of_points.numbers("FIXED_FIELD"), options.nodata, job)
    nowhere = Degrees(fixed * np.nan, fixed * np.nan)
    where = _positions(of_points, job) if needs_positions else None
    points = NetworkPoints(
        of_points.texts("NAME_FIELD"), where or nowhere, fixed * input_heights.metres_per_unit
    )
    for whole in (of_sections, of_points):
        whole.layer.log_oddities()
    return NetworkLayers(
        of_points, of_sections, points, sections, input_heights, unit_facts + input_heights.facts
    )


def _positions(points: Whole, job: Job) -> Degrees | None:
    parts = [np.array(batch.vertices.single_points()[:2]) for batch in points.batches]
    x, y = np.concatenate([np.empty((2, 0)), *parts], axis=1)
    x[(x == 0) & (y == 0)] = np.nan
    if not np.isfinite(x).any():
        return None
    crs = points.layer.crs()
    tally = Tally(crs)
    tally.add(x, y, status_codes(x, y, lies_in_austria(crs, x, y)))
    if tally.counts[OUTSIDE]:
        job.warn(f"{tr('Some points lie outside Austria.')} {tally.why_outside()}")
    return projection_of(crs).to_degrees(x, y)
