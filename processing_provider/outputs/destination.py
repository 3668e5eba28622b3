"""Where a vector output really goes, by the rules with which QGIS reads the parameter."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Union

from qgis.core import (
    QgsDataSourceUri,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsVectorFileWriter,
)

from ...hoehengrid_plugin.base.writing.claims import Claim


@dataclass(frozen=True)
class Temporary:
    """A layer in memory, or none at all."""


@dataclass(frozen=True)
class OnServer:
    text: str  # as the user gave it
    provider: str
    uri: str
    appends: bool


@dataclass(frozen=True)
class InDataset:
    """QGIS's own sink adds it to what a file or a geodatabase holds."""

    text: str  # as the user gave it
    provider: str  # empty for QGIS's plain writer
    uri: str
    name: str  # of the file
    table: str  # empty if the user named none
    appends: bool


@dataclass(frozen=True)
class Virtual:
    """A file of GDAL's own, such as in `/vsimem/`, beside which there can be no draft."""

    claim: Claim


@dataclass(frozen=True)
class File:
    name: str  # in the user's spelling, with the ending that it gets
    driver: str
    table: str  # empty if the user named none
    encoding: str  # empty for the system's, which on Windows lacks letters such as č

    @property
    def path(self) -> Path:
        return Path(self.name)


Destination = Union[Temporary, OnServer, InDataset, Virtual, File]


def destination(value: Any, context: QgsProcessingContext) -> Destination:
    options, appends = {}, False
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        options, appends, value = value.createOptions, value.useRemapping(), value.sink
    if isinstance(value, QgsProperty):
        value = value.valueAsString(context.expressionContext())[0]
    text = value if isinstance(value, str) else ""
    if text in ("", "TEMPORARY_OUTPUT") or text.startswith("memory:"):
        return Temporary()

    prefixed = re.fullmatch(r"(\w{2,}):(?://)?(.*)", text, re.DOTALL)
    provider, uri = (prefixed[1], prefixed[2]) if prefixed else ("", text)
    provider = "postgres" if provider == "postgis" else provider
    if provider not in ("", "ogr", "spatialite"):
        return OnServer(text, provider, uri, appends)
    name, _, table = uri.partition("|layername=")
    if provider and QgsDataSourceUri(uri).database():
        name, table = QgsDataSourceUri(uri).database(), QgsDataSourceUri(uri).table()
    if provider == "spatialite":
        return InDataset(text, provider, uri, name, table, appends)
    name, driver = _with_ending(name)
    if name.startswith("/vsi"):
        return Virtual(Claim(Path(name), table or None))
    adds_to_other_format = provider and driver != "GPKG" and Path(name).exists()
    if appends or adds_to_other_format or "FileGDB" in driver:
        return InDataset(text, provider, uri, name, table, appends)
    encoding = options.get("fileEncoding") or context.defaultEncoding()
    encoding = "" if encoding.lower() == "system" else encoding
    return File(name, driver, table or options.get("layerName", ""), encoding)


def _with_ending(name: str) -> tuple[str, str]:
    """The name that QGIS's writer would give the file, and the driver."""
    ending = Path(name).suffix[1:]
    driver = QgsVectorFileWriter.driverForExtension(ending) if ending else ""
    if not driver:
        return f"{name}.gpkg", "GPKG"
    if driver in ("ESRI Shapefile", "MapInfo File") and ending.lower() in ("shp", "tab"):
        return name[: -len(ending)] + ending.lower(), driver  # GDAL writes only small letters
    about = QgsVectorFileWriter.MetaData()
    endings = about.ext.split() if QgsVectorFileWriter.driverMetadata(driver, about) else []
    if endings and ending.lower() not in endings:
        return f"{name}.{endings[0]}", driver
    return name, driver
