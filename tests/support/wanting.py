"""What a test does when the machine lacks something."""

import os
from contextlib import suppress

import pytest
from osgeo import gdal
from without_qgis import HAS_QGIS

_BY_ENDING = {
    ".fgb": "FlatGeobuf",
    ".gdb": "OpenFileGDB",
    ".dxf": "DXF",
    ".gpx": "GPX",
    ".kml": "KML",
}


def cannot_run(reason):
    (pytest.fail if os.environ.get("HOEHENGRID_STRICT") else pytest.skip)(reason)


def needs_format(name):
    """PyPI's GDAL has few formats. That of QGIS has all, so with QGIS nothing is skipped."""
    lacking = not HAS_QGIS and gdal.GetDriverByName(name) is None
    return pytest.mark.skipif(lacking, reason=f"this GDAL lacks {name}")


def skip_without_formats_of(*paths):
    """As `needs_format`, by the endings of files."""
    for name in (_BY_ENDING.get(path.suffix) for path in paths):
        if name and not HAS_QGIS and gdal.GetDriverByName(name) is None:
            pytest.skip(f"this GDAL lacks {name}")


def link(path, target):
    """Windows makes a symbolic link only for some users, and Wine only says that it does."""
    with suppress(OSError):
        path.symlink_to(target)
    if not path.is_symlink():
        pytest.skip("this system makes no symbolic links")


unix_only = pytest.mark.skipif(os.name == "nt", reason="it needs Unix")
