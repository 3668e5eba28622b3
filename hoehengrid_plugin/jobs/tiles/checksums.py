"""The grids that the tiles of a folder are made with, told by their checksums."""

from __future__ import annotations

from contextlib import suppress

from ...base.errors import HoehengridError
from ...base.language import tr
from ...geodesy.catalog import ALL_GRIDS, SHIFT_GRIDS
from ...geodesy.heights import SYSTEMS, height_difference
from ...grids.own_shift import read_own_shift
from ...grids.store import find_grid
from ...options.table import Options
from ...transform.fit_file import read_fit

Grids = dict[str, str]  # SHA-256 by the key of the grid
_TITLES = {kind.key: kind.title for kind in ALL_GRIDS}


def grid_checksums(options: Options) -> Grids:
    """Of the grids that these options may need, as far as this machine has them."""
    difference = height_difference(SYSTEMS[options.source], SYSTEMS[options.target], options.route)
    kinds = [term.grid for term in difference.terms]
    if not options.shift_grid:
        kinds += [kind for kind in SHIFT_GRIDS if kind.key == options.datum_shift]
    checksums = {}
    for kind in kinds:
        with suppress(HoehengridError):  # a tile that needs it will say so
            checksums[kind.key] = find_grid(kind).file.sha256
    with suppress(HoehengridError):
        checksums |= own_checksums(options)
    return checksums


def own_checksums(options: Options) -> Grids:
    """Of the user's own files. It stops if one is missing or unusable."""
    checksums = {}
    if options.shift_grid:
        checksums["shift_grid"] = read_own_shift(options.shift_grid).sha256
    if options.local_fit:
        checksums["local_fit"] = read_fit(options.local_fit).sha256
    return checksums


def differing(one: Grids, other: Grids) -> list[str]:
    """The titles of the grids that both have, in different files."""
    return [tr(_TITLES.get(key, key)) for key in one if one[key] != other.get(key, one[key])]
