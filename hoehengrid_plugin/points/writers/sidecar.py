"""`Punkt;y;x;H` does not say what H is. So `list.csv.qmd` does, and we never convert it again."""

from __future__ import annotations

from typing import NamedTuple

from ...base.writing.companions import own_metadata
from ...base.writing.draft import Draft
from ...declared.marks import Marks, metadata_xml
from ...geodesy.arrays import Flags
from ..converted import Converted
from .layouts import Sheet


class Written(NamedTuple):
    points: Flags  # those that are in the file
    height_column: str  # as a reader will call it; empty if the file itself says what it holds


def written_in(sheet: Sheet, layout: str) -> Written:
    name = sheet.columns[sheet.height].name if sheet.has_header else f"field_{sheet.height + 1}"
    speaks_for_itself = layout == "all" and sheet.columns[-1].name.startswith("h_status")
    return Written(sheet.written, "" if speaks_for_itself else name)


def write_sidecar(draft: Draft, points: Converted, height_column: str) -> None:
    marks = Marks(points.mark, {height_column: points.mark}) if points.mark else Marks()
    with draft.writing() as path:
        own_metadata(path).write_bytes(metadata_xml(marks, points.facts, points.crs.epsg).encode())
