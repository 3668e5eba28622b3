"""The Python API against the PROJ pipeline."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from measuring import Cost, in_new_process, peak_megabytes, proj_pipeline, report, timed

from hoehengrid import Transformer
from hoehengrid.hoehengrid_plugin.transform.result import OUTSIDE

COUNT = 2_000_000


def scattered() -> np.ndarray:
    """Longitudes and latitudes where the grids have values."""
    rng, transformer = np.random.default_rng(1), Transformer(4258)
    parts = []
    for _ in range(3 * COUNT // 100_000):
        lon, lat = rng.uniform((9.5, 46.35), (17.2, 49.05), (100_000, 2)).T
        covered = transformer.transform(lon, lat).codes != OUTSIDE
        parts.append([lon[covered], lat[covered]])
    return np.hstack(parts)[:, :COUNT].copy()


def with_the_grid_of_2021() -> tuple[float, Cost]:
    """The first call, which prepares the grid, and the best of five more."""
    (x, y), z = scattered(), np.full(COUNT, 500.0)
    transformer = Transformer(4258, datum_shift="gis_grid_2021")
    first, *later = (timed(transformer.transform, x, y, z) for _ in range(6))
    return first, Cost(min(later), peak_megabytes())


def compare(work: str, transformer: Transformer, x: np.ndarray, y: np.ndarray) -> float:
    """Gives PROJ's time."""
    z, peer = np.random.default_rng(1).uniform(100, 3000, COUNT), proj_pipeline(transformer.moves)
    found, exact = transformer.transform(x, y, z), np.array(peer(x, y, z))
    errors = (np.array([found.x, found.y, found.z]) - exact)[0 if transformer.moves else 2 :]
    theirs = min(timed(peer, x, y, z) for _ in range(3))
    ours = min(timed(transformer.transform, x, y, z) for _ in range(5))
    error = 1000 * abs(errors[np.isfinite(errors)]).max()
    report(f"2 M points, {work}", "PROJ pipeline", Cost(theirs))
    report("", "hoehengrid", Cost(ours), f"{theirs / ours:.1f} × as fast; within {error:.2f} mm")
    return theirs


def main(_folder: Path) -> None:
    theirs = compare("scattered over Austria", Transformer(4258), *scattered())
    first, ours = in_new_process(with_the_grid_of_2021)
    remark = f"{theirs / ours.seconds:.1f} × as fast; the first call takes {first:.2f} s"
    report("", "hoehengrid, GIS-Grid 2021", ours, remark)
    tile = np.random.default_rng(1).uniform((600_000, 5_340_000), (601_000, 5_341_000), (COUNT, 2))
    compare("one km², UTM to Gauß-Krüger", Transformer(25833, target_crs=31256), *tile.T.copy())
