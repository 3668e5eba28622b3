"""BEV's file of Höhenfestpunkte, for finding the nearest."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from ..base.errors import HoehengridError, unreadable
from ..base.feedback import SILENT
from ..base.language import tr
from ..crs.horizontal import projection_of
from ..geodesy.arrays import Degrees, Floats
from ..geodesy.catalog import Datum
from ..geodesy.festpunkt import literal
from ..geodesy.nearest import Neighbours
from ..options.table import DEFAULTS
from ..points.festpunkt_columns import are_benchmarks
from ..points.formats import read_listing
from .editions import read_edition


@dataclass(frozen=True)
class Benchmarks:
    names: list[str]
    degrees: Degrees  # in MGI; they can be up to 100 m off
    heights: Floats  # Gebrauchshöhen
    neighbours: Neighbours

    def by_name(self, name: str) -> list[int]:
        """`P 48909`, or the number alone."""
        wanted = literal(name)
        return [row for row, it in enumerate(self.names) if wanted in (literal(it), it.split()[-1])]


def load_benchmarks(path: Path) -> Benchmarks:
    """The last file, or what is wrong with it, is kept in memory until it changes."""
    try:
        status = path.stat()
    except OSError as error:
        raise unreadable(path, error) from error
    found = _load(path, status.st_size, status.st_mtime_ns)
    if isinstance(found, str):
        raise HoehengridError(found)
    return found


@lru_cache(maxsize=1)
def _load(path: Path, _size: int, _time: int) -> Benchmarks | str:
    try:
        listed = read_listing(path, SILENT)
        is_benchmark = are_benchmarks(listed.table)
        if not any(is_benchmark):
            text = tr(
                "{path} has no benchmarks (PUNKTTYP HP). Choose BEV's file of Höhenfestpunkte."
            )
            return text.format(path=path)
        edition = read_edition(path, listed, Datum.MGI, DEFAULTS, SILENT)
    except HoehengridError as error:
        return str(error)
    current = {row: str(key) for key, row in edition.rows.items() if is_benchmark[row]}
    points, rows = edition.points, list(current)
    degrees = projection_of(points.crs).to_degrees(points.x[rows], points.y[rows])
    return Benchmarks(list(current.values()), degrees, points.z[rows], Neighbours(*degrees))
