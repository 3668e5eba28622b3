"""A dataset that is added to: a database in a file, a geodatabase, or a layer to append to.

The job writes into a copy, so the dataset is not touched until the whole result is there.
"""

from __future__ import annotations

import shutil
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ..errors import changed_meanwhile, unwritable
from ..feedback import Feedback
from ..geopackage import is_sqlite
from .claims import Claim, Claims, written_twice
from .companions import all_companions
from .draft import Draft
from .watch import InputWatch

_PAGES_BETWEEN_CANCELS = 4096
_BUSY = (5, 6)  # SQLite's codes


class CopyDraft(Draft):
    """Several outputs of a job may share one, each with its table."""

    extends = True

    def __init__(self, target: Path) -> None:
        super().__init__(target)
        self._tables: list[Claim] = []
        self._replaced: list[Claim] = []
        self._is_database = is_sqlite(target)
        self._original: sqlite3.Connection | None = None  # it keeps other writers out
        self._version = 0
        self._watch = InputWatch()

    def add_table(self, table: str | None, replaces: bool) -> None:
        claim, others = Claim(self.target, table), Claims()
        others.add(self._tables)
        if others.meeting(claim):
            raise written_twice(claim)
        self._tables.append(claim)
        self._replaced += [claim] if replaces else []

    def claims(self) -> list[Claim]:
        return self._tables

    def renewed(self) -> list[Claim]:
        return self._replaced

    def disturbs(self) -> list[Claim]:
        return self._replaced if self._is_database else [Claim(self.target)]

    def make_copy(self, feedback: Feedback) -> None:
        with self.writing():
            if self._is_database:
                self._copy_database(feedback)
            elif self.target.exists():
                self._copy_files(feedback)

    def _copy_files(self, feedback: Feedback) -> None:
        def copy(source: str | Path, target: str | Path) -> None:
            self._watch.add([Claim(Path(source))])
            shutil.copy(source, target)
            feedback.progress(0)

        if self.target.is_dir():
            locks = shutil.ignore_patterns("*.lock")
            shutil.copytree(self.target, self.path, ignore=locks, copy_function=copy)
            return
        for file in (self.target, *all_companions(self.target)):
            copy(file, self.scratch / file.name)

    def _copy_database(self, feedback: Feedback) -> None:
        with self._sqlite():
            self._original = sqlite3.connect(self.target, isolation_level=None)
            self._original.execute("BEGIN IMMEDIATE")
            self._version = _version_of(self._original)
            source = closing(sqlite3.connect(self.target))
            with source as original, closing(sqlite3.connect(self.path)) as copy:
                _back_up(original, copy, lambda: feedback.progress(0))

    def refuse_changes(self) -> None:
        """The copy would undo them."""
        self._watch.refuse_changes()

    def joins(self) -> bool:
        return self._is_database

    def join(self, progress: Callable[[float], None]) -> None:
        """SQLite puts all pages back in one transaction, even under those who have it open."""
        if self._original is None:
            return
        with self.writing(), self._sqlite(), closing(sqlite3.connect(self.path)) as copy:
            self._original.rollback()
            if _version_of(self._original) != self._version:
                raise changed_meanwhile(self.target)
            _back_up(copy, self._original, lambda: None)
        self._release()

    def discard(self) -> None:
        self._release()
        super().discard()

    def _release(self) -> None:
        if self._original is not None:
            self._original.close()
            self._original = None

    @contextmanager
    def _sqlite(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise unwritable(self.target, error) from error


def _version_of(database: sqlite3.Connection) -> int:
    """It changes when another connection has written."""
    return int(database.execute("PRAGMA data_version").fetchone()[0])


def _back_up(
    source: sqlite3.Connection, target: sqlite3.Connection, step: Callable[[], None]
) -> None:
    def after_some_pages(status: int, _left: int, _total: int) -> None:
        if status in _BUSY:  # it has waited already, and Python would go on for ever
            raise sqlite3.OperationalError("database is locked")
        step()

    source.backup(target, pages=_PAGES_BETWEEN_CANCELS, progress=after_some_pages)
