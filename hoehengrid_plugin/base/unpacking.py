"""A file inside a ZIP, such as `tiles.zip/north/a.tif`. It is unpacked while it is read."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path, PurePosixPath
from typing import NamedTuple
from zipfile import ZipFile

from . import archive
from .errors import HoehengridError, unreadable, unwritable
from .feedback import Feedback
from .language import tr
from .writing.draft import PARTIAL_PREFIX
from .writing.holds import remove_folder

_BLOCK = 8_000_000


class Member(NamedTuple):
    zip: Path
    name: str


def member_at(path: Path) -> Member | None:
    """None for an ordinary file. GDAL's `/vsizip/` may stand before it; `name` may be empty."""
    text = path.as_posix()
    plain = re.sub(r"^/vsizip/|[{}]", "", text) if text.startswith("/vsizip/") else text
    for spelling in dict.fromkeys((plain, f"/{plain}" if plain != text else plain)):
        whole = Path(spelling)
        for file in (whole, *whole.parents):
            if file.suffix.lower() == ".zip" and file.is_file():
                return Member(file, "" if file == whole else whole.relative_to(file).as_posix())
    return None


def _opened(path: Path) -> AbstractContextManager[ZipFile]:
    """Of any size, as nothing is read into memory."""
    return archive.open_zip(path, sys.maxsize, sys.maxsize)


def names_in(path: Path) -> list[str]:
    """Without any that would lead out of the folder in which it is put."""
    with _opened(path) as zipped:
        names = [it.filename for it in archive.members(zipped)]
    return [it for it in names if not re.search(r"^/|\\|:|(^|/)\.\.(/|$)", it)]


@contextmanager
def unpacked(member: Member, beside: Path, feedback: Feedback) -> Iterator[Path]:
    """With its sidecars, in a hidden folder beside an output. Errors name the ZIP."""
    wanted = PurePosixPath(member.name)
    names = [it for it in names_in(member.zip) if it.startswith(f"{wanted.with_suffix('')}.")]
    if member.name not in names:
        raise unreadable(member.zip / member.name, tr("the ZIP has no such file"))
    folder = beside.parent / f"{PARTIAL_PREFIX}{os.urandom(4).hex()}"
    try:
        for name in names:
            _unpack(Member(member.zip, name), folder / PurePosixPath(name).name, beside, feedback)
        yield folder / wanted.name
    except HoehengridError as error:
        error.args = (str(error).replace(str(folder), str((member.zip / member.name).parent)),)
        raise
    finally:
        remove_folder(folder)


def _unpack(member: Member, target: Path, output: Path, feedback: Feedback) -> None:
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("wb") as file:
            for block in _blocks(member):
                file.write(block)
                feedback.progress(0)
    except OSError as error:
        raise unwritable(output, error) from error


def _blocks(member: Member) -> Iterator[bytes]:
    with _opened(member.zip) as zipped, zipped.open(member.name) as file:
        while block := file.read(_BLOCK):
            yield block
