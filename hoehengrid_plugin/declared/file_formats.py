"""What a vector format says about its Z, by its definition or by custom."""

from __future__ import annotations

from ..base.language import tr
from ..crs.horizontal import Crs, declared_vertical
from ..crs.vertical import Vertical
from ..geodesy.heights import ELLIPSOIDAL
from .clues import SEA_LEVEL, Clue, clues_of_crs, unless_corrected
from .marks import Marks

_USUALLY_SEA_LEVEL = {".kml": "KML", ".kmz": "KML", ".gpx": "GPX"}
_GEOJSON = (".geojson", ".json", ".geojsonl", ".geojsons")


def clues_of_ending(ending: str) -> list[Clue]:
    name = _USUALLY_SEA_LEVEL.get(ending)
    reason = tr("In {format}, heights are usually above sea level.", format=name)
    return [Clue(reason, SEA_LEVEL, certain=False)] if name else []


def implies_ellipsoidal(ending: str, vertical: Vertical | None) -> bool:
    """GDAL calls any GeoJSON with Z ellipsoidal, whatever was written into it."""
    return ending in _GEOJSON and bool(vertical and vertical.system == ELLIPSOIDAL)


def clues_of_stored_z(marks: Marks, wkt: str, ending: str, given: Crs | None = None) -> list[Clue]:
    """Of a layer as GDAL reads it. `given` is a CRS that the user puts in the place of its own."""
    stored = declared_vertical(wkt)
    stored = None if implies_ellipsoidal(ending, stored) else stored
    of_file = [*([marks.z] if marks.z else []), *clues_of_crs(stored), *clues_of_ending(ending)]
    return unless_corrected(of_file, given.vertical if given else None, stored)
