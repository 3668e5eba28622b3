"""What the input layer says about its Z and its fields, with a look at its first features."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from ...hoehengrid_plugin.base.errors import HoehengridError
from ...hoehengrid_plugin.base.language import quoted, tr
from ...hoehengrid_plugin.declared.clues import SEA_LEVEL, Clue, deciding, summary
from ...hoehengrid_plugin.declared.marks import Marks
from ...hoehengrid_plugin.desktop.layer_clues import clues_of_format, clues_of_z
from ...hoehengrid_plugin.points.height_clues import clues_of_column, is_about_delta
from ...hoehengrid_plugin.tables.columns import column_key
from ...hoehengrid_plugin.tables.numbers import parse_column
from ...hoehengrid_plugin.transform.transformer import Transformer
from .features import Input

_FEATURES = 50
_SAME = 0.0006  # a field may be rounded to the millimetre
_OTHER_GEOID, _OUR_GRIDS = 0.6, 0.03  # metres


class InputClues:
    def __init__(self, layer: Input) -> None:
        self._layer = layer
        self._marks = layer.origin.marks()
        self._first = layer.first_features(_FEATURES)
        self._names: list[str] = layer.source.fields().names()
        self._columns = {name: self._first.texts(index) for index, name in enumerate(self._names)}

    def of(self, field: int | None) -> list[Clue]:
        """Of a field, or else of Z."""
        if field is not None:
            name = self._names[field]
            of_format = clues_of_format(self._layer.origin) if column_key(name) == "ele" else []
            clues = clues_of_column(name, self._columns, self._marks, of_format)
            if self._marks.of_field(name):
                return clues
            return clues + self._of_a_field_one_delta_higher(field)
        clues = clues_of_z(self._layer.origin)
        if self._marks.z:
            return clues
        for twin in self.fields_like_z():  # as in a text layer
            clues += self.of(twin)
        return clues + self._of_a_field_one_delta_higher(None)

    def geoid_field(self, field: int | None) -> int | None:
        """A GPX point may have the separation that its receiver took off `ele`."""
        keys = [column_key(name)[:10] for name in self._names]  # as much as a shapefile keeps
        if "ele" not in keys or "geoidheigh" not in keys:
            return None
        if keys.index("ele") not in (self.fields_like_z() if field is None else [field]):
            return None
        if any(clue.certain for clue in deciding(self.of(field))):
            return None
        geoid = keys.index("geoidheigh")
        values = map(str, self._layer.source.uniqueValues(geoid, 10))
        return geoid if (parse_column(list(values)) > 0).any() else None

    def marks(self) -> Marks:
        """For an output that carries Z and the fields over."""
        settled, z = self._layer.settled, None
        if self._layer.has_z:
            z = settled.z or summary(self.of(None))
        carried = {name: self._marks.of_field(name) for name in self._names}
        return Marks(z, {name: it for name, it in carried.items() if it} | settled.fields)

    def _of_a_field_one_delta_higher(self, field: int | None) -> list[Clue]:
        """The height that these came from outlasts the programs that drop our marks."""
        x, y, z = self._first.vertices.single_points()
        what = "Z" if field is None else quoted(self._names[field])
        heights = z if field is None else parse_column(self._columns[self._names[field]])
        for name, cells in self._columns.items():
            above = np.where(heights == 0, np.nan, parse_column(cells) - heights)
            known = np.isfinite(above)
            if not is_about_delta(above):
                continue
            with suppress(HoehengridError):  # such as a missing grid, which the job may not need
                transformer = Transformer(self._layer.crs().roughly)
                delta = transformer.evaluate(x[known], y[known]).delta
                miss = np.fmax.reduce(abs(above[known] - delta))
                if miss < _OTHER_GEOID:
                    reason = tr("{what} is the field “{name}” minus ΔH.", what=what, name=name)
                    return [Clue(reason, SEA_LEVEL, certain=bool(miss < _OUR_GRIDS))]
        return []

    def only_repeats_z(self, field: int) -> bool:
        """It has no height where Z has none."""
        z = self._first.vertices.single_points()[2]
        heights = parse_column(self._columns[self._names[field]])
        adds_heights = np.isfinite(heights) & (heights != 0) & ~(abs(heights - z) < _SAME)
        return not adds_heights.any()

    def fields_like_z(self) -> list[int]:
        z = self._first.vertices.single_points()[2]
        known = np.isfinite(z) & (z != 0)
        if not known.any():
            return []
        columns = (parse_column(self._columns[name])[known] for name in self._names)
        return [index for index, it in enumerate(columns) if (abs(it - z[known]) < _SAME).all()]
