"""EGM96, EGM2008 and EVRF2007."""

import shutil
import sys
from pathlib import Path

import numpy as np
import oracle
import pytest
from find_grids import geoid_on_this_machine
from helpers import CASES, make_dem, make_layer, refusal, run, write
from oracle import GHA, LAT, LON, MUNICH, H
from osgeo import gdal
from synthetic_grids import plane, write_grid
from wanting import cannot_run
from without_qgis import HAS_QGIS

from hoehengrid import HoehengridError, MissingGridError, Transformer
from hoehengrid.hoehengrid_plugin.geodesy.catalog import EGM96, EGM2008
from hoehengrid.hoehengrid_plugin.grids.store import find_grid, proj_folders

# At the five places of the oracle, computed separately.
N_EGM96 = np.array([44.8108, 48.3826, 48.7535, 47.4625, 46.5543])
EVRF2007_MINUS_GHA = np.array([-0.4002, -0.2583, -0.2801, -0.3406, -0.2309])


@pytest.fixture
def egm96(real_grids):
    if not (real_grids / EGM96.file_name).exists():
        cannot_run("EGM96 is not on this machine")


def test_egm96_at_the_reference_places(egm96):
    found = Transformer(4258, "egm96", "gha").transform(LON, LAT, H - N_EGM96)
    assert found.z == pytest.approx(GHA, abs=2e-4)
    credits = " ".join(Transformer(4258, "egm96", "gha").provenance())
    assert "NGA" in credits and "BEV" in credits and "One step" in credits


def test_egm96_as_proj_applies_it_and_only_in_austria(egm96):
    lon, lat, h = oracle.random_points(2000)
    found = Transformer(4258, "ellipsoidal", "egm96").transform(lon, lat, h)
    shift = oracle.pipeline(
        "+inv +proj=vgridshift +grids={grids}/us_nga_egm96_15.tif +multiplier=1"
    )
    good = found.status == "ok"
    assert good.sum() > 900
    assert found.z[good] == pytest.approx(shift(lon, lat, h)[2][good], abs=1e-4)
    assert Transformer(4258, "ellipsoidal", "egm96").transform(*MUNICH).status == "outside"


@pytest.mark.skipif(not HAS_QGIS, reason="PyPI's GDAL has its own PROJ data, without the gtx")
@pytest.mark.skipif(Path(sys.prefix, "conda-meta").is_dir(), reason="conda's PROJ has no gtx")
def test_the_gtx_of_the_system_is_found(monkeypatch):
    monkeypatch.delenv("HOEHENGRID_GRIDS")
    if not any((folder / "egm96_15.gtx").exists() for folder in proj_folders()):
        cannot_run("PROJ has no egm96_15.gtx")
    found = Transformer(4258, "ellipsoidal", "egm96").transform(LON, LAT, H)
    assert found.z == pytest.approx(H - N_EGM96, abs=1e-4)
    assert find_grid(EGM96).file.grid.node_count < 1000


def test_egm2008_is_optional_and_read_only_over_austria(grid_folder):
    with pytest.raises(MissingGridError, match="INCLUDE_EGM2008"):
        Transformer(4258, "ellipsoidal", "egm2008")
    write_grid(EGM2008, grid_folder / EGM2008.file_name, box=(-30, 20, 40, 70))
    found = Transformer(4258, "ellipsoidal", "egm2008").transform(LON, LAT, H)
    assert found.z == pytest.approx(H - plane("n_egm08", LON, LAT), abs=1e-4)
    assert find_grid(EGM2008).file.grid.node_count < 20_000


def test_a_world_geoid_counts_only_under_its_own_name(grid_folder):
    write_grid(EGM96, grid_folder / "some_geoid.tif")
    with pytest.raises(MissingGridError):
        find_grid(EGM96)
    shutil.copy(grid_folder / "some_geoid.tif", grid_folder / EGM2008.file_name)
    with pytest.raises(HoehengridError, match="does not hold"):
        find_grid(EGM2008)


def test_evrf2007(real_grids):
    for source, heights in (("gha", GHA), ("ellipsoidal", H), ("vienna", GHA - 156.68)):
        found = Transformer(4258, source, "evrf2007").transform(LON, LAT, heights)
        assert found.z == pytest.approx(GHA + EVRF2007_MINUS_GHA, abs=2e-4)
    lon, lat, h = oracle.random_points(500)
    tilt = oracle.pipeline(
        "+proj=vertoffset +lat_0=47.5333333333333 +lon_0=14.45 +dh=-0.335 +slope_lat=-0.065 "
        "+slope_lon=-0.06 +ellps=GRS80"
    )
    found = Transformer(4258, "evrf2007", "gha").transform(*tilt(lon, lat, h))
    good = found.status == "ok"
    assert 200 < good.sum() < 450
    assert found.z[good] == pytest.approx(h[good], abs=1e-5)


