"""All that differs between QGIS 3.22 and 4."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    Qgis,
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsField,
    QgsGeometry,
    QgsProxyFeatureSink,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, QMetaType, Qt, QTime, QVariant

# Earlier versions drop the vertical part of a compound CRS.
KNOWS_VERTICAL_CRS = Qgis.QGIS_VERSION_INT >= 33800
_INT = QMetaType.Type.Int  # QVariant's older type has the same number


def make_field(name: str, kind: type) -> QgsField:
    """`kind` is float, int, bool or str."""
    if Qgis.QGIS_VERSION_INT >= 33800:
        types, text = QMetaType.Type, QMetaType.Type.QString
    else:
        types, text = QVariant, QVariant.String  # noqa: QGS402
    return QgsField(
        name, {float: types.Double, int: types.LongLong, bool: types.Bool, str: text}[kind]
    )


def is_null(value: Any) -> bool:
    return value is None or (isinstance(value, QVariant) and value.isNull())


def plain_value(value: object) -> object:
    """An attribute as Python has it, with dates and times as text in ISO 8601."""
    if isinstance(value, (float, str, int)):
        return value
    if isinstance(value, (QDate, QDateTime, QTime)):
        return value.toString(Qt.DateFormat.ISODateWithMs).replace(".000", "") or None
    if isinstance(value, QByteArray):
        return value.data()
    if isinstance(value, list):
        return list(map(plain_value, value))
    if isinstance(value, dict):
        return {key: plain_value(it) for key, it in value.items()}
    if isinstance(value, QgsGeometry):
        return value.asWkt()
    return None if is_null(value) else value


def crs_3d(layer: Any) -> QgsCoordinateReferenceSystem:
    """A layer's CRS, with the vertical CRS from its properties."""
    return layer.crs3D() if KNOWS_VERTICAL_CRS and layer.crs3D().isValid() else layer.crs()


def flush_sink(sink: Any) -> bool:
    """Before 3.44, Processing's sink does not pass this on, and so loses the last error."""
    written = sip.cast(sink, QgsProxyFeatureSink).destinationSink().flushBuffer()
    if written and hasattr(sink, "finalize"):
        sink.finalize()
    return bool(written)


def is_integer(field: QgsField) -> bool:
    return bool(field.type() in (make_field("", int).type(), _INT))


def message_logged() -> Any:
    """The signal of QGIS's log: the text, the tag, the level, and from QGIS 4 on the format."""
    log = QgsApplication.messageLog()
    return getattr(log, "messageReceivedWithFormat", None) or log.messageReceived
