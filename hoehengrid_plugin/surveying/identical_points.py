"""The points that an ETRS89 and an MGI list have in common, side by side in Gauß-Krüger."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..base.errors import HoehengridError
from ..base.feedback import SILENT, Feedback
from ..base.language import listing, tr
from ..base.provenance import Fact
from ..crs.facts import OutputCrs
from ..crs.horizontal import projection_of
from ..geodesy import austria
from ..geodesy.arrays import Degrees, Flags, Floats, Places
from ..geodesy.catalog import Datum
from ..options.table import Options
from ..points.festpunkt_columns import are_benchmarks
from ..points.formats import read_listing
from ..points.row_crss import UnknownCrsError
from ..transform.fit_steps import Strip
from ..transform.transformer import Transformer
from .editions import Edition, Finder, Key, read_edition, without_crs

_MOST_POINTS = 1000
_PART = re.compile(r"(.+?)\s*:\s*(?:(position|lage|xy|yx)|(height|höhe|hoehe|h|z))", re.IGNORECASE)


class ControlFile(NamedTuple):
    path: Path
    crs: str | None  # if it names none


@dataclass(frozen=True)
class IdenticalPoints:
    """NaN for what a point lacks. `places` and `heights` are by the grids, from ETRS89."""

    keys: list[Key]  # as the MGI file has them
    own_keys: list[Key]  # as the ETRS89 file has them
    strip: str
    degrees: Degrees
    places: Places
    heights: Floats
    given_places: Places
    given_heights: Floats
    unmatched: list[str]  # of the ETRS89 file
    transformer: Transformer
    facts: list[Fact]

    @property
    def names(self) -> list[str]:
        return list(map(str, self.keys))

    def excluded(self, text: str) -> tuple[Flags, Flags]:
        """Whose position and whose height is left out by `A; B:position; C:height`."""
        positions, heights = np.zeros((2, len(self.keys)), bool)
        finders = [(keys, Finder(keys)) for keys in (self.keys, self.own_keys)]
        for entry in filter(None, map(str.strip, re.split(r"[;,\n]", text))):
            part = _PART.fullmatch(entry)
            name = part[1] if part else entry
            rows = {keys.index(key) for keys, it in finders for key in it.find(Key(name, ""))}
            rows |= {row for row, it in enumerate(self.names) if it == name}
            if not rows:
                raise HoehengridError(
                    tr(
                        "“{name}” (<EXCLUDE>) is none of the identical points. These are: {names}.",
                        name=name,
                        names=listing(self.names),
                    )
                )
            positions[list(rows)] |= not (part and part[3])
            heights[list(rows)] |= not (part and part[2])
        return positions, heights


def identical_points(
    etrs89_file: ControlFile,
    mgi_file: ControlFile,
    options: Options,
    feedback: Feedback,
) -> IdenticalPoints:
    etrs89 = _read_etrs89(etrs89_file, options, feedback)
    own = etrs89.points
    transformer = Transformer(own.crs, "ellipsoidal", "gha", Datum.MGI.value, **options.methods())
    found = transformer.transform(own.x, own.y, own.z)
    usual_strip = _strip_of(found.x, etrs89_file.path)
    mgi = _read_mgi(mgi_file, usual_strip, Degrees(found.x, found.y), options, feedback)
    pairs = _pairs(etrs89, mgi, feedback)
    if unmatched := [str(key) for key in etrs89.rows if key not in pairs]:
        text = tr("Only in {path}: {names}", path=etrs89_file.path.name, names=listing(unmatched))
        feedback.warn(text)
    here = [etrs89.rows[key] for key in pairs]
    there = [mgi.rows[key] for key in pairs.values()]
    name = _strip_of(found.x[here], etrs89_file.path)
    strip, degrees = Strip(name), Degrees(found.x[here], found.y[here])
    given = strip.places(
        projection_of(mgi.points.crs).to_degrees(mgi.points.x[there], mgi.points.y[there])
    )
    benchmarks = np.array(are_benchmarks(mgi.points.table_sources().table))[there]
    if benchmarks.any():
        feedback.info(tr("Of benchmarks only the height counts: their positions are rough."))
    facts = [
        OutputCrs(strip.crs) if isinstance(it, OutputCrs) else it for it in transformer.facts()
    ]
    transformer.sampler.log(feedback, facts)
    return IdenticalPoints(
        keys=list(pairs.values()),
        own_keys=list(pairs),
        strip=name,
        degrees=degrees,
        places=strip.places(degrees),
        heights=found.z[here],
        given_places=np.where(benchmarks, complex(np.nan, np.nan), given),
        given_heights=mgi.points.z[there],
        unmatched=unmatched,
        transformer=transformer,
        facts=[*etrs89.facts, *mgi.facts, *facts],
    )


def _strip_of(lon: Floats, path: Path) -> str:
    if np.isnan(lon).all():
        text = tr("No control point of {path} lies within the grids. Check its CRS.", path=path)
        raise HoehengridError(text)
    return austria.meridian_strip(float(np.nanmedian(lon)))


def _read_etrs89(file: ControlFile, options: Options, feedback: Feedback) -> Edition:
    listed = read_listing(file.path, feedback)
    try:
        return read_edition(file.path, listed, Datum.ETRS89, options, feedback, file.crs)
    except UnknownCrsError as error:
        raise without_crs(file.path, error, tr("Choose it (<ETRS_CRS>).")) from None


def _read_mgi(
    file: ControlFile, strip: str, near: Degrees, options: Options, feedback: Feedback
) -> Edition:
    """A file that names no CRS is read in the strip of the ETRS89 points, as lies nearest."""
    listed = read_listing(file.path, feedback)
    try:
        return read_edition(file.path, listed, Datum.MGI, options, feedback, file.crs)
    except UnknownCrsError as error:
        likely = [f"EPSG:{it[strip]}" for it in (austria.MERIDIAN_STRIPS, austria.BMN_STRIPS)]
        fitting = [it for it in likely if it in error.fitting]
        if not fitting:
            raise without_crs(file.path, error, tr("Choose it (<MGI_CRS>).")) from None

    def distance(crs: str) -> float:
        points = read_edition(file.path, listed, Datum.MGI, options, SILENT, crs).points
        lon, lat = projection_of(points.crs).to_degrees(points.x, points.y)
        return float(np.nanmin(austria.rough_distance(lon, lat, *np.nanmedian(near, axis=1))))

    crs = min(fitting, key=distance)
    feedback.info(tr("{path} names no CRS, and is read as {crs}.", path=file.path.name, crs=crs))
    return read_edition(file.path, listed, Datum.MGI, options, feedback, crs)


def _pairs(etrs89: Edition, mgi: Edition, feedback: Feedback) -> dict[Key, Key]:
    finder = Finder(mgi.rows)
    found = {key: [key] if key in mgi.rows else finder.find(key) for key in etrs89.rows}
    takers = Counter(keys[0] for keys in found.values() if len(keys) == 1)
    pairs = {
        key: keys[0]
        for key, keys in found.items()
        if keys == [key] or (len(keys) == 1 and takers[keys[0]] == 1)
    }
    if unclear := [str(key) for key, keys in found.items() if keys and key not in pairs]:
        text = tr(
            "These fit several points or marks, and are left out: {names}. Add the mark to the "
            "name, as in “TP 99-5 A1”."
        )
        feedback.warn(text.format(names=listing(unclear)))
    if not pairs:
        raise HoehengridError(
            tr(
                "The two files have no point in common. The first has {first}, and the second "
                "{second}. Give identical points the same name.",
                first=listing(list(map(str, etrs89.rows)), 3),
                second=listing(list(map(str, mgi.rows)), 3),
            )
        )
    if len(pairs) > _MOST_POINTS:
        text = tr(
            "There are {count} identical points, but a local fit takes {most}. Use the near ones."
        )
        raise HoehengridError(text.format(count=len(pairs), most=_MOST_POINTS))
    return pairs
