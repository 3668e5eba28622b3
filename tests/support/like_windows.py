"""Windows's rule on Linux: what this process has open, Python cannot rename, replace or delete.

It holds in a test with the fixture `like_windows`, and in all with `pytest --like-windows`.
"""

import errno
import os
import sys
from contextlib import suppress

import pytest

_DESCRIPTORS = "/proc/self/fd"
_in_force = []


def open_files():
    found = set()
    for number in os.listdir(_DESCRIPTORS):
        with suppress(OSError):
            found.add(os.readlink(f"{_DESCRIPTORS}/{number}"))
    return found


def _refuse_open_files(event, arguments):
    if not _in_force or event not in ("os.rename", "os.remove"):
        return
    count = len(arguments) // 2  # the paths, and then the folders that they are relative to
    held = open_files()
    for path, folder in zip(arguments[:count], arguments[count:]):
        base = "" if folder in (-1, None) else os.readlink(f"{_DESCRIPTORS}/{folder}")
        full = os.path.realpath(os.path.join(base, os.fsdecode(path)))
        if any(it == full or it.startswith(full + os.sep) for it in held):
            raise PermissionError(errno.EACCES, "The file is being used by another process", full)


sys.addaudithook(_refuse_open_files)


@pytest.fixture
def like_windows():
    if os.name != "nt":
        _in_force.append(True)
    yield
    _in_force.clear()
