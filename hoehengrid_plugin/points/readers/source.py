"""A file, as the readers get to see it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from ...base.feedback import Feedback
from ...base.language import listing, tr
from ...tables.content import Content, read_content
from ...tables.encoding import decode
from ...tables.text_rows import LINE_END, text_of

_HEAD_BYTES = 20_000


class ListFile:
    """`content` stands in for that of the file: its start, or a sample."""

    def __init__(self, path: Path, content: Content | None = None) -> None:
        self.path, self.ending, self._content = path, path.suffix.lower(), content

    @cached_property
    def content(self) -> Content:
        return self._content or read_content(self.path)

    @cached_property
    def head(self) -> str:
        """Its start as text, by which a format is recognised. Empty if it is no text."""
        start = self.content.data[:_HEAD_BYTES]
        return LINE_END.sub("\n", decode(start) or "").lstrip()

    def text(self) -> str:
        return text_of(self.path, self.content)

    def lines(self) -> list[tuple[int, str]]:
        """Those that are not empty, with their numbers."""
        numbered = enumerate(self.text().split("\n"), 1)
        return [(number, line.strip()) for number, line in numbered if line.strip()]


def say_damaged(source: ListFile, lines: Sequence[int], feedback: Feedback) -> None:
    if lines:
        text = tr("{path}: damaged or cut short, and so skipped: line {lines}.")
        feedback.warn(text.format(path=source.path, lines=listing(list(map(str, lines)))))


def only_points_of(source: ListFile, others: Sequence[str]) -> str:
    text = tr("Only one list of points is taken from {path}. Left out: {names}")
    return text.format(path=source.path.name, names=listing(others))
