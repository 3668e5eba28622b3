"""What a job reads and writes, told apart by the files themselves and not by their spelling."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from pathlib import Path

from ..errors import HoehengridError
from ..language import tr


@dataclass(frozen=True)
class Claim:
    """A file or, with `table`, one table in it. A table on a server has its address as `path`."""

    path: Path
    table: str | None = None
    label: str = ""  # for messages, if `path` says nothing to a user

    def __str__(self) -> str:
        return self.label or (f"{self.path} → {self.table}" if self.table else str(self.path))


def identity(path: Path) -> Hashable:
    """The same for every name of a file: through links, and in any case where that is ignored."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return os.path.realpath(path).casefold()
    if not status.st_ino:  # some network drives number no files
        return os.path.realpath(path).casefold()
    return status.st_dev, status.st_ino


class Claims:
    """A set in which a whole file meets each of its tables, but one table not another."""

    def __init__(self) -> None:
        self._by_file: dict[Hashable, list[Claim]] = {}

    def add(self, claims: Iterable[Claim]) -> None:
        for claim in claims:
            self._by_file.setdefault(identity(claim.path), []).append(claim)

    def meeting(self, claim: Claim) -> Claim | None:
        for other in self._by_file.get(identity(claim.path), ()):
            if claim.table is None or other.table is None:
                return other
            if claim.table.casefold() == other.table.casefold():
                return other
        return None


def overwrites_input(source: object) -> HoehengridError:
    return HoehengridError(
        tr("The output would overwrite the input {path}. Choose another name.", path=source)
    )


def written_twice(output: object) -> HoehengridError:
    return HoehengridError(
        tr("Two outputs would both write {path}. Give each a name of its own.", path=output)
    )


def being_edited(output: object) -> HoehengridError:
    return HoehengridError(
        tr(
            "A layer of {path} is being edited. Stop editing it, or choose another name.",
            path=output,
        )
    )
