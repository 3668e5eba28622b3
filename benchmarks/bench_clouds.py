"""Point clouds, with position and height, against laspy with PROJ and against a plain copy."""

from __future__ import annotations

import json
import shutil
import sys
from pathlib import Path

import laspy
import numpy as np
from measuring import Cost, measure, pipeline_text, process_cost, proj_pipeline, report

from hoehengrid import convert

MILLION = 1_000_000


def to_gauss_krueger(source: Path, output: Path) -> None:
    convert(source, output, crs=25833, target_crs=31256)


def make(path: Path, millions: int) -> Path:
    """Scan lines at 5 points a m², 1 km long."""
    header = laspy.LasHeader(version="1.4", point_format=6)
    header.scales, header.offsets = [0.001] * 3, [600_000, 5_330_000, 0]
    rng = np.random.default_rng(1)
    with laspy.open(path, "w", header=header) as writer:
        for part in range(millions):
            line, step = np.divmod(np.arange(MILLION) + part * MILLION, 2500)
            points = laspy.ScaleAwarePointRecord.zeros(MILLION, header=header)
            points.x = 600_000 + 0.4 * step + rng.normal(0, 0.05, MILLION)
            points.y = 5_330_000 + 0.5 * line + rng.normal(0, 0.05, MILLION)
            points.z = 250 + 20 * np.sin(step / 300) + rng.normal(0, 0.1, MILLION)
            points.intensity = rng.integers(0, 4000, MILLION)
            points.return_number = rng.integers(1, 4, MILLION)
            points.gps_time = line + step / 2500
            writer.write_points(points)
    return path


def with_laspy(source: Path, output: Path, transform: bool) -> None:
    with laspy.open(source) as reader:
        header, pipeline = reader.header, proj_pipeline(True) if transform else None
        old = header.offsets
        header.offsets = np.array([0, 330_000, 0.0]) if transform else old
        with laspy.open(output, "w", header=header) as writer:
            for points in reader.chunk_iterator(MILLION):
                if pipeline:
                    xyz = (points[axis] * 0.001 + offset for axis, offset in zip("XYZ", old))
                    points.x, points.y, points.z = pipeline(*xyz)
                writer.write_points(points)


def with_pdal(source: Path, output: Path) -> Cost:
    """As a whole process, in its streaming mode."""
    stages = [
        {"type": "readers.las", "filename": str(source)},
        {"type": "filters.projpipeline", "coord_op": pipeline_text(True), "out_srs": "EPSG:31256"},
        {"type": "writers.las", "filename": str(output), "forward": "header,scale"}
        | {"offset_x": 0, "offset_y": 330_000, "offset_z": 0},
    ]
    pipeline = output.with_name("pipeline.json")
    pipeline.write_text(json.dumps(stages), encoding="utf-8")
    return min(process_cost(["pdal", "pipeline", "--stream", str(pipeline)]) for _ in range(2))


def beside_pdal(source: Path, output: Path) -> None:
    theirs = with_pdal(source, output)
    report("The same, as whole processes", "PDAL", theirs, worst_error(source, output))
    command = [sys.executable, "-m", "hoehengrid", "transform", str(source), str(output)]
    command += ["--crs", "EPSG:25833", "--to-crs", "EPSG:31256", "--quiet"]
    ours = min(process_cost(command) for _ in range(3))
    report("", "hoehengrid", ours, f"{theirs.seconds / ours.seconds:.1f} × as fast")


def worst_error(source: Path, output: Path) -> str:
    old, new = (np.array([it.x, it.y, it.z])[:, ::20] for it in map(laspy.read, (source, output)))
    error = 1000 * abs(new - proj_pipeline(True)(*old)).max()
    return f"within {error:.2f} mm, of which 0.5 is the file's scale"


def main(folder: Path) -> None:
    for ending in ("las", "laz"):
        source, output = make(folder / f"in.{ending}", 5), folder / f"out.{ending}"
        plain = measure(with_laspy, source, output, False)
        report(f"{ending.upper()}, 5 M points, UTM to Gauß-Krüger", "plain copy", plain)
        theirs = measure(with_laspy, source, output, True, runs=2)
        report("", "laspy + PROJ", theirs)
        ours = measure(to_gauss_krueger, source, output)
        ratios = (
            f"{theirs.seconds / ours.seconds:.1f} × as fast; {ours.seconds / plain.seconds:.2f}"
        )
        report("", "hoehengrid", ours, f"{ratios} × the copy; {worst_error(source, output)}")
        if shutil.which("pdal"):
            beside_pdal(source, output)


def growth(folder: Path) -> None:
    for ending in ("las", "laz"):
        source, output = folder / f"in.{ending}", folder / f"out.{ending}"
        small = measure(to_gauss_krueger, make(source, 5), output)
        report(f"{ending.upper()}, 5 M points", "hoehengrid", small)
        large = measure(to_gauss_krueger, make(source, 50), output, runs=2)
        remark = f"{large.seconds / small.seconds:.1f} × the time"
        report(f"{ending.upper()}, 50 M points", "hoehengrid", large, remark)
