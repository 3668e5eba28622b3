"""A layer for a GeoPackage: a file of its own, or one table among those that are there."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ..errors import HoehengridError
from ..gdal_access import checked, close, gdal, must, thread_options
from ..geopackage import (
    holds_raster,
    is_sqlite,
    other_tables,
    query,
    sql_text,
    sqlite_cache,
    tables,
)
from ..language import tr
from .claims import Claim
from .draft import Draft
from .holds import is_held, patiently

_BETWEEN_CANCELS = 10_000  # features
_QGIS_METADATA = "'dataset', 'http://mrcc.com/qgis.dtd', 'text/xml'"


class TableDraft(Draft):
    """`named` tells that the user chose the table, and not the whole file."""

    def __init__(self, target: Path, table: str, named: bool) -> None:
        super().__init__(target)
        self.table, self._named = table, named
        self._metadata = ""
        if named and target.is_file() and target.stat().st_size and not is_sqlite(target):
            raise HoehengridError(tr("{path} is no GeoPackage. Choose another name.", path=target))
        if holds_raster(target, table):
            raise HoehengridError(
                tr(
                    "{path} holds a raster named “{table}”. Choose another name.",
                    path=target,
                    table=table,
                )
            )

    def claims(self) -> list[Claim]:
        return [Claim(self.target, self.table if self._named else None)]

    def renewed(self) -> list[Claim]:
        return [Claim(self.target, self.table)]

    def joins(self) -> bool:
        """A file that is open somewhere is not swapped under its reader."""
        in_use = self.target.with_name(f"{self.target.name}-wal").exists() or is_held(self.target)
        return bool(other_tables(self.target, self.table) or (in_use and tables(self.target)))

    def describe(self, metadata_xml: str) -> None:
        """Store the layer's metadata where QGIS looks for it."""
        self._metadata = metadata_xml
        with self.writing() as path, _updating(path) as dataset:
            store_metadata(dataset, self.table, metadata_xml)

    def join(self, progress: Callable[[float], None]) -> None:
        """All in one transaction, and under a passing name until the last step.

        After a rollback GDAL still tidies up the layer that it has lost. Under the real name, that
        would hit the earlier table.
        """
        passing = f"hoehengrid_partial_{os.urandom(4).hex()}"
        try:
            with self.writing(), thread_options(**sqlite_cache()):
                self._transact(passing, progress)
        except BaseException:
            self.discard()  # for room
            with suppress(HoehengridError), _updating(self.target) as dataset:
                _delete(dataset, passing)
            raise

    def _transact(self, passing: str, progress: Callable[[float], None]) -> None:
        with _updating(self.target) as dataset:
            query(dataset, "PRAGMA legacy_alter_table = ON")  # or views would stop the renaming
            query(dataset, "PRAGMA secure_delete = OFF")  # or deleting would need room
            must(dataset.StartTransaction() == 0)
            query(dataset, "SAVEPOINT unbroken")
            _copy_table(self.path, dataset, passing, progress)
            store_metadata(dataset, passing, self._metadata)
            # On a full disk SQLite rolls back by itself, and GDAL may go on without a transaction.
            query(dataset, "RELEASE unbroken")
            patiently(os.remove, self.path)  # its room keeps that from happening in the last steps
            _delete(dataset, self.table)
            _rename(dataset, passing, self.table)
            if not self._named:
                _put_first(dataset, self.table)
            must(dataset.CommitTransaction() == 0)


@contextmanager
def _updating(path: Path) -> Iterator[Any]:
    """Closing rolls back what was not committed."""
    with checked(path, writing=True):
        flags = gdal.OF_VECTOR | gdal.OF_UPDATE | gdal.OF_VERBOSE_ERROR
        dataset = gdal.OpenEx(str(path), flags, allowed_drivers=["GPKG"])
        must(dataset is not None)
        try:
            yield dataset
        finally:
            close(dataset)


def _copy_table(path: Path, dataset: Any, name: str, progress: Callable[[float], None]) -> None:
    """Feature by feature, because GDAL's own ways to copy a layer commit as they go."""
    source = gdal.OpenEx(str(path), gdal.OF_VECTOR)
    try:
        original = source.GetLayer(0)
        geometry = original.GetGeometryColumn()
        options = ["SPATIAL_INDEX=NO", f"FID={original.GetFIDColumn()}"]
        options += [f"GEOMETRY_NAME={geometry}"] if geometry else []
        copy = dataset.CreateLayer(name, original.GetSpatialRef(), original.GetGeomType(), options)
        must(copy is not None and copy.CreateFields(original.schema) in (0, None))
        for number, feature in enumerate(original):
            must(copy.CreateFeature(feature) == 0)
            if number % _BETWEEN_CANCELS == 0:
                progress(1)
        must(copy.SyncToDisk() == 0 and copy.GetFeatureCount() == original.GetFeatureCount())
    finally:
        close(source)
    if geometry:
        must(query(dataset, f"SELECT CreateSpatialIndex('{name}', {sql_text(geometry)})") == [1])


def _delete(dataset: Any, table: str) -> None:
    for number in reversed(range(dataset.GetLayerCount())):
        if dataset.GetLayer(number).GetName().casefold() == table.casefold():
            must(dataset.DeleteLayer(number) == 0)


def _rename(dataset: Any, old: str, new: str) -> None:
    escaped = new.replace('"', '""')
    query(dataset, f'ALTER TABLE "{old}" RENAME TO "{escaped}"')
    must(dataset.GetLayerByName(new) is not None)


def _put_first(dataset: Any, table: str) -> None:
    """Whoever opens the file by its name alone gets its first table, and expects the result."""
    for register in ("gpkg_contents", "gpkg_geometry_columns"):
        first = f"(SELECT min(rowid) - 1 FROM {register})"  # nosec B608
        row = f"table_name = {sql_text(table)}"
        query(dataset, f"UPDATE {register} SET rowid = {first} WHERE {row}")  # nosec B608


def store_metadata(dataset: Any, table: str, xml: str) -> None:
    # With an item of its own to store, GDAL makes the two tables.
    dataset.GetLayerByName(table).SetMetadataItem("CREATOR", "hoehengrid")
    columns = "gpkg_metadata (md_scope, md_standard_uri, mime_type, metadata)"
    query(dataset, f"INSERT INTO {columns} VALUES ({_QGIS_METADATA}, {sql_text(xml)})")  # nosec B608
    columns = "gpkg_metadata_reference (reference_scope, table_name, md_file_id)"
    values = f"'table', {sql_text(table)}, last_insert_rowid()"
    query(dataset, f"INSERT INTO {columns} VALUES ({values})")  # nosec B608
