"""OpenDroneMap's gcp_list.txt and geo.txt: a line with the CRS, and then x before y."""

from __future__ import annotations

import re
from dataclasses import replace

from ...base.feedback import Feedback
from ...tables.content import Content
from ...tables.numbers import parse_number
from ..listing import Columns, Listing, NamedCrs
from ..named_crs import BARE_CRS, UTM_ZONE, said_by_file
from . import table as any_table
from .source import ListFile

_IMAGE = re.compile(r"\.(jpe?g|tiff?|png|dng)$", re.IGNORECASE)
_IMAGE_COLUMN, _GCP_NAME = 5, 6


def recognises(source: ListFile) -> bool:
    return bool(BARE_CRS.match(source.head))


def read(source: ListFile, feedback: Feedback) -> Listing:
    """Other lists begin with such a line too; their columns are left to the usual rules."""
    number, line = source.lines()[0]
    rest = "\n" * number + source.text().split("\n", number)[-1]
    listing = any_table.read_from(source.path, Content(rest.encode()), feedback)
    table = listing.table
    form = table.form and table.form._replace(title_lines=[number, *table.form.title_lines])
    table = replace(table, titles=[line, *table.titles], form=form)
    listing = replace(listing, table=table, crs=NamedCrs(_definition(line), said_by_file(line)))

    first_row = [cells[0] for cells in table.columns]
    images = [column for column, cell in enumerate(first_row) if _IMAGE.search(cell)]
    if any(table.header) or not images or len(first_row) < 3:
        return listing
    if images[0] == _IMAGE_COLUMN:
        name = _GCP_NAME if len(first_row) > _GCP_NAME else _IMAGE_COLUMN
        defined = Columns(name=name, east=0, north=1, height=2)
    elif images[0] == 0:
        defined = Columns(name=0, east=1, north=2, height=3 if len(first_row) > 3 else None)
    else:
        return listing
    # Degrees are often the wrong way round, and in Austria they cannot be mistaken.
    return replace(listing, defined=defined, in_order=abs(parse_number(first_row[1])) > 180)


def _definition(line: str) -> str:
    if utm := UTM_ZONE.match(line):
        return f"EPSG:{(32600 if utm[2].upper() == 'N' else 32700) + int(utm[1])}"
    return "EPSG:4326" if line.upper().startswith("WGS") else line
