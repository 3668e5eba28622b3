"""A file appears whole or not at all."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import HoehengridError, unwritable
from ..language import tr

PARTIAL_PREFIX = ".hoehengrid-partial-"
_SIDECARS = (".aux.xml", ".ovr", ".msk")  # GDAL would apply an old one to the new file


@contextmanager
def atomic_output(path: Path) -> Iterator[Path]:
    """Yield a path of the same name in a scratch folder; on success, move all its files over.

    Close the files before leaving the block: Windows cannot move an open file.
    """
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # Not mkdtemp: on Windows, files moved out of its folders stay private to their owner.
        scratch = path.parent / f"{PARTIAL_PREFIX}{os.urandom(4).hex()}"
        scratch.mkdir()
        try:
            yield scratch / path.name
            _move_over(scratch, path)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
    except OSError as error:
        raise unwritable(path, error) from error


def _move_over(scratch: Path, path: Path) -> None:
    if path.exists():
        path.open("r+b").close()  # if it is locked, fail before its companions are replaced
    for suffix in _SIDECARS:
        path.with_name(path.name + suffix).unlink(missing_ok=True)
    for file in sorted(scratch.iterdir(), key=lambda file: file.name == path.name):
        os.replace(file, path.with_name(file.name))


def is_same_file(one: os.PathLike[str] | str, other: os.PathLike[str] | str) -> bool:
    return os.path.exists(one) and os.path.exists(other) and os.path.samefile(one, other)


def refuse_overwriting(source: os.PathLike[str] | str, output: os.PathLike[str] | str) -> None:
    if is_same_file(source, output):
        raise overwrites_input(source)


def overwrites_input(source: object) -> HoehengridError:
    return HoehengridError(
        tr("The output would overwrite the input {path}. Choose another name.", path=source)
    )


def wrong_ending(path: Path, endings: Iterable[str]) -> HoehengridError:
    return HoehengridError(
        tr("{path}: choose one of the endings {endings}.", path=path, endings=", ".join(endings))
    )
