"""The points of LandXML. Their text is northing, easting and elevation."""

from __future__ import annotations

from collections import Counter

from ...base.errors import HoehengridError
from ...base.feedback import Feedback
from ...base.language import listing, tr
from ...geodesy.units import UNITS
from ...tables.csv_output import fixed
from ...tables.numbers import parse_number
from ...tables.row import Row
from ..listing import Columns, Listing, NamedCrs, table_of
from ..named_crs import definition_in, said_by_file
from .source import ListFile, only_points_of
from .xml_tree import Element, has_root, parse

_HEADER = ["name", "north", "east", "elevation", "code", "ellipsoidHeight"]
_NO_LOSS = "Units CoordinateSystem Project Application FeatureDictionary CgPoints Survey".split()
_UNITS = {"millimeter": "mm", "centimeter": "cm", "foot": "ft", "USSurveyFoot": "us-ft"}
_UNITS |= {"meter": "m", "": "m", "feet": "ft"}


def recognises(source: ListFile) -> bool:
    return has_root(source, "LandXML")


def read(source: ListFile, feedback: Feedback) -> Listing:
    root = parse(source)
    units = next(iter(root.at("Units").children), Element(""))
    linear = _metres(source, units.get("linearUnit"))
    upward = _metres(source, units.get("elevationUnit") or units.get("linearUnit"))
    points = [it for it in root.all("CgPoint") if it.text]
    listed = {it.get("name") for it in points}
    points += [it for it in root.all("TargetPoint") if it.text and _name(it) not in listed]
    if not points:
        raise HoehengridError(
            tr("{path} has no points (CgPoint). Export them too.", path=source.path)
        )
    _say_left_out(source, root, feedback)
    rows = [Row(it.line, _cells(it, linear, upward)) for it in points]
    width = len(_HEADER) - (not any(row.cells[-1] for row in rows))

    system = root.at("CoordinateSystem")
    vertical = system.get("verticalDatum") or system.get("verticalCoordinateSystemName")
    titles = [f"Vertical datum: {vertical}"] if vertical else []
    rows = [Row(row.line, row.cells[:width]) for row in rows]
    return Listing(
        table_of(source.path, _HEADER[:width], rows, titles),
        Columns(name=0, north=1, east=2, height=3, code=4),
        crs=_crs(system),
    )


def _say_left_out(source: ListFile, root: Element, feedback: Feedback) -> None:
    """A point that only refers to another one is no loss."""
    unplaced = [it for it in root.all("CgPoint") if not (it.text or it.get("pntRef"))]
    if unplaced:
        text = tr("These points have no northing and easting, and are left out: {names}")
        feedback.warn(text.format(names=listing(list(map(_name, unplaced)))))
    counts = Counter(
        part.tag for group in root.children if group.tag not in _NO_LOSS for part in group.children
    )
    if counts:
        names = [f"{tag} ({count})" for tag, count in counts.items()]
        feedback.warn(only_points_of(source, names))


def _name(point: Element) -> str:
    return point.get("name") or point.get("desc")


def _cells(point: Element, linear: float, upward: float) -> list[str]:
    north, east, height = [*point.text.split(), "", ""][:3]
    code = point.get("code") or (point.get("desc") if point.get("name") else "")
    position = _scaled(north, linear), _scaled(east, linear)
    ellipsoidal = _scaled(point.get("ellipsoidHeight"), upward)
    return [_name(point), *position, _scaled(height, upward), code, ellipsoidal]


def _scaled(cell: str, metres: float) -> str:
    return cell if metres == 1 else fixed(parse_number(cell) * metres, 4)


def _metres(source: ListFile, unit: str) -> float:
    if unit not in _UNITS:
        raise HoehengridError(
            tr("{path} has the unit “{unit}”. Export it in metres.", path=source.path, unit=unit)
        )
    return UNITS[_UNITS[unit]].metres


def _crs(system: Element) -> NamedCrs | None:
    for attribute in ("epsgCode", "ogcWktCode", "horizontalCoordinateSystemName", "name"):
        if definition := definition_in(system.get(attribute)):
            return NamedCrs(definition, said_by_file(f"{attribute}={system.get(attribute)}"))
    return None
