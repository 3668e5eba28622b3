"""Checks the transformation on Festpunkte that BEV publishes in both ETRS89 and MGI."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..base.errors import HoehengridError
from ..base.feedback import SILENT, Feedback
from ..base.language import listing, tr
from ..base.provenance import Fact
from ..crs.facts import OutputCrs
from ..crs.horizontal import parse_crs, projection_of
from ..declared.marks import Marks
from ..geodesy.arrays import Codes, Coordinates, Flags, Floats
from ..geodesy.austria import MERIDIAN_STRIPS, meridian_strip
from ..geodesy.catalog import Datum
from ..geodesy.festpunkt import Festpunkt
from ..options.table import Options
from ..points import festpunkt_columns as columns
from ..points.column_names import IN_HEADERS
from ..points.listing import Listing
from ..points.point_list import PointList
from ..points.row_crss import UnknownCrsError
from ..reports.residuals import Report
from ..tables.reading import read_table
from ..transform.result import status_codes
from ..transform.transformer import Transformer
from .corrections_csv import Correction
from .editions import Edition, Key, read_edition, without_crs
from .municipalities import Municipalities, by_municipality

_FURTHEST = 5  # metres; beyond, the two files do not speak of the same mark


@dataclass(frozen=True)
class ControlCheck:
    """Residuals are transformed minus published, in metres; so `d_height` is the point's k_LFP."""

    keys: list[Key]
    editions: list[int]
    mgi: PointList
    rows: list[int]  # of `mgi`
    kgs: list[str]
    lon: Floats
    lat: Floats
    d_east: Floats
    d_north: Floats
    d_height: Floats
    codes: Codes
    only_etrs89: list[str]
    only_mgi: list[str]
    facts: list[Fact]

    def exceeds(self, tolerance: float) -> Flags:
        return np.fmax(np.hypot(self.d_east, self.d_north), abs(self.d_height)) > tolerance

    def municipalities(self, tolerance: float) -> Municipalities:
        places = Coordinates(self.mgi.x[self.rows], self.mgi.y[self.rows])
        position = np.hypot(self.d_east, self.d_north)
        return by_municipality(self.kgs, places, position, abs(self.d_height), tolerance)

    def corrections(self, feedback: Feedback) -> list[Correction]:
        """One for each point: of several marks, the first in the alphabet."""
        is_another = self.exceeds(_FURTHEST)
        if is_another.any():
            text = tr("These differ by over {metres} m, so they get no correction: {names}")
            names = [str(self.keys[index]) for index in np.flatnonzero(is_another)]
            feedback.warn(text.format(metres=_FURTHEST, names=listing(names)))
        first: dict[Festpunkt | str, Correction] = {}
        for index in sorted(
            np.flatnonzero(np.isfinite(self.d_height) & ~is_another),
            key=lambda i: self.keys[i].mark,
        ):
            point = self.keys[index].point
            correction = Correction(
                name=str(point),
                lon=self.lon[index],
                lat=self.lat[index],
                k=self.d_height[index],
                point=point if isinstance(point, Festpunkt) else None,
                edition=self.editions[index] or 1,
            )
            first.setdefault(point, correction)
        return list(first.values())

    def report(self, tolerance: float) -> Report:
        names, kgs = list(map(str, self.keys)), self.municipalities(tolerance)
        return Report(
            title=tr("Check of control points"),
            meaning=tr(
                "Residuals are ETRS89 coordinates, transformed, minus the published MGI "
                "coordinates. A point is flagged if its position or its height is past the "
                "tolerance. No k_LFP is applied: the residual in height is the point's own k_LFP."
            ),
            names=names,
            lon=self.lon,
            lat=self.lat,
            height=self.d_height,
            position=Coordinates(self.d_east, self.d_north),
            exceeds=self.exceeds(tolerance),
            tolerance=tolerance,
            lists={
                tr("Only in the ETRS89 file"): self.only_etrs89,
                tr("Only in the MGI file"): self.only_mgi,
            },
            facts=self.facts,
            details=self._published(),
            more=[kgs.as_section()] if kgs.numbers else [],
        )

    def _published(self) -> dict[str, Floats | Sequence[str]]:
        mgi, rows = self.mgi, self.rows
        position = {tr("East (y)"): mgi.x[rows], tr("North (x)"): mgi.y[rows]}
        return {**({} if mgi.crs.geographic else position), tr("Height"): mgi.z[rows]}


def check_control_points(
    etrs89_file: Path,
    mgi_file: Path,
    options: Options,
    feedback: Feedback = SILENT,
) -> ControlCheck:
    etrs89, in_etrs89, _, etrs89_facts = _read(etrs89_file, Datum.ETRS89, options, feedback)
    mgi, in_mgi, editions, mgi_facts = _read(mgi_file, Datum.MGI, options, feedback)
    keys = [key for key in in_etrs89 if key in in_mgi]
    if not keys:
        raise HoehengridError(
            tr("The two files have no point and mark in common. Choose two editions of one area.")
        )
    only_etrs89 = [str(key) for key in in_etrs89 if key not in in_mgi]
    only_mgi = [str(key) for key in in_mgi if key not in in_etrs89]
    for path, names in ((etrs89_file, only_etrs89), (mgi_file, only_mgi)):
        if names:
            feedback.warn(tr("Only in {path}: {names}", path=path.name, names=listing(names, 100)))

    transformer = Transformer(
        etrs89.crs, "ellipsoidal", "gha", Datum.MGI.value, **options.methods()
    )
    # It goes to degrees only on the way: the layer and the report are in the MGI file's CRS.
    facts = [OutputCrs(mgi.crs) if isinstance(it, OutputCrs) else it for it in transformer.facts()]
    transformer.sampler.log(feedback, facts)
    here, rows = [in_etrs89[key] for key in keys], [in_mgi[key] for key in keys]
    found = transformer.transform(etrs89.x[here], etrs89.y[here], etrs89.z[here])
    lon, lat = projection_of(mgi.crs).to_degrees(mgi.x[rows], mgi.y[rows])
    residuals = np.full((2, len(keys)), np.nan)
    strips = np.array([meridian_strip(value) for value in lon.tolist()])
    for strip, code in MERIDIAN_STRIPS.items():
        project, part = projection_of(parse_crs(code)).from_degrees, strips == strip
        residuals[:, part] = np.subtract(
            project(found.x[part], found.y[part]), project(lon[part], lat[part])
        )
    d_east, d_north = residuals
    d_height = found.z - mgi.z[rows]
    codes = status_codes(etrs89.x[here] + lon, lat, np.isfinite(d_east), d_height)
    kgs, other_kgs = (columns.municipalities(it.table_sources().table) for it in (mgi, etrs89))
    return ControlCheck(
        keys=keys,
        editions=[editions[row] for row in rows],
        mgi=mgi,
        rows=rows,
        kgs=[kgs[row] or other_kgs[other] for row, other in zip(rows, here)],
        lon=lon,
        lat=lat,
        d_east=d_east,
        d_north=d_north,
        d_height=d_height,
        codes=codes,
        only_etrs89=only_etrs89,
        only_mgi=only_mgi,
        facts=[*etrs89_facts, *mgi_facts, *facts],
    )


def _read(path: Path, datum: Datum, options: Options, feedback: Feedback) -> Edition:
    listed = Listing(read_table(path, IN_HEADERS, feedback), marks=Marks.beside(path))
    try:
        return read_edition(path, listed, datum, options, feedback)
    except UnknownCrsError as error:
        raise without_crs(path, error, tr("Give it a column EPSG or MERIDIAN.")) from None
