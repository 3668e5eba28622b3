"""The bytes of a file that is read whole, also if it is the one file in a ZIP."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from ..base import archive
from ..base.errors import unreadable
from ..base.writing.companions import is_geodatabase
from .limits import MAX_BYTES, too_large

_WORKBOOKS = {"xl/workbook.xml": "XLSX", "content.xml": "ODS"}  # GDAL's driver, by a member


class Content(NamedTuple):
    data: bytes
    workbook: str = ""  # GDAL's driver, if it is one

    @property
    def is_archive(self) -> bool:
        """Of several files, none of which stands out."""
        return self.data.startswith(archive.MAGIC) and not self.workbook


def read_content(path: Path) -> Content:
    if is_geodatabase(path):
        return Content(b"")  # for GDAL to read
    try:
        if path.stat().st_size > MAX_BYTES:
            raise too_large(path)
        with path.open("rb") as file:
            data = file.read(MAX_BYTES)
    except OSError as error:
        raise unreadable(path, error) from error
    if not data.startswith(archive.MAGIC):
        return Content(data)
    with archive.open_zip(path, MAX_BYTES) as zipped:
        for member, driver in _WORKBOOKS.items():
            if member in zipped.namelist():
                return Content(data, driver)
        files = archive.members(zipped)
        tables = [it for it in files if it.filename.lower().endswith(".csv")] or files
        return Content(zipped.read(tables[0]) if len(tables) == 1 else data)
