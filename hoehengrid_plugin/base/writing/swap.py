"""Puts new files in the place of old ones, in moves that can be taken back."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path

from ..errors import HoehengridError
from ..language import listing, tr
from .holds import patiently, remove_folder

# Not hidden, and not among what a later job tidies up: it may hold the only copy.
EARLIER_PREFIX = "hoehengrid-earlier-"


class Swap:
    """After an error inside `with`, all is put back. What cannot be is kept, and named."""

    def __init__(self) -> None:
        self._name = EARLIER_PREFIX + os.urandom(4).hex()
        self._shelves: dict[Path, None] = {}  # where the old files wait
        self._moves: list[tuple[Path, Path]] = []

    def __enter__(self) -> Swap:
        return self

    def __exit__(self, _kind: object, failure: object, _traceback: object) -> None:
        stuck = self._undo() if failure is not None else []
        kept = [it for it in self._shelves if stuck and any(it.iterdir())]
        for shelf in self._shelves.keys() - kept:
            remove_folder(shelf)
        if stuck:
            raise HoehengridError(f"{failure} {_about(stuck, kept)}")

    def put_aside(self, file: Path) -> None:
        shelf = file.parent / self._name
        shelf.mkdir(exist_ok=True)
        self._shelves[shelf] = None
        self.move(file, shelf / file.name)

    def move(self, source: Path, target: Path) -> None:
        patiently(os.replace, source, target)
        self._moves.append((source, target))

    def _undo(self) -> list[Path]:
        """The places that are not as they were."""
        stuck: dict[Path, None] = {}
        for source, target in reversed(self._moves):
            place = source if target.parent in self._shelves else target
            stuck[place] = None
            with suppress(OSError):
                patiently(os.replace, target, source)
                del stuck[place]
        return list(stuck)


def _about(stuck: list[Path], kept: list[Path]) -> str:
    text = tr(
        "These files could not be put back as they were, so do not use them: {names}.",
        names=listing(list(map(str, stuck))),
    )
    if not kept:
        return text
    where = tr(
        "The earlier ones are in {folder}; move them back.", folder=listing(list(map(str, kept)))
    )
    return f"{text} {where}"
