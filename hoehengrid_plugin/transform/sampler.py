"""From coordinates in some CRS to positions in both datums, and to the grids' values there."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

import numpy as np

from ..base.feedback import Feedback
from ..base.language import naming, tr
from ..base.naming import Naming
from ..base.provenance import Fact, log_facts, program
from ..crs.epochs import check_epoch, frame_at
from ..crs.facts import input_crs_facts
from ..crs.horizontal import Crs, CrsLike, parse_crs, projection_of
from ..geodesy import smooth
from ..geodesy.arrays import Degrees, Floats, FloatsLike, in_chunks
from ..geodesy.catalog import GEOIDS, SHIFT_GRIDS, Datum, GridKind
from ..geodesy.datum_shift import GridShift, SevenParameters
from ..geodesy.ellipsoid import METRES_PER_DEGREE
from ..geodesy.heights import (
    DATUM_SHIFTS,
    GEOID_INTERPOLATIONS,
    TransformerKeywords,
    Unnamed,
    choose,
)
from ..grids.files import with_header
from ..grids.own_shift import read_own_shift
from ..grids.store import FoundGrid, find_grid
from .steps import ChangeDatum, ChangeFrame, LookUp, Points, Positions

PROJECTION_TOLERANCE = 0.000005  # metres, for the polynomial that stands in for PROJ


def frame_step(crs: Crs, epoch: float | None, sign: int) -> ChangeFrame | None:
    frame = frame_at(crs, epoch)
    return None if frame is None or epoch is None else ChangeFrame(frame, epoch, sign)


class Sampler:
    """Looks up `kinds` at coordinates in `crs`. It loads only the grids that this takes.

    `datums` are those in which positions are wanted for their own sake, to full precision.
    """

    def __init__(
        self,
        crs: CrsLike,
        kinds: Sequence[GridKind] = (),
        datums: Collection[Datum] = (),
        geoid_interpolation: str = "bicubic",
        datum_shift: str = "gis_grid",
        epoch: float | None = None,
        shift_grid: str | None = None,
    ) -> None:
        choose(GEOID_INTERPOLATIONS, geoid_interpolation)
        choose(DATUM_SHIFTS, datum_shift)
        self.crs = parse_crs(crs)
        self.kinds, self.epoch = tuple(kinds), epoch
        self.frame_step = frame_step(self.crs, epoch, +1)
        self.projection = projection_of(self.crs)
        self._geoid_interpolation = geoid_interpolation
        self.grids = {kind: find_grid(kind) for kind in kinds}
        self.look_ups = {
            kind: LookUp(found.file.grid, geoid_interpolation == "bicubic" and kind in GEOIDS)
            for kind, found in self.grids.items()
        }
        self.own_shift = read_own_shift(shift_grid) if shift_grid else None
        self.datum_step: ChangeDatum | None = None
        if {*datums, *(kind.datum for kind in kinds)} - {self.crs.datum}:
            shift = self._load_shift(datum_shift)
            self.datum_step = ChangeDatum(self.crs.datum, shift, rough=not datums)
        changes_datum = bool({*datums} - {self.crs.datum})
        self.moves_by_default = (
            changes_datum and isinstance(datum_shift, Unnamed) and not shift_grid
        )

    @classmethod
    def of(
        cls,
        crs: CrsLike,
        kinds: Sequence[GridKind],
        methods: TransformerKeywords,
        datums: Collection[Datum] = (),
    ) -> Sampler:
        """For a job that has no Transformer."""
        check_epoch(methods.get("epoch"), [parse_crs(crs)])
        return cls(
            crs,
            kinds,
            datums,
            geoid_interpolation=methods.get("geoid_interpolation", "bicubic"),
            datum_shift=methods.get("datum_shift", "gis_grid"),
            epoch=methods.get("epoch"),
            shift_grid=methods.get("shift_grid"),
        )

    def _load_shift(self, key: str) -> GridShift | SevenParameters:
        if self.own_shift:
            return self.own_shift.shift
        for kind in SHIFT_GRIDS:
            if kind.key == key:
                self.grids[kind] = find_grid(kind)
                return GridShift(self.grids[kind].file.grid)
        return SevenParameters()

    def degrees(self, x: Floats, y: Floats) -> Degrees:
        """In the CRS's own datum."""
        if self.crs.geographic:
            return self.projection.to_degrees(x, y)
        tolerance = PROJECTION_TOLERANCE / METRES_PER_DEGREE
        lon, lat = smooth.at_points(self.projection.to_degrees, x, y, tolerance)
        return Degrees(lon, lat)

    def positions(self, lon: Floats, lat: Floats) -> Positions:
        """From `degrees` to each datum that was asked for."""
        points = Points({self.crs.datum: Degrees(lon, lat)})
        if self.frame_step:
            self.frame_step.apply(points)
        if self.datum_step:
            self.datum_step.apply(points)
        return points.positions

    def values(self, positions: Positions) -> list[Floats]:
        """One array for each of `kinds`, in metres."""
        return [self.look_ups[kind].at(positions) for kind in self.kinds]

    def sample(self, x: FloatsLike, y: FloatsLike) -> Floats:
        """Shape (kinds, points), NaN where a grid has no value."""
        lon, lat = self.degrees(np.asarray(x, float), np.asarray(y, float))
        return in_chunks(lambda lon, lat: self.values(self.positions(lon, lat)), lon, lat)

    def locate(self, x: Floats, y: Floats) -> Positions:
        return self.positions(*self.degrees(np.asarray(x, float), np.asarray(y, float)))

    def files(self) -> list[Path]:
        """Those of the grids, which no output may replace."""
        files = [file for found in self.grids.values() for file in with_header(found.file.path)]
        return [*files, self.own_shift.path] if self.own_shift else files

    def checksums(self) -> dict[str, str]:
        checksums = {kind.key: found.file.sha256 for kind, found in self.grids.items()}
        return {**checksums, "shift_grid": self.own_shift.sha256} if self.own_shift else checksums

    @property
    def synthetic(self) -> bool:
        return any(found.file.synthetic for found in self.grids.values())

    def facts(self) -> list[Fact]:
        """What was used."""
        facts = input_crs_facts(self.crs, self.epoch)
        if any(kind in GEOIDS for kind in self.kinds):
            method = tr(GEOID_INTERPOLATIONS[self._geoid_interpolation])
            facts.append(Fact(tr("Geoid interpolation: {method}", method=method)))
        if self.datum_step and isinstance(self.datum_step.shift, SevenParameters):
            method = tr(DATUM_SHIFTS["seven_parameters"])
            facts.append(Fact(tr("Datum shift: {method}", method=method)))
        if self.datum_step and (own := self.own_shift):
            text = tr("Datum shift: {name}, SHA-256 {checksum}. Sub-grids: {count}.")
            facts.append(
                Fact(text.format(name=own.path.name, checksum=own.sha256, count=own.parts))
            )
        return [*facts, *grid_facts(self.grids), program()]

    def log(self, feedback: Feedback, facts: Sequence[Fact] = ()) -> None:
        """Write `facts`, by default our own, and how the grid files were chosen."""
        log_facts(facts or self.facts(), feedback)
        if self.moves_by_default:
            feedback.info(about_the_current_grid())
        for found in self.grids.values():
            if found.passed_over:
                feedback.info(
                    tr(
                        "Took {taken}, not {others}: PROJ's file name comes first, then the most "
                        "nodes, then the order of the names.",
                        taken=found.file.location,
                        others=", ".join(found.passed_over),
                    )
                )
        for problem in sorted({p for found in self.grids.values() for p in found.problems}):
            feedback.warn(problem)


def about_the_current_grid() -> str:
    in_qgis = {Naming.ID: "1", Naming.LABEL: "GIS-Grid 2021 (DATUM_SHIFT=1)"}
    return tr(
        "Positions are by GIS-Grid 2010. BEV and APOS use GIS-Grid 2021, up to 22 cm from it. To "
        "get that, set <DATUM_SHIFT> to {value}.",
        value=in_qgis.get(naming(), "gis_grid_2021"),
    )


def grid_facts(grids: Mapping[GridKind, FoundGrid]) -> list[Fact]:
    facts = []
    for kind, found in grids.items():
        text = tr(
            "{title}: {name}, SHA-256 {checksum}. Stated accuracy: {accuracy}.",
            title=tr(kind.title),
            name=found.file.name,
            checksum=found.file.sha256,
            accuracy=tr(kind.accuracy),
        )
        facts.append(Fact(text))
    if any(found.file.synthetic for found in grids.values()):
        text = tr("SYNTHETIC GRIDS: THESE HEIGHTS ARE NOT REAL. Install BEV's grids.")
        facts.append(Fact(text, alarming=True))
    facts += dict.fromkeys(Fact(tr(kind.credit)) for kind in grids)
    return facts
