"""Trimble's JobXML (.jxl). `Reductions` has each point once, always in metres and degrees."""

from __future__ import annotations

from ...base.errors import HoehengridError
from ...base.feedback import Feedback
from ...base.language import tr
from ...declared.clues import SEA_LEVEL, Clue
from ...tables.row import Row
from ..listing import Columns, Listing, NamedCrs, table_of
from ..named_crs import said_by_file
from .source import ListFile
from .xml_tree import has_root, parse

_PLACES = {  # of each column, within a Point
    "Name": ("Name",),
    "Code": ("Code",),
    "North": ("Grid", "North"),
    "East": ("Grid", "East"),
    "Elevation": ("Grid", "Elevation"),
    "Latitude": ("WGS84", "Latitude"),
    "Longitude": ("WGS84", "Longitude"),
    "WGS84 ellipsoidal height": ("WGS84", "Height"),
}
_EPSG = "ProjectedCoordinateReferenceSystemEPSG"


def recognises(source: ListFile) -> bool:
    return has_root(source, "JOBFile")


def read(source: ListFile, feedback: Feedback) -> Listing:
    root = parse(source)
    points = list(root.at("Reductions").all("Point"))
    if not points:
        raise HoehengridError(
            tr("{path} has no reduced points. Export the job again, with them.", path=source.path)
        )
    header = [
        name
        for name, place in _PLACES.items()
        if name == "Name" or any(point.at(*place).text for point in points)
    ]
    rows = [Row(it.line, [it.at(*_PLACES[name]).text for name in header]) for it in points]
    clues = {}
    if "Elevation" in header:
        reason = tr("In JobXML, Elevation is the height above sea level.")
        clues[header.index("Elevation")] = [Clue(reason, SEA_LEVEL)]
    code = root.at("Environment", "CoordinateSystem", _EPSG).text
    crs = NamedCrs(f"EPSG:{code}", said_by_file(f"EPSG:{code}")) if code.strip("0") else None
    return Listing(table_of(source.path, header, rows), Columns(name=0), crs=crs, clues=clues)
