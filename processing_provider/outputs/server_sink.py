"""A table on a database server. Nobody sees anything of it until all its rows are there."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from qgis.core import (
    QgsDataSourceUri,
    QgsFeature,
    QgsLayerMetadata,
    QgsTransaction,
)

from ...hoehengrid_plugin.base.errors import HoehengridError, WriteError
from ...hoehengrid_plugin.base.language import tr
from ...hoehengrid_plugin.base.writing.claims import Claim
from ...hoehengrid_plugin.base.writing.draft import other_count
from ...hoehengrid_plugin.desktop.layer_files import table_claim
from ...hoehengrid_plugin.desktop.servers import (
    POSTGRES,
    SERVER_ERRORS,
    asking,
    connect,
    postgres_tables_of,
    sql_name,
    with_its_partitions,
)
from ..job import Job
from .destination import OnServer
from .sink import QgisSink, Schema
from .table_swap import swap_tables


class _ServerSink:
    """It is the job's sink, and the delivery's `Remote`."""

    _sink: QgisSink

    def __init__(self, job: Job, target: OnServer) -> None:
        self._job, self._target, uri = job, target, QgsDataSourceUri(target.uri)
        self._schema, self._table = uri.schema(), uri.table()
        self._spelled = table_claim(target.provider, target.uri) or Claim(Path(self._table))
        self._claims = [self._spelled]
        with self._writing():
            self._connection = connect(target.provider, target.uri)
            self._ask = asking(self._connection)
            if target.provider == POSTGRES:
                self._schema = self._schema or self._ask("SELECT current_schema()::text")[0]
                self._claims += with_its_partitions(self._ask, self._schema, self._table)
                job.delivery.protect(
                    it for each in job.sources() for it in postgres_tables_of(each)
                )

    def claims(self) -> list[Claim]:
        return self._claims

    def renamed_fields(self) -> dict[str, str]:
        return {}

    def close(self) -> None:
        self._sink.close()

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except WriteError as error:
            raise self._refused(error.reason) from None
        except SERVER_ERRORS as error:
            raise self._refused(error) from None

    def _refused(self, reason: object) -> HoehengridError:
        """With the server's own words, and without the address that QGIS puts before them."""
        before, mark, after = str(reason).partition("ERROR:")
        return HoehengridError(
            tr(
                "The table {table} could not be written, and is as it was. Mend what the database "
                "reports, or write a file: {reason}",
                table=self._table,
                reason=" ".join((after if mark else before).split())[:400],
            )
        )


class NewTable(_ServerSink):
    """Written under a passing name, and then swapped with any table of its own."""

    def __init__(self, job: Job, parameter: str, target: OnServer, schema: Schema) -> None:
        super().__init__(job, target)
        self._passing = ""
        job.delivery.add_remote(self)
        self._passing = f"hoehengrid_partial_{os.urandom(4).hex()}"
        uri = QgsDataSourceUri(target.uri)
        uri.setTable(self._passing)
        with self._writing():
            address = f"{target.provider}:{uri.uri(False)}"
            self._sink = QgisSink(job, parameter, schema, False, address)

    def renewed(self) -> list[Claim]:
        return [self._spelled]

    def add(self, features: list[QgsFeature]) -> None:
        with self._writing():
            self._sink.add(features)

    def finish(self, metadata: QgsLayerMetadata) -> str:
        with self._writing():
            self._sink.finish(metadata)
            name = sql_name(self._schema, self._passing)
            (found,) = self._ask(f"SELECT count(*) FROM {name}")  # nosec B608
        if problem := other_count(int(found), self._sink.count):
            raise self._refused(problem)
        return self._target.text

    def commit(self) -> None:
        with self._writing():
            swap_tables(self._target, self._schema, self._passing, self._table)
        self._passing = ""

    def discard(self) -> None:
        if self._passing:
            with suppress(*SERVER_ERRORS):
                self._connection.dropVectorTable(self._schema, self._passing)


class AddedRows(_ServerSink):
    """In one transaction. Where QGIS has none for the server, the rows wait in memory."""

    def __init__(self, job: Job, parameter: str, target: OnServer, schema: Schema) -> None:
        super().__init__(job, target)
        self._transaction: QgsTransaction | None = None
        self._waiting: list[QgsFeature] = []
        self._metadata = QgsLayerMetadata()
        job.delivery.add_remote(self)
        with self._writing():
            address = f"{target.provider}://{target.uri}"
            self._sink = QgisSink(job, parameter, schema, False, address)
        layer = self._sink.layer()
        if layer is None or not layer.isValid():
            raise self._refused(tr("it cannot be opened"))
        transaction = QgsTransaction.create([layer])
        if transaction is not None and transaction.begin()[0]:
            self._transaction = transaction

    def renewed(self) -> list[Claim]:
        return []

    def add(self, features: list[QgsFeature]) -> None:
        if self._transaction is None:
            self._waiting += features
            return
        with self._writing():
            self._sink.add(features)

    def finish(self, metadata: QgsLayerMetadata) -> str:
        self._metadata = metadata
        return str(self._sink.id)

    def close(self) -> None:
        """Not before the commit."""

    def commit(self) -> None:
        self._sink.add(self._waiting)
        with self._writing():
            self._sink.finish(self._metadata)
        committed, reason = self._transaction.commit() if self._transaction else (True, "")
        if not committed:
            raise self._refused(reason)
        self._transaction = None

    def discard(self) -> None:
        if self._transaction is not None:
            self._transaction.rollback()
            self._transaction = None
