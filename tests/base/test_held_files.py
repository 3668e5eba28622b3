"""Files that a program has open, which Windows lets nobody move."""

import os
import threading
from contextlib import ExitStack

import pytest
from helpers import contents, write

from hoehengrid import HoehengridError
from hoehengrid.hoehengrid_plugin.base.writing import holds
from hoehengrid.hoehengrid_plugin.base.writing.atomic import Delivery

pytestmark = pytest.mark.usefixtures("like_windows")
NAMES = ["o.shp", "o.dbf", "o.qmd"]


@pytest.fixture
def earlier(tmp_path):
    for name in NAMES:
        write(tmp_path / name, "old")
    return contents(tmp_path)


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(holds, "PATIENCE_SECONDS", 0.1)


def drafted(delivery, folder):
    draft = delivery.draft(folder / NAMES[0])
    with draft.writing() as path:
        for name in NAMES:
            write(path.with_name(name), "new")
    draft.confirm(lambda _: "")
    return draft


@pytest.mark.parametrize("name", ["o.shp", "o.dbf"])
def test_a_held_output_is_noticed_before_the_work(tmp_path, earlier, impatient, name):
    with (tmp_path / name).open("rb"), pytest.raises(HoehengridError, match=f"{name}.*close it"):
        Delivery().draft(tmp_path / "o.shp")


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("is_draft", [True, False])
def test_a_brief_hold_is_waited_for(tmp_path, earlier, name, is_draft):
    with Delivery() as delivery:
        draft = drafted(delivery, tmp_path)
        scanner = ((draft.scratch if is_draft else tmp_path) / name).open("rb")
        threading.Timer(0.2, scanner.close).start()
    assert contents(tmp_path) == dict.fromkeys(NAMES, b"new")


def test_a_hold_that_begins_during_the_job_leaves_all_as_it_was(tmp_path, earlier, impatient):
    with ExitStack() as others, pytest.raises(HoehengridError), Delivery() as delivery:
        scanner = drafted(delivery, tmp_path).path.with_name("o.qmd").open("rb")
        threading.Timer(0.02, scanner.close).start()
        others.enter_context((tmp_path / "o.shp").open("rb"))
    assert contents(tmp_path) == earlier


def test_what_cannot_be_put_back_is_kept_and_named(tmp_path, earlier, impatient, monkeypatch):
    def replace_and_hold(source, target):
        """A scanner seizes the new mark in its place, and another program the old main file."""
        replace(source, target)
        if target == tmp_path / "o.qmd":
            others.enter_context(target.open("rb"))
            others.enter_context((tmp_path / "o.shp").open("rb"))

    replace = os.replace
    monkeypatch.setattr(os, "replace", replace_and_hold)
    with ExitStack() as others, pytest.raises(HoehengridError) as error, Delivery() as delivery:
        drafted(delivery, tmp_path)
    (shelf,) = filter(os.path.isdir, tmp_path.iterdir())
    assert contents(shelf) == {"o.qmd": b"old"}
    assert [(tmp_path / name).read_bytes() for name in NAMES] == [b"old", b"old", b"new"]
    assert f"{tmp_path / 'o.qmd'}." in str(error.value) and str(shelf) in str(error.value)
