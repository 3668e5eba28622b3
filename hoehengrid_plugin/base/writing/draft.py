"""One output while it is being written, in a scratch folder beside its place."""

from __future__ import annotations

import errno
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import HoehengridError, WriteError, unwritable
from ..language import tr
from .claims import Claim
from .companions import certain_files
from .holds import patiently, remove_folder

PARTIAL_PREFIX = ".hoehengrid-partial-"
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_PROBE_BYTES = 65_536

# Opens a file that was just written, and says what is wrong with it; nothing if all is well.
ReadBack = Callable[[Path], str]


class Draft:
    """Write `path` inside `writing`, close it, then `confirm`. A Delivery does the rest."""

    extends = False  # whether it began as a copy of what is there, which may be a folder

    def __init__(self, target: Path) -> None:
        self.target = target
        # Not mkdtemp: on Windows, files moved out of its folders stay private to their owner.
        self.scratch = target.parent / f"{PARTIAL_PREFIX}{os.urandom(4).hex()}"
        self.path = self.scratch / target.name
        self.confirmed = False
        self.outdates: list[Path] = []  # to be removed with the old file, besides its companions

    def claims(self) -> list[Claim]:
        """Before it is written, the files that are sure to come."""
        if not self.confirmed:
            return [Claim(file) for file in certain_files(self.target)]
        return [Claim(self.target.with_name(file.name)) for file in self.files()]

    def renewed(self) -> list[Claim]:
        """What is new afterwards."""
        return [Claim(self.target)]

    def disturbs(self) -> list[Claim]:
        """What nobody may be editing."""
        return self.renewed()

    def refuse_changes(self) -> None:
        """Of what is there, just before it is replaced."""

    def files(self) -> list[Path]:
        """What was written, the main file last."""
        return sorted(self.scratch.iterdir(), key=lambda file: file == self.path)

    def joins(self) -> bool:
        """Whether it goes into the file that is there, by `join`, and does not replace it."""
        return False

    def join(self, progress: Callable[[float], None]) -> None:
        raise NotImplementedError

    @contextmanager
    def writing(self) -> Iterator[Path]:
        """Errors inside come out with the target's name, and with the system's own reason."""
        try:
            self.scratch.mkdir(parents=True, exist_ok=True)
            yield self.path
        except OSError as error:
            raise unwritable(self.target, error) from error
        except WriteError as error:
            reason = error.reason
            if not isinstance(reason, OSError):
                reason = self._lack_of_room() or self.without_scratch(str(reason))
            raise unwritable(self.target, reason) from error

    def confirm(self, read_back: ReadBack) -> None:
        with self.writing():
            # Some of GDAL's drivers cut a file short in silence; the disk is then still full.
            probe = self.scratch / PARTIAL_PREFIX
            probe.write_bytes(b"?")
            patiently(os.remove, probe)
            try:
                problem = read_back(self.path)
            except HoehengridError:
                problem = tr("it cannot be opened again")
            if problem:
                raise unwritable(self.target, problem)
        self.confirmed = True

    def discard(self) -> None:
        remove_folder(self.scratch)

    def without_scratch(self, text: str) -> str:
        for separator in ("/", "\\\\", "\\"):  # in a URI, a backslash is doubled
            text = text.replace(self.scratch.name + separator, "")
        return text

    def _lack_of_room(self) -> OSError | None:
        """Libraries often lose the system's reason. So try to let the failed file grow."""
        largest = self.path
        with suppress(OSError, ValueError):
            largest = max(self.files(), key=lambda file: file.stat().st_size)
        try:
            with largest.open("ab") as file:
                file.write(os.urandom(_PROBE_BYTES))
        except OSError as error:
            return error if error.errno in _NO_ROOM else None
        return None


def other_count(found: int, expected: int) -> str:
    """For a ReadBack."""
    if found == expected:
        return ""
    return tr("it holds {found} records, not {expected}", found=found, expected=expected)


def write_text(draft: Draft, text: str) -> None:
    write_bytes(draft, text.encode())


def write_bytes(draft: Draft, data: bytes) -> None:
    def read_back(path: Path) -> str:
        return "" if path.read_bytes() == data else tr("the file is cut short")

    with draft.writing() as path:
        path.write_bytes(data)
    draft.confirm(read_back)


def wrong_ending(path: Path, endings: Iterable[str]) -> HoehengridError:
    return HoehengridError(
        tr("{path}: choose one of the endings {endings}.", path=path, endings=", ".join(endings))
    )
