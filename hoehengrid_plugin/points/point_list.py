"""A list of points, from whatever file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ..base.provenance import Fact
from ..crs.horizontal import Crs
from ..declared.clues import Clue, summary
from ..declared.marks import Marks
from ..geodesy.arrays import Flags, Floats
from ..geodesy.placeholders import Placeholders
from ..tables.columns import Table
from .attributes import Attribute, Field
from .listing import Columns


class Sources(NamedTuple):
    """The columns of `table` that the values were read from."""

    table: Table
    columns: Columns  # without a height if the points are geocentric
    geocentric_z: int | None
    crs_column: int | None
    decimals: int  # of the heights

    @property
    def height_column(self) -> int:
        """Where a new height takes the place of the old."""
        column = self.geocentric_z if self.columns.height is None else self.columns.height
        if column is None:
            raise ValueError("this list has no heights")
        return column


@dataclass(frozen=True)
class PointList:
    """One entry for each point; NaN where a value is missing or bad."""

    crs: Crs
    x: Floats
    y: Floats
    z: Floats  # as the file has them, in its unit and with its placeholders
    inside: Flags  # roughly, of Austria
    has_heights: bool
    reading: Fact  # how the file was understood
    clues: list[Clue] = field(default_factory=list)  # what it says about `z`
    notes: Sequence[Fact] = ()  # what else was found in the file
    crs_reason: str = ""  # empty if the user has given it
    sources: Sources | None = None  # unless the points come from a layer
    names: Sequence[str] | None = None
    codes: list[str] | None = None
    attributes: list[Attribute] = field(default_factory=list)  # all that the file has, in its order
    derived: list[Attribute] = field(default_factory=list)  # what a layer gets before those
    decimal_mark: str = "."

    def table_sources(self) -> Sources:
        if self.sources is None:
            raise ValueError("these points come from no table")
        return self.sources

    def fields(self) -> list[Field]:
        return [attribute.typed() for attribute in self.derived + self.attributes]

    def z_in_metres(self, metres_per_unit: float, nodata: Placeholders) -> Floats:
        """The usual placeholders stay as they are, since the height system decides which count."""
        stays = Placeholders(usual=nodata.usual, high=False).among(self.z)
        z = np.where(stays, self.z, self.z * metres_per_unit)
        return np.where(nodata.own_among(self.z), np.nan, z)

    def marks(self, metres_per_unit: float) -> Marks:
        """For a layer with `z_in_metres` and `fields`."""
        said = summary([replace(clue, metres_per_unit=None) for clue in self.clues])
        marks = Marks(said)
        if metres_per_unit != 1:
            marks.z = replace(said or Clue(""), metres_per_unit=1.0)
            said = replace(said or Clue(""), metres_per_unit=metres_per_unit)
        height = self.sources.columns.height if self.sources else None
        if said and height is not None:
            marks.fields[self.attributes[height].name] = said
        return marks
