"""A height system is one record."""

import numpy as np
import pytest
from cloud_files import make_cloud, xyz
from file_jobs import transform_file
from helpers import make_dem

from hoehengrid import HoehengridError, Transformer
from hoehengrid.hoehengrid_plugin.geodesy.heights import GHA, SYSTEMS, HeightSystem
from hoehengrid.hoehengrid_plugin.options.table import Options

MADE_UP = HeightSystem(
    key="trieste",
    title="Trieste height",
    short_title="Trieste",
    field="h_trieste",
    crs_names="^trieste",
    words="molo sartorio",
    geokeys=(5195,),
    epsg=5195,
    terms=GHA.terms,
    one_step_terms=GHA.one_step_terms,
    zero=2.5,
)


@pytest.mark.parametrize("name", ["a.tif", "1.2.las", "1.4.las"])
def test_a_new_record_is_computed_written_and_recognised(tmp_path, monkeypatch, name):
    monkeypatch.setitem(SYSTEMS, MADE_UP.key, MADE_UP)
    assert Transformer(4258, "gha", "trieste").transform(15, 47, 500).z == 497.5
    source, output = tmp_path / name, tmp_path / f"out {name}"
    if name.endswith(".tif"):
        make_dem(source, np.full((9, 9), 500), (2000, 1, 0, 342_000, 0, -1))
    else:
        make_cloud(source, version=name[:3])
    transform_file(source, output, Options("gha", "trieste"))
    if name.endswith(".las"):
        assert xyz(source)[2] - xyz(output)[2] == pytest.approx(2.5)
    with pytest.raises(HoehengridError, match="is “Trieste height”"):
        transform_file(output, tmp_path / f"again {name}", Options("gha", "evrf2000"))
    assert transform_file(output, tmp_path / f"back {name}", Options("trieste")).counts[0]
