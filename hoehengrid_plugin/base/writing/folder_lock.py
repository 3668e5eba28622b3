"""Keeps a second command out of a folder. The system frees the lock when its process ends."""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import HoehengridError, unwritable
from ..feedback import Feedback
from ..language import tr

LOCK_FILE = ".hoehengrid-lock"
_TAKEN = (errno.EACCES, errno.EAGAIN, errno.EDEADLK)

if sys.platform == "win32":
    import msvcrt

    def _lock(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _lock(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextmanager
def locked(folder: Path, feedback: Feedback) -> Iterator[None]:
    path = folder / LOCK_FILE
    descriptor = _acquire(path, feedback)
    try:
        yield
    finally:
        try:
            path.unlink(missing_ok=True)  # while we still hold it
            is_gone = True
        except PermissionError:  # Windows cannot remove an open file
            is_gone = False
        os.close(descriptor)
        if not is_gone:
            with suppress(OSError):
                path.unlink()


def _acquire(path: Path, feedback: Feedback) -> int:
    while True:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
        except OSError as error:
            raise unwritable(path.parent, error) from error
        try:
            _lock(descriptor)
        except OSError as error:
            if error.errno in _TAKEN:
                os.close(descriptor)
                raise _in_use(path.parent) from error
            feedback.warn(tr("This drive has no locks. Run only one command on the folder."))
        with suppress(FileNotFoundError):  # its last holder may have removed it meanwhile
            if os.path.samestat(os.fstat(descriptor), path.stat()):
                return descriptor
        os.close(descriptor)


def _in_use(folder: Path) -> HoehengridError:
    return HoehengridError(
        tr(
            "Another command is writing to {path}. Wait for it, or choose another folder.",
            path=folder,
        )
    )
