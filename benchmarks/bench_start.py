"""One point through the command, as a whole process, against importing numpy and GDAL."""

from __future__ import annotations

import sys
from pathlib import Path

from measuring import process_cost, report

RUNS = 11


def main(folder: Path) -> None:
    source = folder / "one.csv"
    source.write_text("name;lat;lon;h\nA;48.2085;16.3731;215\n", encoding="ascii")
    command = [sys.executable, "-m", "hoehengrid", "transform", str(source), str(folder / "o.csv")]
    command += ["--to-crs", "gk", "--quiet", "--datum-shift"]
    programs = (
        [sys.executable, "-c", "import numpy; from osgeo import gdal, osr"],
        [*command, "gis_grid"],
        [*command, "gis_grid_2021"],
    )
    rounds = [list(map(process_cost, programs)) for _ in range(RUNS)]
    imports, old, new = map(min, zip(*rounds))
    report("One point to Gauß-Krüger", "importing numpy and GDAL", imports)
    report(
        "", "hoehengrid, grid of 2010", old, f"{old.seconds / imports.seconds:.2f} × the imports"
    )
    ratios = f"{new.seconds / imports.seconds:.2f} × the imports; {new.seconds / old.seconds:.2f}"
    report("", "hoehengrid, GIS-Grid 2021", new, f"{ratios} × the old grid")
