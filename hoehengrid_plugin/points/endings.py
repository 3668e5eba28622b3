"""The endings of point lists, for dialogs. It imports no numpy."""

from __future__ import annotations

from pathlib import Path

from ..base.language import tr

TABLES = (".csv", ".txt", ".xlsx", ".tsv", ".dat", ".pkt", ".koo")
TEXT_CLOUDS = (".xyz", ".pts", ".asc")
TEXTS = (".csv", ".txt", ".tsv", ".dat", ".pkt", ".koo", ".pos", ".llh", *TEXT_CLOUDS)
LIST_ENDINGS = (".csv", ".txt", ".xlsx", ".dxf", ".xml")  # that have a writer
OTHERS = tuple(
    ".ods .xyz .zip .pos .llh .nmea .nma .mrk .gsi .xml .jxl .gpx .kml .gpkg .shp .geojson".split()
)


def is_written_as_list(path: Path) -> bool:
    return path.suffix.lower() in LIST_ENDINGS


def output_filter() -> str:
    return f"CSV (*.csv);;{tr('Text')} (*.txt);;Excel (*.xlsx);;DXF (*.dxf);;LandXML (*.xml)"


def file_filter() -> str:
    patterns = " ".join(f"*{it} *{it.upper()}" for it in TABLES + OTHERS)
    return f"{tr('Point lists')} ({patterns});;{tr('All files')} (*.*)"
