"""Prints a folder with BEV's six grids: one on this machine, else a download. Exits 1 if none.

With --all it also gets the world geoids, as the tests want them.
"""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from checkout import SHARED
from conda_grids import take_from_conda

from hoehengrid.hoehengrid_plugin.base.errors import HoehengridError
from hoehengrid.hoehengrid_plugin.base.writing.atomic import atomic_output
from hoehengrid.hoehengrid_plugin.geodesy.catalog import BEV_GRIDS, WORLD_GEOIDS, GridKind
from hoehengrid.hoehengrid_plugin.grids.folders import exclusive_folder, own_folders
from hoehengrid.hoehengrid_plugin.grids.install import download, is_published_copy
from hoehengrid.hoehengrid_plugin.grids.store import named_file, proj_folders

DOWNLOADS = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "hoehengrid", "grids")


def _folders() -> list[Path]:
    others = [] if exclusive_folder() else [SHARED / "grids", *proj_folders()]
    return [*own_folders(), *others, DOWNLOADS]


def _has(folder: Path, kinds: Sequence[GridKind]) -> bool:
    return all(is_published_copy(kind, folder / kind.file_name) for kind in kinds)


def on_this_machine(kinds: Sequence[GridKind] = BEV_GRIDS) -> Path | None:
    """A folder that has them all."""
    return next((folder for folder in _folders() if _has(folder, kinds)), None)


def find_or_download(kinds: Sequence[GridKind] = BEV_GRIDS) -> Path:
    """What the machine lacks comes from PROJ's CDN, or else from conda-forge."""
    if folder := on_this_machine(kinds):
        return folder
    for kind in kinds:
        if (folder := on_this_machine([kind])) and not _has(DOWNLOADS, [kind]):
            with atomic_output(DOWNLOADS / kind.file_name) as partial:
                shutil.copyfile(folder / kind.file_name, partial)
    try:
        download(kinds, DOWNLOADS)
    except HoehengridError as from_the_cdn:
        try:
            take_from_conda(DOWNLOADS)
        except HoehengridError as from_conda:
            raise HoehengridError(f"{from_the_cdn} {from_conda}") from None
    if lacking := [kind.file_name for kind in kinds if not _has(DOWNLOADS, [kind])]:
        raise HoehengridError(f"proj-data has no copy with the published checksum of {lacking}.")
    return DOWNLOADS


def geoid_on_this_machine(kind: GridKind) -> Path | None:
    """PROJ's GeoTIFF, or the GTX of the system."""
    folders = [*own_folders(), SHARED / "grids", *proj_folders(), DOWNLOADS]
    return next(filter(None, (named_file(kind, folder) for folder in folders)), None)


def find_or_download_geoid(kind: GridKind) -> Path:
    return geoid_on_this_machine(kind) or find_or_download([kind]) / kind.file_name


if __name__ == "__main__":
    try:
        print(find_or_download())
        for geoid in WORLD_GEOIDS if "--all" in sys.argv else ():
            find_or_download_geoid(geoid)
    except HoehengridError as error:
        sys.exit(f"Some grids are not on this machine. {error}")
