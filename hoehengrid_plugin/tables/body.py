"""The rows beneath a table's header, as columns."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from ..base.errors import HoehengridError
from ..base.feedback import Feedback
from ..base.language import tr
from .csv_output import as_typed
from .limits import MAX_CELLS, MAX_COLUMNS, too_large
from .numbers import count_numbers
from .row import Row

_COMMENTS = ("#", "%", "//")
_KEPT_COMMENTS = 60


class Body(NamedTuple):
    lines: list[int]
    columns: list[list[str]]
    comments: list[Row]

    def column(self, place: int) -> list[str]:
        return self.columns[place] if place < len(self.columns) else [""] * len(self.lines)


@dataclass(frozen=True)
class BodyRules:
    path: Path
    header: list[str]
    header_cells: list[str] | None  # as the file has them, and may have them again
    spaced: bool
    hashes_are_names: bool

    def read(self, rows: Iterable[tuple[int, list[str]]], feedback: Feedback) -> Body:
        lines: list[int] = []
        comments: list[Row] = []
        body, widest, width = [], 0, len(self.header)
        for line, cells in rows:
            if cells == self.header_cells or self._is_comment(cells):
                say_skipped(self.path, Row(line, cells), feedback)
                if cells != self.header_cells and len(comments) < _KEPT_COMMENTS:
                    comments.append(Row(line, cells))
                continue
            if 0 < width < len(cells) and "".join(cells[width:]).strip():
                if not self.spaced:
                    raise _too_many_cells(self.path, line, cells)
                cells[width - 1 :] = [" ".join(cells[width - 1 :])]  # a remark of several words
            if len(lines) % 10_000 == 0:
                feedback.progress(0)  # so that a long read can be cancelled
            lines.append(line)
            body.append(cells)
            widest = max(widest, len(cells))
            if widest > MAX_COLUMNS or widest * len(body) > MAX_CELLS:
                raise too_large(self.path)
        columns = [
            as_typed(list(map(str.strip, cells))) for cells in zip_longest(*body, fillvalue="")
        ]
        return Body(lines, columns, comments)

    def _is_comment(self, cells: list[str]) -> bool:
        """Or the count of points that follow, in a .pts file or beneath CloudCompare's header."""
        if cells[0].startswith(_COMMENTS):
            return not (self.hashes_are_names and count_numbers(cells) >= 2)
        has_counts = self.header_cells[0].startswith("//") if self.header_cells else self.spaced
        return has_counts and len(cells) == 1 and cells[0].isdecimal()


def say_skipped(path: Path, row: Row, feedback: Feedback) -> None:
    say = feedback.warn if count_numbers(row.cells) >= 2 else feedback.info
    text = " ".join(cell.strip() for cell in row.cells).strip()[:80]
    say(
        tr(
            "{path}, line {line} is taken as a title or comment: “{text}”",
            path=path,
            line=row.line,
            text=text,
        )
    )


def _too_many_cells(path: Path, line: int, cells: list[str]) -> HoehengridError:
    return HoehengridError(
        tr(
            "{path}, line {line} has more cells than the header: “{text}”. If commas both separate "
            "the cells and mark the decimals, save the file with semicolons.",
            path=path,
            line=line,
            text=" | ".join(cells)[:120],
        )
    )
