"""One table of inputs: every front end that takes them has the same values, stops and warnings."""

import shutil
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import oracle
import pytest
from cloud_files import make_cloud
from commands import on_the_path  # noqa: F401
from front_ends import CLOUD, ENDINGS, FRONT_ENDS, LAYER, LIST, RASTER, InAField
from helpers import CASES, make_dem, write
from layer_files import BOX, EAST, NORTH, in_vienna, layer_file
from osgeo import gdal, ogr

GHA = oracle.GHA[0]
TWICE = "transformed already"
ROOF = "POLYGON Z ((602012 5340386 215,602022 5340386 215,602022 5340396 225,602012 5340386 215))"
ARC = "CIRCULARSTRING Z (602012 5340386 215,602017 5340391 215,602022 5340386 215)"
GEOJSON = """{"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {},
    "geometry": {"type": "Point", "coordinates": [16.3731, 48.2085, 170.837]}}]}"""
ABROAD = "POINT Z (590000 5440000 215)"
PLACEHOLDER = ["Without a height", "taken as “no height”"]


@dataclass
class Case:
    """It stops with these words, or else gives these heights and exactly these warnings."""

    kind: str
    make: object
    heights: object = None
    stops: str = ""
    warns: list = field(default_factory=list)
    ending: str = ""  # of the output, if the case is about that
    options: dict = field(default_factory=dict)


def layer(wkts, name="a.gpkg", **more):
    return lambda folder: layer_file(folder / name, wkts, **more)


def copy_of(name):
    return lambda folder: folder / shutil.copy(CASES / name, folder)


def listed(header, *heights):
    rows = "".join(f"P;{oracle.WIEN[1]};{oracle.WIEN[0]};{it}\n" for it in heights)
    return lambda folder: write(folder / "a.csv", f"Punkt;Breite;Länge;{header}\n{rows}")


def raster(folder, height=215, crs="EPSG:25833", unit=""):
    path = make_dem(folder / "a.tif", np.full((5, 5), height), (EAST, 1, 0, NORTH, 0, -1), crs)
    dataset = gdal.Open(str(path), gdal.GA_Update)
    dataset.GetRasterBand(1).SetUnitType(unit)
    return path


def cloud(folder, heights=(215,), crs=25833):
    return make_cloud(
        folder / "a.las", [EAST] * len(heights), [NORTH] * len(heights), crs=crs, z=heights
    )


