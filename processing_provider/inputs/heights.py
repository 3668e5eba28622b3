"""The heights of the input layer, in metres and with NaN where there is none."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from ...hoehengrid_plugin.base.errors import HoehengridError
from ...hoehengrid_plugin.base.language import tr
from ...hoehengrid_plugin.base.provenance import Fact
from ...hoehengrid_plugin.declared.clues import LFP, NIV
from ...hoehengrid_plugin.declared.height_check import BY_OPTIONS, WITHOUT_A_UNIT, check_heights
from ...hoehengrid_plugin.geodesy.arrays import Floats
from ...hoehengrid_plugin.geodesy.heights import ELLIPSOIDAL, HeightSystem
from ..job import Job
from .features import FeatureBatch, Input, PointBatch
from .input_clues import InputClues


class LayerHeights:
    """Those of a field, or else Z. It stops if the layer says that they are not in `system`."""

    def __init__(
        self,
        job: Job,
        layer: Input,
        field: int | None,
        system: HeightSystem,
        takes_a_unit: bool = True,
        wrong_levels: Collection[str] = (),
    ) -> None:
        self._job, self._layer, self._field = job, layer, field
        name = "" if field is None else layer.source.fields().at(field).name()
        if name:
            job.info(tr("Heights are read from the field “{name}”.", name=name))
        elif not layer.has_z:
            raise without_z()
        said, options, remedies = InputClues(layer), job.options, BY_OPTIONS
        if not takes_a_unit:
            options, remedies = replace(options, height_unit=""), WITHOUT_A_UNIT
        adds_geoid = system == ELLIPSOIDAL and not options.overrule
        self._geoid = said.geoid_field(field) if adds_geoid else None
        clues = said.of(field) if self._geoid is None else []
        self.input_heights = check_heights(clues, system, options, job, remedies, wrong_levels)
        self._seen = self._zeros = 0
        if self._geoid is not None:
            note = Fact(tr("The ellipsoidal height is ele + geoidheight, as GPX defines them."))
            self.input_heights.facts.append(note)
            job.info(note.text)
            return
        # Who applies k_LFP says that the heights lack it, and the reverse.
        level = self.input_heights.level or (
            LFP if NIV in wrong_levels else NIV if wrong_levels else ""
        )
        settled = replace(self.input_heights.as_clue(), level=level)
        if name:
            layer.settled.fields[name] = settled
        else:
            layer.settled.z = settled

    def points(self) -> Iterator[PointBatch]:
        for batch, x, y, z in self._layer.points():
            yield PointBatch(batch, x, y, self.of(batch, z))
        self.log()

    def of(self, batch: FeatureBatch, z: Floats) -> Floats:
        """One for each feature, whose own Z is `z`."""
        values = z if self._field is None else self._layer.numbers(batch, self._field)
        self._seen += len(values)
        self._zeros += int(np.count_nonzero(values == 0))
        return self.input_heights.metres(values) + self._separations(batch)

    def of_vertices(self, batch: FeatureBatch) -> Floats:
        return (
            self.input_heights.metres(batch.vertices.z)
            + self._separations(batch)[batch.vertices.owner]
        )

    def log(self) -> None:
        self.input_heights.log(self._job)
        if self._field is None and self._seen and self._zeros == self._seen:
            self._job.warn(tr("Every Z value is 0. If the heights are in a field, choose it."))

    def _separations(self, batch: FeatureBatch) -> Floats:
        if self._geoid is None:
            return np.zeros(len(batch.features))
        metres = self._layer.numbers(batch, self._geoid)
        return np.where(metres > 0, metres, np.nan)


def without_z() -> HoehengridError:
    return HoehengridError(
        tr("The layer has no Z values. Choose the field that holds the heights (<HEIGHT_FIELD>).")
    )
