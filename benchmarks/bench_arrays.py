"""The Python API against the PROJ pipeline."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from measuring import Cost, proj_pipeline, report, timed

COUNT = 2_000_000


def main(_folder: Path) -> None:
    from hoehengrid import Transformer

    rng = np.random.default_rng(1)
    lon, lat = rng.uniform((9.5, 46.35), (17.2, 49.05), (3 * COUNT, 2)).T
    covered = Transformer(4258).transform(lon, lat).status == "ok"
    tile = rng.uniform((600_000, 5_340_000), (601_000, 5_341_000), (COUNT, 2)).T.copy()
    z = rng.uniform(100, 3000, COUNT)
    for name, (x, y), transformer in (
        ("scattered over Austria", (lon[covered][:COUNT], lat[covered][:COUNT]), Transformer(4258)),
        ("one km², UTM to Gauß-Krüger", tile, Transformer(25833, target_crs=31256)),
    ):
        peer = proj_pipeline(transformer.moves)
        found, exact = transformer.transform(x, y, z), np.array(peer(x, y, z))
        errors = (np.array([found.x, found.y, found.z]) - exact)[0 if transformer.moves else 2 :]
        theirs = min(timed(peer, x, y, z) for _ in range(3))
        ours = min(timed(transformer.transform, x, y, z) for _ in range(5))
        error = 1000 * abs(errors[np.isfinite(errors)]).max()
        report(f"2 M points, {name}", "PROJ pipeline", Cost(theirs))
        report(
            "", "hoehengrid", Cost(ours), f"{theirs / ours:.1f} × as fast; within {error:.2f} mm"
        )
