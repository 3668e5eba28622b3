"""The formats in which a layer is written, and what each cannot hold."""

from __future__ import annotations

from dataclasses import dataclass, replace

# What the dialogs offer. Any other ending that QGIS writes goes the same way.
OFFERED_ENDINGS = "gpkg shp geojson fgb gml kml sqlite dxf csv xlsx ods".split()
# What is written without QGIS.
LAYER_DRIVERS = {
    ".gpkg": "GPKG",
    ".shp": "ESRI Shapefile",
    ".geojson": "GeoJSON",
    ".fgb": "FlatGeobuf",
    ".dxf": "DXF",
}


@dataclass(frozen=True)
class VectorFormat:
    geometry: bool = True
    z: bool = True
    crs: bool = True
    wgs84: bool = False  # GDAL reprojects to it on writing
    drawing: bool = False  # only its own fields, nothing without a geometry, parts taken apart
    curves: bool = True  # kept, or made straight by GDAL
    longest_text: int | None = None  # in bytes
    any_encoding: bool = False  # it takes the one that the user chooses
    surfaces: bool = False  # polyhedral ones
    drops_blank_rows: bool = False
    readable: bool = True
    id_column: str = ""  # a field of this name becomes the key of the table
    layer_options: tuple[str, ...] = ()
    merges_faces: bool = False  # of 3D bodies, unless they are written as a multipatch
    count_in_header: bool = False  # which is binding. In a database it is only a cache
    drops_empty: bool = False  # older GDAL leaves out a feature without a geometry

    def gdal_options(self, has_z: bool) -> dict[str, str]:
        """For the thread that writes. A hatch has one height for all its vertices."""
        return {"DXF_WRITE_HATCH": "NO"} if self.drawing and has_z else {}


_SHEET = VectorFormat(geometry=False, crs=False, drops_blank_rows=True)
_IN_WGS84 = VectorFormat(wgs84=True, curves=False)
_BY_DRIVER = {
    "GPKG": VectorFormat(surfaces=True, id_column="fid"),
    "SQLite": VectorFormat(surfaces=True, id_column="ogc_fid"),
    # With its index, it sorts the features and takes none without a geometry.
    "FlatGeobuf": VectorFormat(
        surfaces=True, count_in_header=True, drops_empty=True, layer_options=("SPATIAL_INDEX=NO",)
    ),
    "ESRI Shapefile": VectorFormat(
        longest_text=254, any_encoding=True, merges_faces=True, count_in_header=True
    ),
    "OpenFileGDB": VectorFormat(count_in_header=True),
    "GeoJSON": VectorFormat(curves=False),
    "MapInfo File": VectorFormat(z=False),
    "GPX": VectorFormat(z=False, wgs84=True),
    "KML": _IN_WGS84,
    "LIBKML": _IN_WGS84,
    "GeoJSONSeq": _IN_WGS84,
    "DXF": VectorFormat(crs=False, drawing=True, curves=False),
    "CSV": replace(_SHEET, any_encoding=True),
    "XLSX": _SHEET,
    "ODS": _SHEET,
    "PGDUMP": VectorFormat(readable=False),
}


def vector_format(driver: str) -> VectorFormat:
    return _BY_DRIVER.get(driver, VectorFormat())
