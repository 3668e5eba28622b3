"""The way out, on plain files."""

import errno
import os

import pytest
from helpers import contents, write
from hypothesis import given
from hypothesis import strategies as st
from wanting import link

from hoehengrid import HoehengridError
from hoehengrid.hoehengrid_plugin.base.feedback import Recording
from hoehengrid.hoehengrid_plugin.base.writing.atomic import Delivery


def deliver(folder, *datasets, inputs=(), feedback=None):
    """Each dataset is the names of its files, the main one first."""
    with Delivery(feedback or Recording()) as delivery:
        delivery.protect(folder / name for name in inputs)
        for names in map(str.split, datasets):
            draft = delivery.draft(folder / names[0])
            with draft.writing() as path:
                for name in names:
                    write(path.with_name(name), "new")
            draft.confirm(lambda _: "")


def fill(folder, names):
    for name in names.split():
        write(folder / name, "old")
    return contents(folder)


@pytest.mark.parametrize(
    ("dataset", "sidecars"),
    [
        ("o.tif", "o.tif.aux.xml o.tif.ovr o.tif.msk o.aux o.rrd o.tfw"),
        ("o.bil o.hdr", "o.stx o.STX o.prj o.bil.aux.xml"),
        ("o.shp o.shx o.dbf", "o.prj o.qix o.sbn o.sbx o.cpg"),
        ("o.laz", "o.lax"),
        ("o.csv", "o.csvt"),
    ],
)
def test_old_sidecars_go_with_the_old_file(tmp_path, dataset, sidecars):
    fill(tmp_path, f"{dataset} {sidecars} o.txt other.aux")
    deliver(tmp_path, dataset)
    others = {"o.txt": b"old", "other.aux": b"old"}
    assert contents(tmp_path) == dict.fromkeys(dataset.split(), b"new") | others


def test_a_sidecar_of_other_data_stays_and_is_named(tmp_path):
    before, log = fill(tmp_path, "a.las a.lax gk.prj"), Recording()
    deliver(tmp_path, "a.laz", "gk.csv", feedback=log)
    assert contents(tmp_path) == before | {"a.laz": b"new", "gk.csv": b"new"}
    assert ["a.lax" in warning for warning in log.warnings] == [True]


def test_a_neighbours_crs_is_not_rewritten(tmp_path):
    before = fill(tmp_path, "t.shp t.prj")
    with pytest.raises(HoehengridError, match="which t.shp needs"):
        deliver(tmp_path, "t.asc t.prj")
    assert contents(tmp_path) == before
    write(tmp_path / "t.prj", "new")
    deliver(tmp_path, "t.asc t.prj")


@pytest.mark.parametrize("spelling", ["in.tif", "sub/../in.tif", "soft.tif", "hard.tif"])
def test_an_input_is_known_by_any_name(tmp_path, spelling):
    fill(tmp_path, "in.tif")
    (tmp_path / "sub").mkdir()
    if spelling == "soft.tif":
        link(tmp_path / "soft.tif", "in.tif")
    os.link(tmp_path / "in.tif", tmp_path / "hard.tif")
    with pytest.raises(HoehengridError, match="overwrite the input"):
        deliver(tmp_path, spelling, inputs=["in.tif"])


def test_a_file_that_nobody_foresaw_cannot_replace_an_input_or_an_output(tmp_path):
    before = fill(tmp_path, "o.odd")
    with pytest.raises(HoehengridError, match="overwrite the input"):
        deliver(tmp_path, "o.tif o.odd", inputs=["o.odd"])
    with pytest.raises(HoehengridError, match="Two outputs"):
        deliver(tmp_path, "o.tif o.odd", "o.odd")
    assert contents(tmp_path) == before


def test_a_folder_is_never_replaced(tmp_path):
    (tmp_path / "o.tif").mkdir()
    before = fill(tmp_path / "o.tif", "mine")
    with pytest.raises(HoehengridError, match="Check the folder and the name"):
        deliver(tmp_path, "o.tif")
    assert contents(tmp_path / "o.tif") == before


def test_a_file_that_does_not_read_back_is_not_put_in_place(tmp_path):
    before = fill(tmp_path, "o.tif")
    refused = pytest.raises(HoehengridError, match=r"o\.tif could not be written \(lost\)")
    with refused, Delivery() as delivery:
        draft = delivery.draft(tmp_path / "o.tif")
        with draft.writing() as path:
            write(path, "new")
        draft.confirm(lambda _: "lost")
    assert contents(tmp_path) == before


NAMES = "o.shp o.shx o.dbf o.prj o.qix r.html".split()


@given(st.sets(st.sampled_from(NAMES)), st.integers(0, 11), st.booleans())
def test_whichever_move_fails_all_is_old_or_all_is_new(
    tmp_path_factory, earlier, failing, with_report
):
    folder = tmp_path_factory.mktemp("moves")
    before, replace, moves = fill(folder, " ".join(earlier)), os.replace, []
    datasets = ["o.shp o.shx o.dbf o.prj", *["r.html"] * with_report]

    def failing_once(source, target):
        moves.append(source)
        if len(moves) == failing + 1:
            raise OSError(errno.EIO, "broken")
        replace(source, target)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "replace", failing_once)
        try:
            deliver(folder, *datasets)
        except HoehengridError:
            assert contents(folder) == before
        else:
            assert len(moves) <= failing
            before.pop("o.qix", None)
            assert contents(folder) == before | dict.fromkeys(" ".join(datasets).split(), b"new")
