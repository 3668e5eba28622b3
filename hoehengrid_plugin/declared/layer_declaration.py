"""What a vector layer says about its Z: by its CRS, our marks and its format."""

from __future__ import annotations

from typing import NamedTuple

from ..base.language import tr
from ..crs.vertical import Vertical
from ..geodesy.heights import ELLIPSOIDAL
from .clues import SEA_LEVEL, Clue, clues_of_crs, unless_corrected
from .marks import Marks

_USUALLY_SEA_LEVEL = {".kml": "KML", ".kmz": "KML", ".gpx": "GPX"}
_GEOJSON = (".geojson", ".json", ".geojsonl", ".geojsons")


class LayerDeclaration(NamedTuple):
    """QGIS or OGR has read it."""

    marks: Marks
    ending: str  # that stands for its format
    stored: Vertical | None  # in the file's CRS
    given: Vertical | None = None  # in a CRS that the user puts in its place
    epoch: float | None = None

    def clues_of_z(self) -> list[Clue]:
        given, stored, of_format = self.given, self.stored, self.clues_of_format()
        if is_only_implied(self.ending, stored):
            reason = tr("GeoJSON defines its heights as ellipsoidal.")
            of_format.append(Clue(reason, ELLIPSOIDAL.key, certain=False))
            given, stored = None if is_only_implied(self.ending, given) else given, None
        of_marks = [self.marks.z] if self.marks.z else []
        return unless_corrected([*of_marks, *clues_of_crs(stored), *of_format], given, stored)

    def clues_of_format(self) -> list[Clue]:
        name = _USUALLY_SEA_LEVEL.get(self.ending)
        reason = tr("In {format}, heights are usually above sea level.", format=name)
        return [Clue(reason, SEA_LEVEL, certain=False)] if name else []


def is_only_implied(ending: str, vertical: Vertical | None) -> bool:
    """GDAL calls any GeoJSON with Z ellipsoidal, whatever was written into it."""
    return ending in _GEOJSON and bool(vertical and vertical.system == ELLIPSOIDAL)
