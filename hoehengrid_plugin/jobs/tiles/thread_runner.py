"""Runs tiles one after the other in the calling thread, as QGIS needs it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...base.feedback import Feedback, Recording
from ...options.table import Options
from .checksums import Grids, grid_checksums
from .worker import Tile, TileOutcome, run_tile


class InThisThread:
    def __init__(self, feedback: Feedback) -> None:
        self._feedback = feedback

    def start(self, options: Options) -> Grids:
        return grid_checksums(options)

    def run(self, tiles: Sequence[Tile], grids: Grids) -> Iterator[TileOutcome]:
        for done, tile in enumerate(tiles):
            yield run_tile(tile, grids, _TileLog(self._feedback, done, len(tiles)))

    def close(self) -> None:
        pass


class _TileLog(Recording):
    """It passes a tile's progress on as a share of all, and with it the chance to cancel."""

    def __init__(self, feedback: Feedback, done: int, count: int) -> None:
        super().__init__()
        self._feedback, self._done, self._count = feedback, done, count

    def progress(self, fraction: float) -> None:
        self._feedback.progress((self._done + fraction) / self._count)
