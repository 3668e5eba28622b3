"""The parameters by which a point list is read or written."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterFile, QgsProcessingParameterFileDestination

from ..hoehengrid_plugin.base.language import tr
from ..hoehengrid_plugin.points.endings import file_filter, output_filter
from . import parameters


def list_and_crs() -> list[Any]:
    return [
        QgsProcessingParameterFile("INPUT", tr("Point list"), fileFilter=file_filter()),
        parameters.option("crs", name="CRS"),
    ]


def columns() -> list[Any]:
    roles = "name", "east", "north", "height", "code"
    return parameters.options(*(f"{role}_column" for role in roles), "angles")


def list_output(label: str) -> Any:
    return QgsProcessingParameterFileDestination("OUTPUT", label, output_filter())
