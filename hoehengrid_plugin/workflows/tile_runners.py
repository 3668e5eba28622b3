"""Where tiles are run: in processes on this machine, or on a Dask cluster. Never inside QGIS."""

from __future__ import annotations

import multiprocessing
import os
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool

from ..errors import HoehengridError
from ..language import tr
from .tiles import Outcome, Tile, run_tile


def on_this_machine(jobs: int, tiles: Sequence[Tile]) -> Iterator[Outcome]:
    """Each worker is a pool of its own, so that a crash costs only the tile that caused it."""
    waiting = deque(tiles)
    idle = [_worker() for _ in range(min(jobs, len(tiles)))]
    busy: dict[Future[Outcome], tuple[ProcessPoolExecutor, Tile]] = {}
    try:
        while waiting or busy:
            while waiting and idle:
                worker, tile = idle.pop(), waiting.popleft()
                try:
                    busy[worker.submit(run_tile, tile)] = worker, tile
                except BrokenProcessPool:  # it died between two tiles
                    idle.append(_worker())
                    waiting.appendleft(tile)
            for future in wait(busy, return_when=FIRST_COMPLETED).done:
                worker, tile = busy.pop(future)
                try:
                    outcome = future.result()
                except BrokenProcessPool:
                    worker, outcome = _worker(), _died(tile)
                idle.append(worker)
                yield outcome
    finally:
        for worker in [*idle, *(worker for worker, _ in busy.values())]:
            worker.shutdown()


def on_dask(scheduler: str, tiles: Sequence[Tile]) -> Iterator[Outcome]:
    """Dask hands the tile of a lost worker to another one."""
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError as error:
        raise HoehengridError(
            tr('--scheduler needs Dask. Install it with: python -m pip install "dask[distributed]"')
        ) from error
    try:
        client = Client(scheduler, timeout=15)
    except (OSError, ValueError) as error:
        raise HoehengridError(
            tr(
                "The Dask scheduler {address} does not answer ({reason}). Check the address.",
                address=scheduler,
                reason=error,
            )
        ) from error
    with client:
        futures = dict(zip(client.map(run_tile, tiles, pure=False), tiles))
        for future in as_completed(futures):
            tile = futures.pop(future)
            try:
                outcome = future.result()
            except KilledWorker:
                outcome = _died(tile)
            except Exception as error:  # of the cluster, such as a worker without this package
                outcome = Outcome(tile, repr(error))
            future.release()  # or Dask would redo a finished tile when its worker is lost
            yield outcome


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _died(tile: Tile) -> Outcome:
    return Outcome(tile, tr("The worker died. The tile may be damaged, or memory ran out."))


def _worker() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _end_with_parent)


def _end_with_parent() -> None:
    def watch() -> None:
        parent = multiprocessing.parent_process()
        if parent is not None:
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