def test_a_drones_model_declares_egm96_and_is_converted(egm96, tmp_path):
    place = (LON[0] - 1e-5, 1e-5, 0, LAT[0] + 1e-5, 0, -1e-5)
    dem = make_dem(tmp_path / "d.tif", np.full((2, 2), H[0] - N_EGM96[0]), place, "EPSG:4326+5773")
    assert "EGM96" in refusal("transformraster", INPUT=dem, OUTPUT=tmp_path / "o.tif")
    run("transformraster", INPUT=dem, SOURCE_HEIGHT=5, OUTPUT=tmp_path / "o.tif")
    assert gdal.Open(str(tmp_path / "o.tif")).ReadAsArray() == pytest.approx(GHA[0], abs=3e-4)


def test_the_results_have_their_names_and_are_not_converted_twice(egm96):
    layer = make_layer([(LON[0], LAT[0], H[0])])
    done = run("transformheights", INPUT=layer, TARGET_HEIGHT=5)
    assert done["h_egm96"] == pytest.approx([H[0] - N_EGM96[0]], abs=2e-4)
    assert "EGM96" in refusal("transformheights", INPUT=done.layer, HEIGHT_FIELD="h_egm96")
    assert run("transformheights", INPUT=layer, TARGET_HEIGHT=7)["h_evrf07"] == pytest.approx(
        [GHA[0] + EVRF2007_MINUS_GHA[0]], abs=2e-4
    )


def test_a_named_world_geoid_is_no_gebrauchshoehe(egm96, tmp_path):
    points = write(tmp_path / "p.csv", "Geoid: EGM96\nNr;lat;lon;Höhe\n1;48.2085;16.3731;170.19\n")
    done = run("convertpoints", INPUT=points, SOURCE_HEIGHT=1, OUTPUT=tmp_path / "o.csv")
    assert "EGM96" in done.warnings
    assert not run(
        "convertpoints", INPUT=points, SOURCE_HEIGHT=5, OUTPUT=tmp_path / "o.csv"
    ).warnings


def test_a_geoid_in_a_proj_string_is_known(egm96):
    with pytest.raises(HoehengridError, match="EGM96"):
        Transformer("+proj=longlat +datum=WGS84 +geoidgrids=egm96_15.gtx")
    for crs in ("+proj=longlat +datum=WGS84 +geoidgrids=gha.tif", "EPSG:4326+5714"):
        with pytest.raises(HoehengridError, match="transformed already"):
            Transformer(crs)
        found = Transformer(crs, "egm96", "gha", target_crs=crs).transform(LON, LAT, H - N_EGM96)
        assert found.z == pytest.approx(GHA, abs=2e-4)


def test_the_source_column_beside_our_result_stays_ellipsoidal(egm96, tmp_path):
    points = write(tmp_path / "p.csv", "Nr;lat;lon;H\n1;48.2085;16.3731;215\n")
    run(
        "convertpoints",
        INPUT=points,
        TARGET_HEIGHT=5,
        TARGET_CRS="EPSG:4258",
        LAYOUT=3,
        OUTPUT=tmp_path / "a.csv",
    )
    again = {"INPUT": tmp_path / "a.csv", "HEIGHT_COLUMN": "H", "OUTPUT": tmp_path / "b.csv"}
    assert "one ΔH above “h_egm96”" in refusal("convertpoints", **again, SOURCE_HEIGHT=1)
    assert run("convertpoints", **again).results["OK_COUNT"] == 1


def test_a_devices_own_separation_is_better_than_egm96(egm96, tmp_path):
    done = run(
        "convertpoints", INPUT=CASES / "gga.nmea", SOURCE_HEIGHT=5, OUTPUT=tmp_path / "o.csv"
    )
    assert "the geoid that the device has used" in done.warnings


def test_the_real_egm2008_against_proj(grid_folder):
    path = geoid_on_this_machine(EGM2008)
    if path is None:
        (cannot_run if HAS_QGIS else pytest.skip)("EGM2008 is not on this machine")
    shutil.copy(path, grid_folder)
    expected = oracle.pipeline(f"+inv +proj=vgridshift +grids={path} +multiplier=1")(LON, LAT, H)
    found = Transformer(4258, "ellipsoidal", "egm2008").transform(LON, LAT, H)
    assert found.z == pytest.approx(expected[2], abs=1e-4)
