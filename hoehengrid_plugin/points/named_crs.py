"""The CRS that a table names in a title, in a column of words, or in a file beside it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ..base.errors import HoehengridError
from ..base.language import tr
from ..base.writing.companions import own_metadata
from ..crs.horizontal import parse_crs
from ..declared.height_words import words_of
from ..geodesy.austria import MERIDIAN_STRIPS, USUAL_CRSS
from ..tables.columns import Table
from .column_names import Role, meaning_of
from .height_clues import CRS_LABEL
from .listing import NamedCrs

_STATEMENT = re.compile(r"[#%/\s]*([^:=,;]{2,40})[:=,;][\s,;]*(.+)")
_WKT = re.compile(r"(PROJ|GEOG|GEOD|COMPD_|COMPOUND)CR?S\[")
_CODE = re.compile(r"(?:EPSG\W{0,2}|^)(\d{4,5})\b", re.IGNORECASE)
_STRIP = re.compile(r"(?<![A-Za-z\d])M ?(28|31|34)(?!\w)")
_AXES = (Role.EAST, Role.NORTH, Role.X, Role.Y)
# OpenDroneMap's first line is a CRS and nothing else.
UTM_ZONE = re.compile(r"WGS ?84 UTM (\d\d?) ?([NS])", re.IGNORECASE)
BARE_CRS = re.compile(
    rf"(EPSG:\d+(\+\d+)?|\+proj=.*|{UTM_ZONE.pattern}|WGS ?84( longlat)?)[ \t]*(\n|$)",
    re.IGNORECASE,
)


def named_crs(table: Table) -> NamedCrs | None:
    """A statement with a label counts before a strip or a datum that is merely mentioned."""
    labelled = ((it, label_of_crs(it)) for it in table.titles)
    stated = {definition_in(it[len(label) :]): it for it, label in labelled if label}
    stated.pop("", None)
    if len(stated) > 1:
        raise HoehengridError(
            tr(
                "{path} names more than one CRS: {crss}. Split it, or give it a column EPSG.",
                path=table.path,
                crss=", ".join(it[:30] for it in stated),
            )
        )
    for definition, title in stated.items():
        return NamedCrs(definition, said_by_file(title))
    axes = [it for it in table.header if meaning_of(it).role in _AXES]
    strips = {f"M{it}": text for text in (*table.titles, *axes) for it in _STRIP.findall(text)}
    if len(strips) == 1:
        ((strip, text),) = strips.items()
        return NamedCrs(f"EPSG:{MERIDIAN_STRIPS[strip]}", said_by_file(text))
    return None


def is_column_of_crs_names(name: str, cells: Sequence[str]) -> bool:
    """Such as Emlid's `CS name`, if its first cell is one that we know."""
    first = next(filter(None, cells), "")
    return bool(CRS_LABEL.match(words_of(name)) and first and definition_in(first))


def is_column_of_strips(name: str, cells: Sequence[str]) -> bool:
    """Without a name, by its cells."""
    return not name and all(cell in MERIDIAN_STRIPS for cell in cells)


def label_of_crs(title: str) -> str | None:
    """What stands before the CRS; None if the title is about something else."""
    if BARE_CRS.match(title):
        return ""
    statement = _STATEMENT.match(title)
    is_about_crs = statement and CRS_LABEL.match(words_of(statement[1]))
    return title[: statement.start(2)] if statement and is_about_crs else None


def said_by_file(text: str) -> str:
    return tr("The file says “{text}”.", text=text if len(text) < 60 else f"{text[:60]}…")


def definition_in(text: str) -> str:
    """WKT, an EPSG code, or the name of an Austrian CRS. Empty for anything else."""
    if _WKT.match(text):
        return _last_code(text) or text
    if code := _CODE.search(text):
        return f"EPSG:{code[1]}"
    words = words_of(text.split(" + ")[0])
    return next((f"EPSG:{it}" for it in USUAL_CRSS if words_of(parse_crs(it).name) == words), "")


def _last_code(wkt: str) -> str:
    """That of the horizontal CRS. It outlasts what a table's separator has done to the quotes."""
    horizontal = re.split(r"VERT_?CR?S\[", wkt)[0]
    code = re.search(r"(?:AUTHORITY|ID)\[\W*EPSG\W+(\d+)\W*?\]\][\s,]*$", horizontal)
    return f"EPSG:{code[1]}" if code else ""


def crs_beside(path: Path) -> NamedCrs | None:
    """From the metadata that we write beside a list."""
    with suppress(OSError):
        text = own_metadata(path).read_text("utf-8", "replace")
        if code := re.search(r"<authid>(EPSG:\d+)</authid>", text):
            reason = tr("{path} names the CRS.", path=own_metadata(path).name)
            return NamedCrs(code[1], reason, beside=True)
    return None
