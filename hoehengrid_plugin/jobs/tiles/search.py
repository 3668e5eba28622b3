"""Finds each tile below a folder once, and knows why it passes anything over."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ...base.errors import HoehengridError, unreadable
from ...base.language import tr_later
from ...base.unpacking import member_at, names_in
from ...base.writing.claims import identity
from ...base.writing.companions import METADATA, all_companions
from ...base.writing.swap import EARLIER_PREFIX
from ...clouds.leftovers import differ_in_points, index_of
from ...terrain.formats import DEM_FORMATS
from ..kinds import CLOUDS, outside_path

# A GeoPackage is as likely to be the index of the tiles as to be one.
TILE_ENDINGS = (*CLOUDS, *(it for it in DEM_FORMATS if it != ".gpkg"), ".xyz", ".pts")
_OF_THE_SYSTEM = ("system volume information", "$recycle.bin", "recycler", "lost+found")
_COPC = ".copc.laz"
_NO_TILE = tr_later("Skipped, as they are no tiles of a known kind: {names}")
_HIDDEN = tr_later("Skipped, as they are hidden: {names}")
_INDEX = tr_later("Skipped, as they are QGIS's copies of other tiles: {names}")
_DAMAGED = tr_later("Skipped, as they cannot be opened as ZIP: {names}")
_UNPACKED = tr_later("Skipped, as they are unpacked already: {names}")
_AGAIN = tr_later("Skipped, as they are links to what is read under another name: {names}")


@dataclass
class FoundTiles:
    """Names are relative to the folder."""

    tiles: list[Path] = field(default_factory=list)
    skipped: dict[str, list[Path]] = field(default_factory=lambda: defaultdict(list))  # by reason


def find_tiles(folder: Path, but_not: Path | None = None, in_zips: bool = False) -> FoundTiles:
    """Links are followed, after all that is no link."""
    found = FoundTiles()
    seen: set[Hashable] = {identity(folder)}
    waiting = [folder]
    links: list[Path] = []
    while waiting or links:
        path = waiting.pop() if waiting else links.pop(0)
        name = path.relative_to(folder)
        if but_not and identity(path) == identity(but_not):
            continue
        if path != folder and path.is_symlink() and identity(path) in seen:
            found.skipped[_AGAIN].append(name)
            continue
        seen.add(identity(path))
        if not path.is_dir():
            is_zip = path.suffix.lower() == ".zip"
            found.tiles += _zipped(path, folder, found) if is_zip else [name]
            continue
        for entry in _entries(path, folder, found, in_zips):
            if entry.is_symlink():
                links.append(entry)
            elif identity(entry) not in seen or entry.is_file():
                waiting.append(entry)
    found.tiles.sort()
    return found


def _entries(folder: Path, top: Path, found: FoundTiles, in_zips: bool) -> list[Path]:
    """The tiles and folders in it. The rest is noted, unless it belongs to a tile."""
    try:
        with os.scandir(folder) as scan:
            entries = sorted(Path(entry.path) for entry in scan)
    except OSError as error:
        raise unreadable(folder, error) from error
    tiles = {it for it in entries if it.suffix.lower() in TILE_ENDINGS and not it.is_dir()}
    companions = {
        it for tile in tiles for it in (*all_companions(tile), tile.with_suffix(METADATA))
    }
    clouds = {index_of(tile): tile for tile in tiles if tile.suffix.lower() in CLOUDS}
    wanted = []
    for entry in entries:
        if entry in companions or entry.name.startswith((".hoehengrid-", "hoehengrid-job")):
            continue
        if entry.name.startswith((".", EARLIER_PREFIX)) or entry.name.lower() in _OF_THE_SYSTEM:
            reason = _HIDDEN
        elif entry in clouds and not differ_in_points(entry, clouds[entry]):
            reason = _INDEX
        elif entry in tiles or (in_zips and entry.suffix.lower() == ".zip"):
            reason = ""
        elif entry.is_dir():
            is_index = entry.name.startswith("ept_") and (entry / "ept.json").exists()
            reason = _INDEX if is_index else ""
        else:
            reason = _NO_TILE
        if reason:
            found.skipped[reason].append(entry.relative_to(top))
        else:
            wanted.append(entry)
    return wanted


def _zipped(path: Path, top: Path, found: FoundTiles) -> list[Path]:
    """Without those that someone has unpacked beside the ZIP, or into a folder of its name."""
    name = path.relative_to(top)
    try:
        members = [it for it in names_in(path) if it.lower().endswith(TILE_ENDINGS)]
    except HoehengridError:
        found.skipped[_DAMAGED].append(name)
        return []
    if not members:
        found.skipped[_NO_TILE].append(name)
    tiles = []
    for member in members:
        if (path.parent / member).exists() or (path.with_suffix("") / member).exists():
            found.skipped[_UNPACKED].append(name / member)
        else:
            tiles.append(name / member)
    return tiles


class OutputNames(NamedTuple):
    output: Path
    aside: Path


def output_names(tiles: list[Path], folder: Path = Path()) -> dict[Path, OutputNames]:
    """For each tile. No two are the same."""
    taken = set(tiles)

    def free(name: Path) -> Path:
        candidate, number = name, 1
        while candidate in taken:
            number += 1
            candidate = name.with_name(f"{name.stem}_{number}{name.suffix}")
        taken.add(candidate)
        return candidate

    def plain(tile: Path) -> Path:
        """COPC is written as plain LAZ, and a ZIP becomes a folder."""
        member = member_at(folder / tile)
        if member and member.name:
            tile = free(member.zip.relative_to(folder).with_suffix("") / member.name)
        if not tile.name.lower().endswith(_COPC):
            return tile
        return free(tile.with_name(f"{tile.name[: -len(_COPC)]}_copc.laz"))

    outputs = {tile: plain(tile) for tile in tiles}
    return {
        tile: OutputNames(output, free(outside_path(output))) for tile, output in outputs.items()
    }
