"""Vector files for the tests, written by OGR alone."""

from helpers import srs
from osgeo import gdal, ogr
from wanting import skip_without_formats_of

EAST, NORTH = 602012.607, 5340386.008  # Vienna in UTM 33, where h 215 is the Gebrauchshöhe 170.837
_DRIVERS = {".gpkg": "GPKG", ".shp": "ESRI Shapefile", ".fgb": "FlatGeobuf", ".geojson": "GeoJSON"}
_DRIVERS[".gdb"] = "OpenFileGDB"
_TYPES = {str: ogr.OFTString, float: ogr.OFTReal, int: ogr.OFTInteger}


def in_vienna(*heights):
    return [f"POINT Z ({EAST} {NORTH} {z})" for z in heights]


def layer_file(path, wkts, crs="EPSG:25833", names=("survey",), epoch=None, kind=None, **fields):
    """A field has one value for all features, or a list. Its type is that of the first."""
    skip_without_formats_of(path)
    fields = {name: it if isinstance(it, list) else [it] * len(wkts) for name, it in fields.items()}
    dataset = gdal.GetDriverByName(_DRIVERS[path.suffix]).Create(str(path), 0, 0, 0, 0)
    geometries = [ogr.CreateGeometryFromWkt(it) if it else None for it in wkts]
    reference = srs(crs) if crs else None
    if epoch:
        reference.SetCoordinateEpoch(epoch)
    for name in names:
        declared = geometries[0].GetGeometryType() if kind is None else kind
        layer = dataset.CreateLayer(name, reference, declared)
        for key, values in fields.items():
            layer.CreateField(ogr.FieldDefn(key, _TYPES[type(values[0])]))
        layer.StartTransaction()
        for row, geometry in enumerate(geometries):
            feature = ogr.Feature(layer.GetLayerDefn())
            feature.SetGeometry(geometry)
            for index, values in enumerate(fields.values()):
                feature.SetField(index, values[row])
            layer.CreateFeature(feature)
        layer.CommitTransaction()
    return path


def corner(east, north, up):
    return f"{600_000 + 10 * int(east)} {5_340_000 + 10 * int(north)} {200 + 10 * int(up)}"


def faces(*rings):
    closed = ([*ring.split(), ring.split()[0]] for ring in rings)
    return ",".join(f"(({','.join(corner(*it) for it in ring)}))" for ring in closed)


BOX = faces(
    *("000 010 110 100", "001 101 111 011", "000 100 101 001"),
    *("010 011 111 110", "000 001 011 010", "100 110 111 101"),
)
