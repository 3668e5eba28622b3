"""Runs tiles in processes on this machine. Never inside QGIS."""

from __future__ import annotations

import multiprocessing
import os
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool

from ..base.gdal_access import limit_cache
from ..base.language import tr
from ..jobs.tiles.checksums import Grids, grid_checksums
from ..jobs.tiles.worker import Tile, TileOutcome, run_tile
from ..options.table import Options


class OnThisMachine:
    """Each worker is a pool of its own, so that a crash costs only the tile that caused it."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._workers: list[ProcessPoolExecutor] = []

    def start(self, options: Options) -> Grids:
        return grid_checksums(options)

    def run(self, tiles: Sequence[Tile], grids: Grids) -> Iterator[TileOutcome]:
        waiting = deque(tiles)
        idle = [self._worker() for _ in range(min(self._jobs, len(tiles)))]
        busy: dict[Future[TileOutcome], tuple[ProcessPoolExecutor, Tile]] = {}
        while waiting or busy:
            while waiting and idle:
                worker, tile = idle.pop(), waiting.popleft()
                try:
                    busy[worker.submit(run_tile, tile, grids)] = worker, tile
                except BrokenProcessPool:  # it died between two tiles
                    idle.append(self._worker())
                    waiting.appendleft(tile)
            for future in wait(busy, return_when=FIRST_COMPLETED).done:
                worker, tile = busy.pop(future)
                try:
                    outcome = future.result()
                except BrokenProcessPool:
                    worker, outcome = self._worker(), died(tile)
                idle.append(worker)
                yield outcome

    def close(self) -> None:
        while self._workers:
            self._workers.pop().shutdown()

    def _worker(self) -> ProcessPoolExecutor:
        context = multiprocessing.get_context("spawn")
        self._workers.append(ProcessPoolExecutor(1, context, _start_worker))
        return self._workers[-1]


def died(tile: Tile) -> TileOutcome:
    return TileOutcome(tile, tr("The worker died. The tile may be damaged, or memory ran out."))


def _start_worker() -> None:
    """It ends with its parent, even one that is killed."""
    limit_cache()

    def watch() -> None:
        parent = multiprocessing.parent_process()
        if parent is not None:
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
