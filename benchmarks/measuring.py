"""Timing, memory, and the peer that all benchmarks share."""

from __future__ import annotations

import multiprocessing
import os
import re
import subprocess
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

# Our modules are loaded before the clock starts, as GDAL is for the peers.
import hoehengrid.hoehengrid_plugin.command.converting  # noqa: F401
import hoehengrid.hoehengrid_plugin.jobs.clouds  # noqa: F401
import hoehengrid.hoehengrid_plugin.jobs.list_stream  # noqa: F401
import hoehengrid.hoehengrid_plugin.jobs.terrain_models  # noqa: F401
from hoehengrid.hoehengrid_plugin.command.cli import main


class Cost(NamedTuple):
    seconds: float
    megabytes: float | None = None


def timed(work: Callable[..., object], *arguments: Any) -> float:
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def in_new_process(work: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def peak_megabytes() -> float:
    return (
        int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text("ascii"))[0]) / 1000
    )


def _cost(work: Callable[..., object], *arguments: Any) -> Cost:
    return Cost(timed(work, *arguments), peak_megabytes())


def measure(work: Callable[..., object], *arguments: Any, runs: int = 3) -> Cost:
    """The best of some runs, each in a new process, so that it has to load its grids."""
    costs = []
    for _ in range(runs):
        for path in arguments[1:]:
            if isinstance(path, Path):
                path.unlink(missing_ok=True)  # an earlier output
        os.sync()
        costs.append(in_new_process(_cost, work, *arguments))
    return min(costs)


def process_cost(command: Sequence[str]) -> Cost:
    """Of a whole program, whose Python may keep its bytecode as an installed one does.

    GNU time starts it, since a child of ours would count our memory as its own.
    """
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    measured = ["/usr/bin/time", "--format", "%M", *command]
    start = time.perf_counter()
    done = subprocess.run(measured, env=environment, check=True, capture_output=True, text=True)
    return Cost(time.perf_counter() - start, int(done.stderr.split()[-1]) / 1000)


def in_turn(*jobs: tuple[Any, ...], runs: int = 5) -> list[Cost]:
    """The best of each. They alternate, so that a busy moment of the machine hits all alike."""
    rounds = [[measure(*job, runs=1) for job in jobs] for _ in range(runs)]
    return [min(costs) for costs in zip(*rounds)]


def report(work: str, program: str, cost: Cost, remark: str = "") -> None:
    seconds = f"{cost.seconds:.2f} s" if cost.seconds > 0.1 else f"{1000 * cost.seconds:.1f} ms"
    memory = f"{cost.megabytes:.0f} MB" if cost.megabytes else ""
    print(f"| {work} | {program} | {seconds} | {memory} | {remark} |", flush=True)


def command(source: Path, output: Path, *flags: str) -> None:
    if main(["transform", str(source), str(output), "--quiet", *flags]):
        raise RuntimeError("the command failed")


def proj_pipeline(projected: bool) -> Callable[..., Any]:
    import pyproj

    return pyproj.Transformer.from_pipeline(pipeline_text(projected)).transform


def pipeline_text(projected: bool) -> str:
    """The exact computation: ETRS89 to MGI and Gebrauchshöhe, in degrees or UTM 33 to M34."""
    grids = os.environ["HOEHENGRID_GRIDS"]
    steps = [
        f"+inv +proj=hgridshift +grids={grids}/at_bev_AT_GIS_GRID.tif",
        f"+inv +proj=vgridshift +grids={grids}/at_bev_GV_Hoehengrid_plus_Geoid_V2.tif"
        " +multiplier=1",
    ]
    if projected:
        steps.insert(0, "+inv +proj=utm +zone=33 +ellps=GRS80")
        steps.append("+proj=tmerc +lon_0=16.333333333333333 +y_0=-5000000 +ellps=bessel")
    return " +step ".join(["+proj=pipeline", *steps])
