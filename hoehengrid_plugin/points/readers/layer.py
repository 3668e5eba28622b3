"""Through GDAL: GPX, KML, and any other file with one layer of points."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import Any

from ...base.errors import HoehengridError
from ...base.feedback import Feedback
from ...base.field_names import free_names
from ...base.gdal_access import checked, close, gdal, must, ogr, quiet
from ...base.language import listing, tr
from ...base.writing.input_files import claims_of_layer
from ...crs.horizontal import parse_crs
from ...declared.vector_files import stored_declaration
from ...tables.cells import cell_of
from ...tables.csv_output import fixed
from ...tables.limits import MAX_CELLS, too_large
from ...tables.numbers import parse_column
from ...tables.row import Row
from ...transform.sample import Points3D
from ...vectors.reading import features_of, layers_of
from ..layer_clues import DISTINCT_CELLS, FIRST_FEATURES, LayerClues, geoid_is_added, separations
from ..listing import Columns, Listing, NamedCrs, table_of
from .source import ListFile, only_points_of

_TEXT_STARTS = ("<", "{", "\x1e{")
_TEXT_ENDINGS = (".dxf", ".mif", ".tab", ".gmt")
_GPX_LAYERS = ("waypoints", "track_points", "route_points")  # the first that has points
_KML = ("KML", "LIBKML")
_KML_STYLING = ("tessellate", "extrude", "visibility", "drawOrder", "icon")
_DXF_STYLING = ("SubClasses", "Linetype", "EntityHandle", "PaperSpace")


def recognises(source: ListFile) -> bool:
    """What is no table, and GDAL knows."""
    is_text_table = source.head and not source.head.startswith(_TEXT_STARTS)
    if source.content.workbook or (is_text_table and source.ending not in _TEXT_ENDINGS):
        return False
    with quiet():
        driver = gdal.IdentifyDriverEx(_name(source), gdal.OF_VECTOR)
    return driver is not None and driver.ShortName != "CSV"


def read(source: ListFile, feedback: Feedback) -> Listing:
    with checked(source.path):
        dataset = gdal.OpenEx(_name(source), gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR)
        must(dataset is not None)
        try:
            return _listing(source, dataset, feedback)
        finally:
            close(dataset)


def _name(source: ListFile) -> str:
    return f"/vsizip/{source.path}" if source.ending == ".zip" else str(source.path)


def _listing(source: ListFile, dataset: Any, feedback: Feedback) -> Listing:
    driver = dataset.GetDriver().ShortName
    layers = _point_layers(source, dataset, driver)
    records = _records(source, layers, driver, feedback)
    if others := _other_layers(dataset, layers, driver):
        feedback.warn(only_points_of(source, others))
    fields = list(dict.fromkeys(name for attributes, _ in records for name in attributes))
    if driver in (*_KML, "GPX", "DXF"):  # these have all fields that the format knows
        styling = _KML_STYLING + _DXF_STYLING
        fields = [it for it in fields if it not in styling and any(a.get(it) for a, _ in records)]
    has_z = any(xyz[2] for _, xyz in records)
    axes = free_names("XYZ"[: 2 + has_z], fields)
    rows = [
        Row(number, [*(attributes.get(it, "") for it in fields), *xyz[: len(axes)]])
        for number, (attributes, xyz) in enumerate(records, 1)
    ]
    header, x = fields + axes, len(fields)
    name = fields.index("name") if driver == "GPX" and "name" in fields else None
    defined = Columns(name=name, east=x, north=x + 1, height=x + 2 if has_z else None)

    horizontal = _horizontal(layers[0].GetSpatialRef())
    columns = [list(cells) for cells in zip(*(row.cells for row in rows))]
    first = (parse_column([xyz[axis] for _, xyz in records[:FIRST_FEATURES]]) for axis in range(3))
    said = LayerClues(
        declaration=stored_declaration(source.path, dataset, layers[0]),
        crs=lambda: parse_crs(horizontal),
        names=fields,
        cells=[cells[:FIRST_FEATURES] for cells in columns[:x]],
        points=Points3D(*first),
        distinct=lambda field: list(dict.fromkeys(columns[field]))[:DISTINCT_CELLS],
    )
    clues, facts = {x + 2: said.of(None)} if has_z else {}, []
    ele = None if has_z or "ele" not in fields else fields.index("ele")
    if (geoid := said.geoid_field(ele)) is not None:
        heights = parse_column(columns[x + 2 if ele is None else ele])
        heights += separations(parse_column(columns[geoid]))
        rows = [
            Row(row.line, [*row.cells, fixed(it, 4)]) for row, it in zip(rows, heights.tolist())
        ]
        header += free_names(["h_ell"], header)
        defined, facts = defined._replace(height=len(header) - 1), [geoid_is_added()]
    return Listing(
        table_of(source.path, header, rows),
        defined,
        crs=NamedCrs(horizontal, tr("The layer names its CRS.")) if horizontal else None,
        marks=said.declaration.marks,
        clues=clues,
        layer=said,
        facts=facts,
        also_read=claims_of_layer(_name(source), layers[0].GetName()),
    )


def _horizontal(srs: Any) -> str:
    """Without its heights, which hold for Z alone. Empty for no CRS."""
    if srs is None or srs.IsLocal() or "undefined" in srs.GetName().lower():
        return ""
    flat = srs.Clone()
    flat.DemoteTo2D()
    return str(flat.ExportToWkt(["FORMAT=WKT2_2018"]))


def _is_point(geometry: Any) -> bool:
    kind = ogr.GT_Flatten(geometry.GetGeometryType()) if geometry else None
    return kind == ogr.wkbPoint or (kind == ogr.wkbMultiPoint and geometry.GetGeometryCount() == 1)


def _has_points(source: ListFile, layer: Any) -> bool:
    return any(_is_point(it.GetGeometryRef()) for it in features_of(_name(source), layer))


def _point_layers(source: ListFile, dataset: Any, driver: str) -> list[Any]:
    """Several only for KML, whose folders GDAL calls layers."""
    path = source.path
    if driver == "GPX":
        layers = list(map(dataset.GetLayerByName, _GPX_LAYERS))
    else:
        layers = list(map(dataset.GetLayer, range(dataset.GetLayerCount())))
    kinds = (ogr.wkbPoint, ogr.wkbMultiPoint, ogr.wkbUnknown)
    layers = [it for it in layers if ogr.GT_Flatten(it.GetGeomType()) in kinds]
    layers = [it for it in layers if _has_points(source, it)]
    if not layers:
        raise HoehengridError(tr("{path} has no points. Check the file.", path=path))
    if len(layers) > 1 and driver not in (*_KML, "GPX"):
        raise HoehengridError(
            tr(
                "{path} has several layers of points: {names}. Save the one that you want as a "
                "file of its own, or use “Transform 3D geometries” and “Export points”.",
                path=path,
                names=listing([it.GetName() for it in layers]),
            )
        )
    return layers if driver in _KML else layers[:1]


def _other_layers(dataset: Any, taken: list[Any], driver: str) -> list[str]:
    """Those with geometries. GDAL shows a GPX track as a line, and as its points."""
    names = [it.GetName() for it in taken]
    return [
        layer.GetName()
        for layer in layers_of(dataset)
        if layer.GetName() not in names and (driver != "GPX" or layer.GetName() in _GPX_LAYERS)
        if layer.GetGeomType() != ogr.wkbNone and layer.GetFeatureCount()
    ]


def _records(
    source: ListFile, layers: list[Any], driver: str, feedback: Feedback
) -> list[tuple[dict[str, str], list[str]]]:
    """The attributes and the x, y and z of each point, as text."""
    records, others = [], 0
    for layer in layers:
        names = [it.GetName() for it in layer.schema]
        readers = list(map(_reader_of, layer.schema))
        for feature in features_of(_name(source), layer):
            geometry = feature.GetGeometryRef()
            # GDAL gives a text as the point where it begins.
            if driver == "DXF" and feature["Text"]:
                continue
            if geometry and not geometry.IsEmpty() and not _is_point(geometry):
                others += 1
                continue
            cells = (read_cell(feature, at) for at, read_cell in enumerate(readers))
            records.append((dict(zip(names, cells)), _coordinates(geometry)))
            if len(records) % 10_000 == 0:
                feedback.progress(0)
            if len(records) * (len(names) + 3) > MAX_CELLS:
                raise too_large(source.path)
    if others:
        feedback.warn(tr("Skipped, as they are no points: {count}", count=others))
    return records


def _reader_of(field: Any) -> Callable[[Any, int], str]:
    """OGR has its own spelling of dates, lists and truth values."""
    kind = ogr.GetFieldTypeName(field.GetType())
    if kind in ("Date", "DateTime"):
        return lambda feature, at: _iso(feature.GetFieldAsString(at))
    if kind.endswith("List") or field.GetSubType() == ogr.OFSTBoolean:
        return lambda feature, at: cell_of(feature.GetField(at))
    return lambda feature, at: str(feature.GetFieldAsString(at).strip())


def _iso(moment: str) -> str:
    return re.sub(r"\+00$", "Z", moment.replace("/", "-").replace(" ", "T"))


def _coordinates(geometry: Any) -> list[str]:
    if not geometry or geometry.IsEmpty():
        return ["", "", ""]
    point = geometry.GetGeometryRef(0) if geometry.GetGeometryCount() else geometry
    values = point.GetX(), point.GetY(), point.GetZ() if point.Is3D() else math.nan
    return [repr(value) if math.isfinite(value) else "" for value in values]
