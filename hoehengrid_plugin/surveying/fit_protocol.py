"""The protocol of a local fit: its parameters, its residuals and their map."""

from __future__ import annotations

import math
from html import escape

import numpy as np

from ..base.language import listing, number, tr
from ..base.writing.draft import Draft
from ..geodesy.arrays import Coordinates
from ..geodesy.local_fit import factor_error, slope_error
from ..reports import charts
from ..reports.cover import Cover
from ..reports.frame import note, section, table, verdict, write_page
from ..transform.fit_file import MGON, rotation_mgon, scale_ppm
from .fit_models import HELMERT, PLANE
from .fitting import Fitted, FittedPart

MAP_SCALE = 0.05  # metres of residual that get the strongest colour

Row = tuple[str, float, float]  # a parameter with its unit, its value and its standard error


def summary(fitted: Fitted) -> str:
    sentences = []
    for subject, part in ((tr("Position"), fitted.position), (tr("Height"), fitted.height)):
        if part.used.any():
            text = tr("{subject}: points {count}, standard error {sigma}.")
            sigma = "–" if math.isnan(part.sigma) else f"{number(part.sigma)} m"
            sentences.append(text.format(subject=subject, count=part.used.sum(), sigma=sigma))
    return " ".join(sentences)


def write_fit_protocol(draft: Draft, fitted: Fitted, cover: Cover, in_doubt: bool) -> None:
    parts = [verdict(summary(fitted), good=not in_doubt)]
    if fitted.fit.position:
        centre, area = fitted.fit.position.helmert.centre, fitted.fit.position.area
        rows = _parameters(_of_position(fitted), fitted.position, centre, area.margin)
        parts.append(section(tr("Position"), rows))
    if fitted.fit.height:
        centre, area = fitted.fit.height.plane.centre, fitted.fit.height.area
        rows = _parameters(_of_height(fitted), fitted.height, centre, area.margin)
        parts.append(section(tr("Height"), rows))
    parts.append(section(tr("Residuals in metres"), _residuals(fitted)))
    parts.append(section(tr("Map of the residuals"), _map(fitted)))
    if unmatched := fitted.points.unmatched:
        title = f"{tr('Only in the ETRS89 file')} ({len(unmatched)})"
        parts.append(section(title, f"<p>{escape(listing(unmatched, 100))}</p>"))
    write_page(draft, tr("Local fit to control points"), cover, parts, fitted.points.facts)


def _parameters(rows: list[Row], part: FittedPart, centre: complex, margin: float) -> str:
    text = tr(
        "{model}. Centre: y {y}, x {x}. It holds up to {margin} m beyond the control points.",
        model=tr(part.model.title),
        y=number(centre.real),
        x=number(centre.imag),
        margin=number(margin, 0),
    )
    return f"<p>{escape(text)}</p>" + table(("", tr("Value"), tr("Standard error")), rows)


def _of_position(fitted: Fitted) -> list[Row]:
    if fitted.fit.position is None:
        return []
    part, helmert = fitted.position, fitted.fit.position.helmert
    of_shift = part.sigma / math.sqrt(part.used.sum())
    of_factor = factor_error(fitted.points.places[part.used], part.sigma)
    rows = [
        (tr("Shift in y [m]"), helmert.shift.real, of_shift),
        (tr("Shift in x [m]"), helmert.shift.imag, of_shift),
        (tr("Rotation, clockwise [mgon]"), rotation_mgon(helmert), of_factor / MGON),
    ]
    scale = tr("Scale − 1 [ppm]"), scale_ppm(helmert), of_factor * 1e6
    return [*rows, scale] if part.model == HELMERT else rows


def _of_height(fitted: Fitted) -> list[Row]:
    if fitted.fit.height is None:
        return []
    part, plane = fitted.height, fitted.fit.height.plane
    rows = [(tr("Offset [m]"), plane.offset, part.sigma / math.sqrt(part.used.sum()))]
    if part.model == PLANE:
        slope = plane.slope * 1e6
        error = slope_error(fitted.points.places[part.used], part.sigma) * 1e6
        rows.append((tr("Rise to the east [mm/km]"), slope.real, error.real))
        rows.append((tr("Rise to the north [mm/km]"), slope.imag, error.imag))
    return rows


def _residuals(fitted: Fitted) -> str:
    points, position, height = fitted.points, fitted.position, fitted.height
    uses = {
        (True, True): "y x H",
        (True, False): "y x",
        (False, True): "H",
        (False, False): "–",
    }
    columns = [
        [f"{name} ●" if odd else name for name, odd in zip(points.names, fitted.suspects)],
        [uses[it] for it in zip(position.used.tolist(), height.used.tolist())],
        *(points.given_places.real, points.given_places.imag, points.given_heights),
        *(position.residuals.real, position.residuals.imag, height.residuals),
        *(position.left_out.real, position.left_out.imag, height.left_out),
    ]
    heads = [tr("Point"), tr("Used"), "y", "x", "H", *["Δy", "Δx", "ΔH"] * 2]
    given = f"{tr('Given')} ({points.strip})"
    groups = [("", 2), (given, 3), (tr("Residual"), 3), (tr("If left out"), 3)]
    legend = tr(
        "Residuals are fitted minus given. “If left out” is the residual of a point in a fit of "
        "all the others. ● is probably a blunder."
    )
    return note(legend) + table(heads, zip(*columns), "points", groups)


def _map(fitted: Fitted) -> str:
    points, moves = fitted.points, fitted.position.residuals
    shown = np.isfinite(points.places)
    return charts.residual_map(
        names=np.array(points.names)[shown].tolist(),
        lon=points.degrees.lon[shown],
        lat=points.degrees.lat[shown],
        height=fitted.height.residuals[shown],
        position=Coordinates(moves.real[shown], moves.imag[shown]),
        exceeds=fitted.suspects[shown],
        tolerance=MAP_SCALE,
    )
