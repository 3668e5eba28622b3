"""Where grids are looked for. Light enough to import when QGIS starts."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from pathlib import Path

from ..about import RESOURCES

ENVIRONMENT_VARIABLE = "HOEHENGRID_GRIDS"

options_folder: Callable[[], str] = str  # the plugin puts its setting here


def exclusive_folder() -> Path | None:
    folder = os.environ.get(ENVIRONMENT_VARIABLE)
    return Path(folder).expanduser().absolute() if folder else None


def install_folder() -> Path:
    """The user's installed grids. Outside the plugin and the profile, they survive upgrades."""
    if sys.platform == "win32":
        base = os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local"
    elif sys.platform == "darwin":
        base = Path.home() / "Library" / "Application Support"
    else:
        base = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share"
    return exclusive_folder() or Path(base, "hoehengrid", "grids")


def own_folders() -> list[Path]:
    """In the order of the search. PROJ's folders come after these."""
    if exclusive_folder():
        return [install_folder()]
    chosen = [Path(options_folder())] if options_folder() else []
    return [*chosen, install_folder(), RESOURCES / "grids"]
