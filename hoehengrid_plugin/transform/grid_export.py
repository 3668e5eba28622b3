"""Exports a height grid: as it is, or resampled for programs that look up at GNSS positions."""

from __future__ import annotations

import math
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..base.errors import HoehengridError
from ..base.feedback import SILENT, Feedback
from ..base.language import number, tr
from ..base.provenance import Fact, sentences
from ..base.writing.atomic import Delivery
from ..crs.horizontal import Crs
from ..geodesy.arrays import Floats
from ..geodesy.catalog import CREDIT, DH_PLUS, Datum, GridKind
from ..geodesy.datum_shift import SevenParameters
from ..geodesy.grid import Grid
from ..geodesy.heights import TransformerKeywords
from ..geodesy.interpolation import Frame, extrapolate
from ..grids.export_formats import ExportFormat
from ..grids.output import write_grid_csv, write_grid_raster
from ..grids.raster_reader import SYNTHETIC_TAG
from .sampler import Sampler

# Half the spacing of the Höhen-Grid. It also keeps an export from being taken for BEV's own grid.
_STEP_LON, _STEP_LAT = (seconds / 2 / 3600 for seconds in DH_PLUS.spacing)
_STRIP_ROWS = 100
_PROBES = 200_000


class Extent(NamedTuple):
    crs: Crs
    west: float
    south: float
    east: float
    north: float


def export_grid(
    kind: GridKind,
    form: ExportFormat,
    path: Path,
    delivery: Delivery,
    extent: Extent | None = None,
    feedback: Feedback = SILENT,
    methods: TransformerKeywords | None = None,
) -> None:
    resample = form.on_etrs89_nodes
    datum = Datum.ETRS89 if resample else kind.datum
    sampler = Sampler.of(datum.value, [kind], methods or {})
    sampler.log(feedback)
    delivery.protect(sampler.files())
    draft = delivery.draft(path)
    source = sampler.grids[kind].file.grid
    whole = source.frame
    if resample:
        width, height = _size(whole)
        nx, ny = round(width / _STEP_LON) + 1, round(height / _STEP_LAT) + 1
        whole = Frame(whole.x0, whole.y0, _STEP_LON, _STEP_LAT, nx, ny)
    columns, rows = _clip(whole, extent, datum)
    x0, y0 = whole.x0 + columns.start * whole.dx, whole.y0 + rows.start * whole.dy
    frame = Frame(x0, y0, whole.dx, whole.dy, columns.stop - columns.start, rows.stop - rows.start)
    if datum != kind.datum:
        frame = _shifted(frame)
    values = _resampled(sampler, frame, feedback) if resample else source.values[:, rows, columns]
    if not np.isfinite(values).any():
        raise _nothing_there()
    grid = Grid(kind, frame, values)
    facts = sampler.facts()
    if resample:
        cost = Fact(_cost(grid, sampler))
        facts.insert(0, cost)
        feedback.info(cost.text)
        pipeline = f"+proj=vgridshift +grids={path.name} +multiplier=-1"
        feedback.info(tr("To subtract the grid in PROJ: {pipeline}", pipeline=pipeline))
    if not form.driver:
        write_grid_csv(draft, grid, feedback)
        return
    description = "\n".join(sentences(facts))
    metadata = {"TIFFTAG_IMAGEDESCRIPTION": description, "TIFFTAG_COPYRIGHT": tr(CREDIT)}
    metadata |= {SYNTHETIC_TAG: "yes"} if sampler.synthetic else {}
    write_grid_raster(draft, grid, form, datum, metadata)


def _size(frame: Frame) -> tuple[float, float]:
    return (frame.nx - 1) * frame.dx, (frame.ny - 1) * frame.dy


def _clip(frame: Frame, extent: Extent | None, datum: Datum) -> tuple[slice, slice]:
    """Columns and rows around the extent, with one to spare for bicubic look-ups."""
    if extent is None:
        return slice(0, frame.nx), slice(0, frame.ny)
    crs, west, south, east, north = extent
    x, y = np.meshgrid(np.linspace(west, east, 50), np.linspace(south, north, 50))
    # The seven parameters work abroad too.
    locator = Sampler(crs.roughly, (), [datum], datum_shift="seven_parameters")
    lon, lat = locator.locate(x.ravel(), y.ravel())[datum]
    if not np.isfinite(lon).any():
        raise _nothing_there()
    spans = []
    for nodes, count in (
        ((lon - frame.x0) / frame.dx, frame.nx),
        ((lat - frame.y0) / frame.dy, frame.ny),
    ):
        first = max(math.floor(np.nanmin(nodes) - 0.02) - 1, 0)
        last = min(math.ceil(np.nanmax(nodes) + 0.02) + 1, count - 1)
        if last <= first:
            raise _nothing_there()
        spans.append(slice(first, last + 1))
    return spans[0], spans[1]


def _shifted(frame: Frame) -> Frame:
    """Moved by the datum shift at its centre, so that BEV's nodes fall close to ours."""
    lon, lat = np.array([[frame.x0], [frame.y0]]) + np.array(_size(frame))[:, None] / 2
    east, north = np.subtract(SevenParameters().to_etrs89(lon, lat), (lon, lat))[:, 0].tolist()
    return replace(frame, x0=frame.x0 + east, y0=frame.y0 + north)


def _nothing_there() -> HoehengridError:
    return HoehengridError(
        tr("The grid has no value in this extent. Check the extent and its CRS.")
    )


def _resampled(sampler: Sampler, frame: Frame, feedback: Feedback) -> Floats:
    values = np.empty((1, frame.ny, frame.nx), np.float32)
    lon, lat = frame.nodes()
    for row in range(0, frame.ny, _STRIP_ROWS):
        feedback.progress(row / frame.ny)
        strip = slice(row, row + _STRIP_ROWS)
        values[0, strip] = sampler.sample(lon[strip].ravel(), lat[strip].ravel()).reshape(
            -1, frame.nx
        )
    # PROJ makes up values in a cell that lacks a corner, 15 mm off. Move such cells outwards.
    return extrapolate(values[0])[None]


def _cost(grid: Grid, sampler: Sampler) -> str:
    frame = grid.frame
    u, v = np.random.default_rng(0).random((2, _PROBES))
    width, height = _size(frame)
    lon, lat = frame.x0 + u * width, frame.y0 + v * height
    errors = 1000 * (grid.sample(lon, lat)[0] - sampler.sample(lon, lat)[0])
    errors = errors[np.isfinite(errors)]
    if not errors.size:
        raise _nothing_there()
    return tr(
        "Resampled onto ETRS89 nodes. At random points this costs {rms} mm RMS, at most {most} mm.",
        rms=number(np.sqrt((errors**2).mean()), 2),
        most=number(abs(errors).max(), 1),
    )
