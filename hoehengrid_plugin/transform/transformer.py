"""The one Transformer beneath the dock, the algorithms, the expressions and the command line."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Union, overload

import numpy as np

from ..base.errors import HoehengridError
from ..base.feedback import Feedback
from ..base.language import tr, tr_later
from ..base.provenance import Fact, sentences
from ..crs.epochs import check_epoch
from ..crs.facts import output_crs_facts
from ..crs.horizontal import Crs, CrsLike, parse_crs, projection_of
from ..crs.vertical import check_target
from ..declared.clues import clues_of_crs
from ..declared.height_check import WITHOUT_A_UNIT, check_heights
from ..geodesy import lattice, smooth
from ..geodesy.arrays import Coordinates, Degrees, Floats, in_chunks
from ..geodesy.catalog import Datum
from ..geodesy.heights import (
    DEFAULT_DATUM_SHIFT,
    ROUTES,
    SYSTEMS,
    TransformerKeywords,
    choose,
    has_routes,
    height_difference,
)
from ..geodesy.lattice import Mesh
from ..geodesy.pixel_lattice import PixelLattice
from ..geodesy.pixels import Affine, Window
from ..options.table import DEFAULTS, Options
from .chain import AppliedFit, End, chain
from .fit_facts import fit_facts
from .fit_file import read_fit
from .fit_steps import methods_of_fit
from .result import NO_HEIGHT, Change, ManyPoints, OnePoint, Result, status_codes
from .sampler import PROJECTION_TOLERANCE, Sampler
from .steps import Points

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    Number = Union[float, np.floating[Any], np.integer[Any]]
    Numbers = Union[ArrayLike, Sequence[Union[float, None]]]

# Dense data is interpolated on a lattice of this step, to this tolerance, both in metres.
# With the rounding of Float32, the error stays within 0.2 mm.
LATTICE_STEP = 8.0
TOLERANCE = 0.00009
_REMEDIES = WITHOUT_A_UNIT._replace(way_through=tr_later("If you know better, pass overrule=True."))


class Transformer:
    """Transforms heights between Austria's height systems and, with `target_crs`, positions too.

    `crs` and `target_crs` are any ETRS89, WGS 84 or MGI CRS: an EPSG code, WKT, a PROJ string or
    a CRS object. `source` and `target` are `ellipsoidal`, `gha`, `evrf2000`, `bessel`, `vienna`,
    `egm96`, `egm2008` or `evrf2007`.
    `route` is `one_step` or `two_steps`, `geoid_interpolation` is `bicubic` or `bilinear`, and
    `datum_shift` is `gis_grid`, `gis_grid_2021` or `seven_parameters`. `shift_grid` is an NTv2
    file from MGI to ETRS89 that takes its place. `local_fit` is a file from “Fit to control
    points”; it brings its own route and datum shift.

    `epoch` is the decimal year of coordinates in ITRF2020, ITRF2014 or ITRF2008, which need one.
    With it, WGS 84 is taken as ITRF2020, and without it as ETRS89.

    Raises HoehengridError for a missing or damaged grid, an unusable CRS, or a vertical CRS that
    contradicts the height system, unless `overrule` is set. Beyond that it is plain arithmetic: 0
    and −9999 are heights. One instance may serve several threads, and can be pickled
    for another process that has the same grid files.
    """

    def __init__(
        self,
        crs: CrsLike,
        source: str = "ellipsoidal",
        target: str = "gha",
        target_crs: CrsLike | None = None,
        *,
        route: str = "one_step",
        geoid_interpolation: str = "bicubic",
        datum_shift: str = DEFAULT_DATUM_SHIFT,
        overrule: bool = False,
        epoch: float | None = None,
        shift_grid: os.PathLike[str] | str | None = None,
        local_fit: os.PathLike[str] | str | None = None,
    ) -> None:
        self.source, self.target = choose(SYSTEMS, source), choose(SYSTEMS, target)
        self.crs = parse_crs(crs)
        self.target_crs = self.crs if target_crs is None else parse_crs(target_crs)
        clues, options = clues_of_crs(self.crs.vertical), Options(overrule=overrule)
        self._input_heights = check_heights(clues, self.source, options, remedies=_REMEDIES)
        if target_crs is not None:
            check_target(self.target_crs.vertical, self.target)
        check_epoch(epoch, [self.crs, self.target_crs])
        self.moves = self.target_crs.wkt != self.crs.wkt
        chosen: TransformerKeywords = {
            "route": route,
            "geoid_interpolation": geoid_interpolation,
            "datum_shift": datum_shift,
            "shift_grid": os.path.abspath(shift_grid) if shift_grid else None,
            "epoch": epoch,
            "local_fit": os.path.abspath(local_fit) if local_fit else None,
        }
        self._chosen = chosen
        self._arguments = {
            "crs": self.crs,
            "source": source,
            "target": target,
            "target_crs": None if target_crs is None else self.target_crs,
            "overrule": overrule,
            **chosen,
        }
        self.fit = read_fit(local_fit) if local_fit else None
        self._methods = methods_of_fit(self.fit, chosen) if self.fit else chosen
        ends = End(self.crs, self.source), End(self.target_crs, self.target)
        self.fitting = AppliedFit.between(*ends, self.fit) if self.fit else None
        difference = height_difference(self.source, self.target, self._methods["route"])
        datums = [self.target_crs.datum] * self.moves + [Datum.MGI] * bool(self.fitting)
        self.sampler = Sampler(
            self.crs,
            kinds=[term.grid for term in difference.terms],
            datums=datums,
            geoid_interpolation=geoid_interpolation,
            datum_shift=self._methods["datum_shift"],
            epoch=epoch,
            shift_grid=chosen["shift_grid"],
        )
        self._steps = chain(*ends, difference, self.sampler, self.fitting)
        self._projection = projection_of(self.target_crs)
        # The lattice compares positions with heights, so it sees them in metres.
        self._to_metres = self.target_crs.metres_per_unit if self.moves else 1.0

    def __repr__(self) -> str:
        """As the call that makes it, without the defaults."""

        def spelled(value: object) -> object:
            if isinstance(value, Crs):
                return f"EPSG:{value.epsg}" if value.epsg else value.name
            return value

        crs, source, target, *others = self._arguments.items()
        words = [repr(spelled(value)) for _, value in (crs, source, target)]
        words += [f"{key}={spelled(it)!r}" for key, it in others if it != getattr(DEFAULTS, key)]
        return f"Transformer({', '.join(words)})"

    @overload
    def transform(self, x: Number, y: Number, z: Number | None = None) -> OnePoint: ...

    @overload
    def transform(self, x: Numbers, y: Numbers, z: Numbers | None = None) -> ManyPoints: ...

    def transform(self, x: Numbers, y: Numbers, z: Numbers | None = None) -> OnePoint | ManyPoints:
        """Transform arrays or scalars; x is easting or longitude. Without z, only the position.

        >>> result = Transformer(4258).transform([16.3731, 11.58], [48.2085, 48.14], 215)
        >>> result.z.round(3).tolist(), result.status.tolist()
        ([170.837, nan], ['ok', 'outside'])
        """
        try:
            arrays = np.broadcast_arrays(*(_floats(values) for values in (x, y, z)))
        except (TypeError, ValueError) as error:
            raise HoehengridError(
                tr("x, y and z must be numbers, or arrays of one shape: {reason}", reason=error)
            ) from error
        shape = arrays[0].shape
        east, north, heights = (array.reshape(-1) for array in arrays)
        delta, moved = self.evaluate(east, north)
        codes = status_codes(east, north, ~np.isnan(delta), None if z is None else heights)
        new_x, new_y = moved or (east.copy(), north.copy())
        new_z = np.subtract(heights, delta, out=delta)
        if codes.any():
            failed = np.flatnonzero(codes)
            new_z[failed] = np.nan
            lost = failed[codes[failed] != NO_HEIGHT]
            new_x[lost] = new_y[lost] = np.nan
        if not shape:
            return Result(float(new_x[0]), float(new_y[0]), float(new_z[0]), int(codes[0]))
        return Result(
            new_x.reshape(shape), new_y.reshape(shape), new_z.reshape(shape), codes.reshape(shape)
        )

    def evaluate(self, x: Floats, y: Floats) -> Change:
        """What happens at these positions, whatever the heights are."""
        mesh = Mesh(LATTICE_STEP / self.crs.metres_per_unit, TOLERANCE)
        return self._as_change(lattice.at_points(self._field, x, y, mesh))

    def pixel_lattice(self, geotransform: Affine, window: Window) -> PixelLattice:
        """At the pixel centres of a window: ΔH and, if positions move, x and y in metres."""

        def field(column: Floats, row: Floats) -> Floats:
            return self._field(*geotransform.centres(column, row))

        pixel = max(geotransform.pixel_width, geotransform.pixel_height) * self.crs.metres_per_unit
        # Coarse pixels get a wider lattice, as long as it stays well below a grid's cell.
        step = min(max(round(LATTICE_STEP / pixel), 4), int(5 * LATTICE_STEP / pixel), 64)
        return PixelLattice(field, window, max(step, 1), TOLERANCE)

    def inverse(self) -> Transformer:
        """The same transformation in the other direction."""
        return Transformer(
            self.target_crs.wkt,
            self.target.key,
            self.source.key,
            self.crs.wkt,
            **self._chosen,
        )

    def provenance(self) -> list[str]:
        """Systems, route, grid files with checksums, stated accuracy and BEV's credit."""
        return sentences(self.facts())

    def facts(self) -> list[Fact]:
        """The provenance as data."""
        source, target = tr(self.source.title), tr(self.target.title)
        facts = [Fact(tr("Heights: {source} → {target}", source=source, target=target))]
        if has_routes(self.source, self.target):
            facts.append(Fact(tr("Route: {route}", route=tr(ROUTES[self._methods["route"]]))))
        if self.source.tilted != self.target.tilted:
            text = tr("EVRF2007: a tilted plane on Gebrauchshöhen (EPSG:5557), with 32 mm RMS.")
            facts.append(Fact(text))
        if self.moves:
            facts += output_crs_facts(self.target_crs, self.sampler.epoch)
        facts += self._input_heights.facts
        if self.fit:
            facts += fit_facts(self.fit, self.fitting, self._chosen)
        return facts + self.sampler.facts()

    def files(self) -> list[Path]:
        """Those that it reads, which no output may replace."""
        return self.sampler.files() + ([self.fit.path] if self.fit else [])

    def _checksums(self) -> dict[str, str]:
        return self.sampler.checksums() | ({"local_fit": self.fit.sha256} if self.fit else {})

    def log(self, feedback: Feedback) -> None:
        self.sampler.log(feedback, self.facts())

    def __getstate__(self) -> dict[str, Any]:
        """Not the grids, which the other process loads from its own files."""
        return {"arguments": self._arguments, "checksums": self._checksums()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Transformer.__init__(self, **state["arguments"])
        if self._checksums() != state["checksums"]:
            raise HoehengridError(
                tr(
                    "This Transformer was pickled with other grid files than those here. Install "
                    "the same ones, or make a new Transformer."
                )
            )

    def _field(self, x: Floats, y: Floats) -> Floats:
        """The exact answer, as the rows that a lattice interpolates: see `_as_change`."""
        rows = in_chunks(self._run_steps, *self.sampler.degrees(x, y))
        if not self.moves:
            return rows
        delta, lon, lat = rows
        east, north = self._project(lon, lat)
        no_answer = np.isnan(delta + east)
        rows[1:] = east, north  # in the place of the degrees, which saves a copy
        rows[:, no_answer] = np.nan
        return rows

    def _run_steps(self, lon: Floats, lat: Floats) -> list[Floats]:
        """ΔH and, if positions move, the degrees in the target's datum."""
        points = Points({self.crs.datum: Degrees(lon, lat)})
        for step in self._steps:
            step.apply(points)
        delta = np.broadcast_to(points.delta, lon.shape)
        return [delta, *points.positions[self.target_crs.datum]] if self.moves else [delta]

    def _project(self, lon: Floats, lat: Floats) -> Coordinates:
        """Into the target CRS, but always in metres."""
        tolerance = PROJECTION_TOLERANCE / self._to_metres
        east, north = self._to_metres * smooth.at_points(
            self._projection.from_degrees, lon, lat, tolerance
        )
        return Coordinates(east, north)

    def _as_change(self, rows: Floats) -> Change:
        delta, position = rows[0], rows[1:]
        if not self.moves:
            return Change(delta, None)
        if self._to_metres != 1:
            position /= self._to_metres
        return Change(delta, Coordinates(*position))


def _floats(values: Numbers | None) -> Floats:
    """None and masked values become NaN."""
    if isinstance(values, np.ma.MaskedArray):
        return np.ma.filled(values.astype(float), np.nan)
    return np.asarray(values, float)
