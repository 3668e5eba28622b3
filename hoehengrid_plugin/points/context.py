"""Doubts about what the user has chosen, raised by what else a list says."""

from __future__ import annotations

import re

from ..base.feedback import Feedback
from ..base.language import tr
from ..geodesy.heights import EGM96, EGM2008
from ..options.table import Options
from ..tables.numbers import parse_column
from .height_clues import is_about_delta
from .listing import Listing
from .named_crs import said_by_file
from .point_list import PointList

GLOBAL_FRAME = re.compile(r"\bITRF[ _-]?\d+|\bIG[Sb] ?(08|14|20)\b|pos mode *: *ppp", re.IGNORECASE)
_SEPARATION = re.compile(r"separation|undulation|geoid", re.IGNORECASE)
_ROWS = 100


def warn_of_context(
    listing: Listing, points: PointList, options: Options, feedback: Feedback
) -> None:
    table = listing.table
    texts = [*table.titles, *table.header, *(cells[0] for cells in table.columns if cells)]
    mention = next(filter(GLOBAL_FRAME.search, texts), None)
    is_settled = points.crs.itrf or (options.crs and points.crs.frame)
    if mention and not is_settled:
        text = tr(
            "But the coordinates are taken as {crs}. An ITRF lies about a metre from that: if they "
            "are in one, choose its CRS, such as EPSG:9989, and give the epoch (<EPOCH>)."
        )
        feedback.warn(f"{said_by_file(mention)} {text.format(crs=points.crs.label)}")
    for name, cells in zip(table.header, table.columns):
        is_separation = _SEPARATION.search(name) and is_about_delta(parse_column(cells[:_ROWS]))
        if is_separation and options.source in (EGM96.key, EGM2008.key):
            text = tr(
                "The column “{name}” has the geoid that the device has used, which can be metres "
                "from the true one. Add it to the heights, and take those as ellipsoidal."
            )
            feedback.warn(text.format(name=name))
