"""On Windows, a file that any program has open cannot be renamed, replaced or deleted."""

from __future__ import annotations

import os
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

PATIENCE_SECONDS = 2.0
_PAUSE_SECONDS = 0.05


def patiently(step: Callable[..., object], *paths: Path) -> None:
    """A virus scanner or a sync client holds a new file for a moment: errors 5 and 32."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline:
        with suppress(PermissionError):
            step(*paths)
            return
        time.sleep(_PAUSE_SECONDS)
    step(*paths)


def probe(path: Path) -> None:
    """Raises PermissionError if it is held. Opening it for writing would not tell."""
    with suppress(FileNotFoundError):
        os.rename(path, path)


def is_held(path: Path) -> bool:
    try:
        probe(path)
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


def remove_folder(folder: Path) -> None:
    """One of our own. What stays held is left, as the job's outcome does not depend on it."""
    try:
        patiently(shutil.rmtree, folder)
    except OSError:
        shutil.rmtree(folder, ignore_errors=True)
