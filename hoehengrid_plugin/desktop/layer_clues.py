"""What a vector layer says about its Z: by its CRSs, our marks and its format."""

from __future__ import annotations

from ..base.language import tr
from ..crs.horizontal import declared_vertical
from ..crs.vertical import Vertical
from ..declared.clues import Clue, clues_of_crs, unless_corrected
from ..declared.file_formats import clues_of_ending, implies_ellipsoidal
from ..geodesy.heights import ELLIPSOIDAL
from ..transform.reuse import briefly_cached
from .layers import Origin


def clues_of_z(origin: Origin) -> list[Clue]:
    given, stored = declared_vertical(origin.crs), origin.stored_vertical()
    of_format = clues_of_format(origin)
    if is_only_implied(origin, stored):
        reason = tr("GeoJSON defines its heights as ellipsoidal.")
        of_format.append(Clue(reason, ELLIPSOIDAL.key, certain=False))
        given, stored = None if is_only_implied(origin, given) else given, None
    mark = origin.marks().z
    of_file = [*([mark] if mark else []), *clues_of_crs(stored), *of_format]
    return unless_corrected(of_file, given, stored)


def clues_of_format(origin: Origin) -> list[Clue]:
    return clues_of_ending(".gpx" if origin.provider == "gpx" else origin.ending())


def is_only_implied(origin: Origin, vertical: Vertical | None) -> bool:
    return implies_ellipsoidal(origin.ending(), vertical)


cached_clues_of_z = briefly_cached(clues_of_z)  # for those who ask at every move of the mouse
