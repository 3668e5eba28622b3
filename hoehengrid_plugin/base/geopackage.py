"""What else is in a GeoPackage, or in another SQLite file, that an output would replace."""

from __future__ import annotations

import re
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

from .errors import HoehengridError, partly_read
from .feedback import Feedback
from .gdal_access import cancellable, checked, close, gdal, thread_options
from .language import listing, tr

STYLES, PROJECTS = "layer_styles", "qgis_projects"  # QGIS's tables
_MAGIC = b"SQLite format 3\0"
_BOOKKEEPING = ("gpkg_", "gpkgext_", "rtree_", "sqlite_", "ogr_empty_table")
_IS_RASTER = "data_type NOT IN ('features', 'attributes')"
_RASTERS = f"SELECT table_name FROM gpkg_contents WHERE {_IS_RASTER}"  # nosec B608
_STEPS_BETWEEN_CANCELS = 1000


def is_sqlite(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(len(_MAGIC)) == _MAGIC
    except OSError:
        return False


def tables(path: Path) -> list[str]:
    """All that a user may have put there: layers, rasters, views, styles and projects."""
    names = _names(path, "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')")
    return [name for name in names if not name.startswith(_BOOKKEEPING)]


def holds_raster(path: Path, table: str) -> bool:
    if path.suffix.lower() != ".gpkg":
        return False
    names = _names(path, _RASTERS)
    return table.casefold() in map(str.casefold, names)


def tables_beside_rasters(path: Path) -> list[str]:
    return [name for name in tables(path) if name != STYLES and not holds_raster(path, name)]


def last_change(path: Path, table: str | None) -> list[str]:
    """As a GeoPackage has recorded it, of one table or else of its rasters."""
    if path.suffix.lower() != ".gpkg":
        return []
    which = f"table_name = {sql_text(table)}" if table else _IS_RASTER
    return _names(path, f"SELECT '' || last_change FROM gpkg_contents WHERE {which}")  # nosec B608


def refuse_lost_pages(path: Path, feedback: Feedback) -> None:
    """GDAL reads a tile that it cannot find as NoData, and says nothing."""
    try:
        with closing(sqlite3.connect(path)) as database, cancellable(feedback, 0) as go_on:
            database.set_progress_handler(lambda: not go_on(), _STEPS_BETWEEN_CANCELS)
            (verdict,) = database.execute("PRAGMA quick_check(1)").fetchone()
    except sqlite3.OperationalError:  # such as a lock; it says nothing about the pages
        return
    except sqlite3.DatabaseError as error:
        raise partly_read(path, error) from error
    if verdict.startswith("***"):  # any other is about a constraint
        raise partly_read(path, tr("pages of the database are damaged"))


def other_tables(path: Path, table: str) -> list[str]:
    return [name for name in tables(path) if name.casefold() != table.casefold()]


def refuse_other_tables(path: Path, raster: bool = False) -> None:
    """For a writer that can only replace the whole file: any but its own earlier output."""
    present = tables(path)
    own = _laundered(path.stem)
    others = [it for it in present if _laundered(it) != own or holds_raster(path, it) != raster]
    if others:
        raise tables_would_be_lost(path, others)


def tables_would_be_lost(path: Path, names: list[str]) -> HoehengridError:
    return HoehengridError(
        tr(
            "{path} holds other tables, which would be lost: {tables}. Choose another name.",
            path=path,
            tables=listing(names),
        )
    )


def _laundered(name: str) -> str:
    """As GDAL names a table in plain SQLite."""
    return re.sub("['#-]", "_", name.casefold())


def _names(path: Path, sql: str) -> list[str]:
    """What `sql` selects from a GeoPackage, or the layers of another SQLite file."""
    if not is_sqlite(path):
        return []
    # GDAL 3.10 would leave an .aux.xml beside a raster that it has only looked at.
    with thread_options(GDAL_PAM_ENABLED="NO"), checked(path):
        dataset = gdal.OpenEx(str(path))
        if dataset is None:  # it is empty, or else `checked` raises
            return []
        try:
            if dataset.GetDriver().ShortName == "GPKG":
                return query(dataset, sql)
            return [dataset.GetLayer(n).GetName() for n in range(dataset.GetLayerCount())]
        finally:
            close(dataset)


def sqlite_cache() -> dict[str, str]:
    """With SQLite's 2 MB of cache, a GeoPackage's spatial index takes most of a job's time."""
    return {"OGR_SQLITE_CACHE": gdal.GetConfigOption("OGR_SQLITE_CACHE", "32")}


def query(dataset: Any, sql: str) -> list[Any]:
    """The first column of the result. Raises RuntimeError, for `checked`."""
    gdal.ErrorReset()
    result = dataset.ExecuteSQL(sql)
    if gdal.GetLastErrorType() >= gdal.CE_Failure:
        raise RuntimeError(gdal.GetLastErrorMsg())
    if result is None:
        return []
    try:
        return [row.GetField(0) for row in result]
    finally:
        dataset.ReleaseResultSet(result)


def sql_text(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