LAYERS_OF_POINTS = {
    "plain": Case(LAYER, layer(in_vienna(215)), [GHA]),
    "z_is_seehoehe": Case(LAYER, layer(in_vienna(170.837), Seehöhe=170.837), stops=TWICE),
    "z_is_converted": Case(LAYER, layer(in_vienna(170.837), gps=215.0), stops=TWICE),
    "z_in_feet": Case(LAYER, layer(in_vienna(705.381), elev_ft=705.381), [GHA]),
    "seehoehe_with_a_gap": Case(
        LAYER, layer(in_vienna(170.837, 171, 172), Seehöhe=[170.84, 171.3, 172]), stops=TWICE
    ),
    "seehoehe_with_null": Case(
        LAYER, layer(in_vienna(170.837, 171), Seehöhe=[170.837, None]), stops=TWICE
    ),
    "width_equals_z": Case(LAYER, layer(in_vienna(215), **{"DN [mm]": 215}), [GHA]),
    "compound": Case(LAYER, layer(in_vienna(170.837), crs="EPSG:25833+5778"), stops=TWICE),
    "system_in_a_field": Case(LAYER, layer(in_vienna(170.837), Höhensystem="GHA"), stops=TWICE),
    "system_changes_late": Case(
        LAYER,
        layer(in_vienna(*[215] * 300), Höhensystem=["ellipsoidisch"] * 299 + ["GHA"]),
        stops=TWICE,
    ),
    "unit_of_a_pipe": Case(LAYER, layer(in_vienna(215), DN=150, Einheit="mm"), [GHA]),
    "unit_of_z": Case(LAYER, layer(in_vienna(21500), Höheneinheit="cm"), [GHA]),
    "placeholder": Case(LAYER, layer(in_vienna(215, -9999)), [GHA], warns=PLACEHOLDER),
    "epoch": Case(
        LAYER, layer(in_vienna(215), crs="EPSG:32633", epoch=2026.0), [GHA], warns=["has the epoch"]
    ),
    "geojson": Case(
        LAYER,
        lambda folder: write(folder / "a.geojson", GEOJSON),
        [170.837],
        warns=["GeoJSON defines"],
        options={"source": "gha"},
    ),
    "gpx": Case(LAYER, copy_of("wpt.gpx"), [170.837, 172.091, 170.323]),
    "kml": Case(LAYER, copy_of("absolute.kml"), warns=["usually above sea level"]),
}
OTHERS = {
    "z_below_h_ell": Case(LAYER, layer(in_vienna(170.837), h_ell=215.0), stops=TWICE),
    "h_ell_is_chosen": Case(LIST, layer(in_vienna(170.837), h_ell=215.0), [GHA]),
    "unit_of_a_tree": Case(LAYER, layer(in_vienna(215), height=35.0, height_unit="ft"), [GHA]),
    "contour": Case(LAYER, layer([ARC], Seehöhe=215.0), stops=TWICE),
    "any_geometry": Case(
        LAYER, layer([ROOF], kind=ogr.wkbUnknown), [GHA, GHA, GHA + 10, GHA], ending=".fgb"
    ),
    "roof": Case(LAYER, layer([ROOF]), [GHA, GHA, GHA + 10, GHA], ending=".dxf"),
    "long_text": Case(
        LAYER,
        layer(in_vienna(215), note="x" * 400),
        [GHA],
        warns=["cuts long texts"],
        ending=".shp",
    ),
    "arc": Case(LAYER, layer([ARC]), GHA, warns=["no arcs"], ending=".geojson"),
    "faces": Case(
        LAYER, layer([f"MULTIPOLYGON Z ({BOX})"]), stops="merges the faces", ending=".shp"
    ),
    "not_drawn": Case(
        LAYER,
        layer([ROOF, None], Art="Dach"),
        warns=["lacks these fields", "no_position", "want of a geometry"],
        ending=".dxf",
    ),
    "repeated_ids": Case(
        LAYER, layer(in_vienna(215, 216), "a.shp", fid=7), [GHA, GHA + 1], ending=".gpkg"
    ),
    "partly_abroad": Case(
        LAYER, layer([ABROAD, *in_vienna(215)]), stops="must not mix", ending=".gpkg"
    ),
    "list": Case(LIST, listed("Höhe", 215), [GHA]),
    "list_seehoehe": Case(LIST, listed("Seehöhe", 170.837), stops=TWICE),
    "list_in_feet": Case(LIST, listed("Höhe [ft]", 705.381), [GHA]),
    "list_placeholder": Case(LIST, listed("Höhe", 215, -9999), [GHA], warns=PLACEHOLDER),
    "raster": Case(RASTER, raster, GHA),
    "raster_compound": Case(RASTER, partial(raster, crs="EPSG:25833+5778"), stops=TWICE),
    "raster_in_feet": Case(RASTER, partial(raster, height=705.381, unit="ft"), GHA),
    "cloud": Case(CLOUD, cloud, [GHA]),
    "cloud_compound": Case(CLOUD, partial(cloud, crs="EPSG:25833+5778"), stops=TWICE),
    "cloud_placeholder": Case(
        CLOUD, partial(cloud, heights=(215, -9999)), [GHA], warns=PLACEHOLDER
    ),
}


def runs():
    """A layer of points is a list too, if it is to become one."""
    for name, case in (LAYERS_OF_POINTS | OTHERS).items():
        for kind in (LAYER, LIST) if name in LAYERS_OF_POINTS else (case.kind,):
            for front_end in FRONT_ENDS:
                if kind in front_end.kinds and not (
                    case.ending and isinstance(front_end, InAField)
                ):
                    yield pytest.param(case, kind, front_end, id=f"{name}-{kind}-{front_end}")


@pytest.mark.parametrize(("case", "kind", "front_end"), runs())
def test_every_front_end_answers_alike(real_grids, tmp_path, case, kind, front_end):
    options = {
        "target_crs": "EPSG:31256",
        **case.options,
        **({"layout": "all"} if kind == LIST else {}),
    }
    output = tmp_path / f"o{case.ending or ENDINGS[kind]}"
    answer = front_end.answer(case.make(tmp_path), output, **options)
    if case.stops:
        assert case.stops in answer.error
        return
    assert not answer.error
    assert len(answer.warnings) == len(case.warns), answer.warnings
    assert all(words in " ".join(answer.warnings) for words in case.warns)
    heights = answer.values[:, 2]
    assert heights.size
    if case.heights is not None:
        assert heights[heights > -9000] == pytest.approx(case.heights, abs=1.1e-3)
