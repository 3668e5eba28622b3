"""Gives a finished table on a server its name, in the place of any table that has it."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from qgis.core import (
    QgsAbstractDatabaseProviderConnection,
    QgsDataSourceUri,
    QgsProviderConnectionException,
    QgsVectorLayer,
    QgsVectorLayerExporter,
)

from ...hoehengrid_plugin.base.errors import HoehengridError
from ...hoehengrid_plugin.base.geopackage import sql_text
from ...hoehengrid_plugin.base.language import tr
from ...hoehengrid_plugin.desktop.servers import POSTGRES, SERVER_ERRORS, asking, connect, sql_name
from .destination import OnServer

_CAN_RENAME = QgsAbstractDatabaseProviderConnection.Capability.RenameVectorTable


def swap_tables(target: OnServer, schema: str, new: str, name: str) -> None:
    """After one of SERVER_ERRORS, the earlier table is as it was."""
    if target.provider == POSTGRES:
        _in_one_transaction(connect(POSTGRES, target.uri), schema, new, name)
    else:
        step_by_step(target, schema, new, name)


def _in_one_transaction(connection: Any, schema: str, new: str, name: str) -> None:
    """Statements that are sent together are one. A reader of the old table may be in the way."""
    connection.executeSql(
        "SET LOCAL lock_timeout = '20s';"
        f"DROP TABLE IF EXISTS {sql_name(schema, name)};"
        f"ALTER TABLE {sql_name(schema, new)} RENAME TO {sql_name(name)}"
    )
    # Its key, index and sequence, unless their names are taken.
    named = f"SELECT relname::text FROM pg_class WHERE strpos(relname, {sql_text(new)}) > 0"  # nosec B608
    with suppress(*SERVER_ERRORS):
        for part in asking(connection)(named):
            renamed = sql_name(part.replace(new, name))
            connection.executeSql(f"ALTER TABLE {sql_name(schema, part)} RENAME TO {renamed}")


def step_by_step(target: OnServer, schema: str, new: str, name: str) -> None:
    """For other servers. The earlier table keeps a name of its own until the new one is in."""
    connection = connect(target.provider, target.uri)
    if not connection.tableExists(schema, name):
        _rename(connection, target, schema, new, name)
        return
    earlier = new.replace("partial", "earlier")
    _rename(connection, target, schema, name, earlier)
    try:
        _rename(connection, target, schema, new, name)
    except SERVER_ERRORS as error:
        try:
            _rename(connection, target, schema, earlier, name)
        except SERVER_ERRORS:
            text = tr("{table} could not be replaced ({reason}). Its rows are in {earlier}.")
            raise HoehengridError(text.format(table=name, reason=error, earlier=earlier)) from None
        raise
    with suppress(*SERVER_ERRORS):
        connection.dropVectorTable(schema, earlier)


def _rename(connection: Any, target: OnServer, schema: str, old: str, new: str) -> None:
    """By a copy, where QGIS cannot rename a table."""
    if connection.capabilities() & _CAN_RENAME:
        connection.renameVectorTable(schema, old, new)
        return
    uri = QgsDataSourceUri(target.uri)
    uri.setTable(old)
    layer = QgsVectorLayer(uri.uri(False), old, target.provider)
    uri.setTable(new)
    failed, reason = QgsVectorLayerExporter.exportLayer(
        layer, uri.uri(False), target.provider, layer.crs()
    )
    if failed:
        with suppress(*SERVER_ERRORS):
            connection.dropVectorTable(schema, new)
        raise QgsProviderConnectionException(reason)
    connection.dropVectorTable(schema, old)
