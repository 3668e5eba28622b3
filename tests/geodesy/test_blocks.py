"""A grid is prepared only where it is asked for, with the values that the whole would give."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hoehengrid import Transformer
from hoehengrid.hoehengrid_plugin.geodesy import blocks
from hoehengrid.hoehengrid_plugin.geodesy.catalog import BEV_GRIDS, SHIFT_GRIDS
from hoehengrid.hoehengrid_plugin.geodesy.datum_shift import PLANES, fit_planes
from hoehengrid.hoehengrid_plugin.geodesy.interpolation import Frame
from hoehengrid.hoehengrid_plugin.grids.published import read_published
from hoehengrid.hoehengrid_plugin.grids.raster_reader import read_grid_raster


def surface_of(nodes, reads=None):
    def read(rows, columns):
        if reads is not None:
            reads.append((rows, columns))
        return nodes[:, rows, columns]

    components, ny, nx = nodes.shape
    return blocks.BlockBilinear(Frame(0, 0, 1, 1, nx, ny), components, read)


def by_the_textbook(nodes, x, y):
    _, ny, nx = nodes.shape
    inside = (x >= 0) & (x < nx - 1) & (y >= 0) & (y < ny - 1)
    column, row = (np.where(inside, np.floor(it), 0).astype(int) for it in (x, y))
    u, v = x - column, y - row
    south = nodes[:, row, column] * (1 - u) + nodes[:, row, column + 1] * u
    north = nodes[:, row + 1, column] * (1 - u) + nodes[:, row + 1, column + 1] * u
    return np.where(inside, south * (1 - v) + north * v, np.nan)


@given(st.integers(2, 20), st.integers(2, 20), st.integers(1, 2), st.booleans(), st.integers(0, 99))
def test_any_order_of_asking_gives_the_bilinear_surface(nx, ny, components, has_table, seed):
    rng = np.random.default_rng(seed)
    nodes = rng.uniform(1, 2, (components, ny, nx)).astype(np.float32)
    nodes[:, rng.random((ny, nx)) < 0.1] = np.nan
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(blocks, "_BLOCK", 4)
        patch.setattr(blocks, "_MAX_TABLE_NODES", 10_000 * has_table)
        surface = surface_of(nodes)
        for count in (1, 1, 3, 200):
            x, y = rng.uniform(-2, (nx + 2, ny + 2), (count, 2)).T
            x[1:2], y[2:3] = np.nan, np.inf
            with np.errstate(invalid="ignore"):
                expected = by_the_textbook(nodes, x, y)
            np.testing.assert_allclose(surface.at_one(x[0], y[0]), expected[:, 0], atol=1e-6)
            np.testing.assert_allclose(surface(x, y), expected, atol=1e-6)


def test_one_place_reads_one_block_once():
    reads = []
    surface = surface_of(np.ones((2, 2000, 4000), np.float32), reads)
    for _ in range(2):
        surface(np.array([710.5, 720.5]), np.array([900.5, 910.5]))
    ((rows, columns),) = reads
    assert (rows.stop - rows.start) * (columns.stop - columns.start) < 20_000


@pytest.mark.parametrize("kind", BEV_GRIDS, ids=lambda it: it.key)
def test_threads_get_the_values_of_the_whole_file(real_grids, kind):
    path = real_grids / kind.file_name
    whole, in_parts = read_grid_raster(path)[0], read_published(path)
    places = np.random.default_rng(1).uniform((9.3, 46.2), (17.3, 49.1), (300, 1, 2))
    places = places + np.random.default_rng(2).normal(0, 0.01, (300, 50, 2))
    with ThreadPoolExecutor(8) as threads:
        found = list(threads.map(lambda it: in_parts.sample(*it.T), places))
    np.testing.assert_array_equal(np.hstack(found), whole.sample(*places.reshape(-1, 2).T))
    if kind in SHIFT_GRIDS:
        np.testing.assert_allclose(PLANES[kind], fit_planes((whole,)), rtol=0, atol=1e-11)


def test_the_grid_of_2021_meets_bevs_transformator(real_grids):
    """As recorded in MartinW-S2M/weitsicht."""
    back = Transformer(31287, "gha", "ellipsoidal", 25833, datum_shift="gis_grid_2021")
    x, y, z = back.transform(556_538.9876, 429_158.5652, 2000)
    assert (x, y, z) == pytest.approx((531_547.645, 5_287_818.137, 2047.163), abs=6e-4)


def test_the_grid_of_2021_against_proj(real_grids):
    lon, lat, h = oracle.random_points(600)
    order = np.lexsort((lon, lat.round()))  # PROJ is slow on this file unless they are sorted
    lon, lat, h = lon[order], lat[order], h[order]
    found = Transformer(4258, target_crs=4312, datum_shift="gis_grid_2021").transform(lon, lat, h)
    known = found.status == "ok"
    expected = oracle.to_mgi_and_gha(lon[known], lat[known], h[known], oracle.GRID_2021)
    assert known.sum() > 200
    assert np.array([found.x, found.y])[:, known] == pytest.approx(np.array(expected[:2]), abs=1e-9)
    assert found.z[known] == pytest.approx(expected[2], abs=1e-4)
