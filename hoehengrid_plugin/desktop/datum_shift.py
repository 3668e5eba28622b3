"""The datum shift that the desktop starts with. Light enough to import when QGIS starts."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from qgis.core import QgsProjUtils

from ..base.language import tr
from ..geodesy.catalog import GIS_GRID, GIS_GRID_2021
from ..geodesy.heights import DATUM_SHIFTS
from ..grids.folders import exclusive_folder, own_folders
from . import settings


def preferred() -> str:
    """In the options."""
    stored = settings.read(settings.DATUM_SHIFT)
    return stored if stored in DATUM_SHIFTS else GIS_GRID_2021.key


def starting() -> str:
    return GIS_GRID.key if lacks_the_preferred() else preferred()


def lacks_the_preferred() -> bool:
    return preferred() == GIS_GRID_2021.key and not has_2021()


def note() -> str:
    """Empty unless the desktop has to start with another than the preferred one."""
    text = tr(
        "GIS-Grid 2021 is not installed, so positions are by the GIS-Grid of 2010, up to 22 cm "
        "from it. “Install grids” downloads it (<INCLUDE_2021>)."
    )
    return text if lacks_the_preferred() else ""


def has_2021() -> bool:
    """By its name, or that of BEV's own file: reading a grid would take numpy and GDAL."""
    for folder in own_folders():
        with suppress(OSError):
            if any("gis_grid_2021" in file.name.lower() for file in folder.iterdir()):
                return True
    of_proj = [] if exclusive_folder() else QgsProjUtils.searchPaths()
    return any(Path(folder, GIS_GRID_2021.file_name).exists() for folder in of_proj)
