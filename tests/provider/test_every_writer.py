"""Whatever goes wrong with whichever writer, there is a whole new file or the whole old one."""

import os
import shutil

import pytest
from disks import leave_room, small_disk
from helpers import Log, contents
from qgis.core import QgsProcessingException
from qgis.PyQt.QtCore import Qt
from writers import WRITERS, Relay, Table

from hoehengrid import HoehengridError
from hoehengrid.hoehengrid_plugin.base.writing.draft import Draft
from hoehengrid.hoehengrid_plugin.jobs.layers import reading
from hoehengrid.processing_provider.job import Job

STOPS = (QgsProcessingException, HoehengridError, KeyboardInterrupt)


class Case:
    """A writer, its input, and a folder with its earlier output."""

    def __init__(self, writer, source, folder):
        self.writer, self.source, self.output = writer, source, folder / f"o{writer.ending}"
        writer.write(source, self.output, 0)
        self.earlier = self.state()

    def state(self):
        """A transaction that is rolled back may leave other bytes, but no other content."""
        content, files = self.writer.read(self.output), contents(self.output.parent)
        return content, sorted(files) if type(self.writer) is Table else files

    def stops(self, log=None):
        with pytest.raises(STOPS) as error:
            self.writer.write(self.source, self.output, 1, log)
        assert self.state() == self.earlier
        return str(error.value)

    def written_afresh(self):
        fresh = self.source.parent / "fresh" / self.output.name
        fresh.parent.mkdir()
        self.writer.write(self.source, fresh, 1)
        return fresh


def an_existing_output(writer, source, folder, monkeypatch):
    case = Case(writer, source, folder)
    if type(writer) is not Table:
        case.output.with_name(f"{case.output.name}.ovr").touch()
    writer.write(source, case.output, 1)
    fresh = case.written_afresh()
    assert writer.read(case.output) == writer.read(fresh) != case.earlier[0]
    assert sorted(contents(folder)) == sorted(contents(fresh.parent))


def a_cancel(writer, source, folder, monkeypatch):
    case = Case(writer, source, folder)
    for percent in (1, 100):
        log = Log()
        log.progressChanged.connect(
            lambda now, log=log, percent=percent: log.cancel() if now >= percent else None,
            Qt.ConnectionType.DirectConnection,
        )
        assert "Cancelled" in case.stops(log)


def a_failure_half_way(writer, source, folder, monkeypatch):
    def fail(_, fraction):
        if fraction > 0.4:
            raise HoehengridError("The network drive is gone.")

    case = Case(writer, source, folder)
    for feedback in (Job, Relay):
        monkeypatch.setattr(feedback, "progress", fail)
    assert "network drive" in case.stops()


def a_file_cut_short_in_silence(writer, source, folder, monkeypatch):
    def cut_and_confirm(draft, read_back):
        os.truncate(draft.path, draft.path.stat().st_size // 2)
        confirm(draft, read_back)

    case, confirm = Case(writer, source, folder), Draft.confirm
    monkeypatch.setattr(Draft, "confirm", cut_and_confirm)
    message = case.stops()
    assert f"{case.output} could not be written" in message
    assert "free space" not in message


def a_full_disk(writer, source, folder, monkeypatch):
    """With more and more room, until it fits."""
    with small_disk(folder):
        (folder / "out").mkdir()
        case = Case(writer, source, folder / "out")
        expected = writer.read(case.written_afresh())
        size = sum(map(len, contents(folder / "out").values()))
        for room in [0, *(int(size * share) for share in (0.3, 0.7, 0.97, 1.3, 1.8, 2.6, 20))]:
            ballast = leave_room(folder, room)
            try:
                writer.write(source, case.output, 1)
                break
            except STOPS as error:
                assert "free space" in str(error)
                assert "partial" not in str(error)
                ballast.unlink()
                assert case.state() == case.earlier
        assert room > 0
        ballast.unlink()
        assert writer.read(case.output) == expected


def the_input_as_output(writer, source, folder, monkeypatch):
    output, before = folder / f"o{writer.ending}", source.read_bytes()
    os.link(source, output)
    with pytest.raises(STOPS, match="overwrite the input"):
        writer.write(source, output, 1)
    assert contents(folder) == {output.name: before}


@pytest.mark.parametrize("writer", WRITERS, ids=str)
@pytest.mark.parametrize(
    "against",
    [
        an_existing_output,
        a_cancel,
        a_failure_half_way,
        a_file_cut_short_in_silence,
        a_full_disk,
        the_input_as_output,
    ],
)
def test_nothing_is_lost(writer, against, synthetic_grids, tmp_path, monkeypatch):
    monkeypatch.setenv(
        "HOEHENGRID_GRIDS", str(shutil.copytree(synthetic_grids, tmp_path / "grids"))
    )
    monkeypatch.setattr(reading, "_BATCH_FEATURES", 100)
    (tmp_path / "Büro").mkdir()
    against(writer, writer.make(tmp_path), tmp_path / "Büro", monkeypatch)
