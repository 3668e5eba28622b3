"""CSV for spreadsheets and for BEV's layouts."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..base.language import number
from ..base.writing.draft import Draft, other_count
from .numbers import parse_coordinate

_FORMULA = re.compile(r"'*\s*[=+\-@]")
# A sign and a word call nothing and compute nothing, unless the word names a cell.
_SIGNED_WORD = re.compile(r"[+-](?![A-Za-z]{1,3}\d+$)[\w.]*")


def as_text(cell: str) -> str:
    """People's text stays text: a spreadsheet would run `=…` as a formula.

    >>> [as_text(it) for it in ("=1+1", "-12a", "+GP", "-", "-A1")]
    ["'=1+1", '-12a', '+GP', '-', "'-A1"]
    """
    if not _FORMULA.match(cell) or _SIGNED_WORD.fullmatch(cell):
        return cell
    is_number = not cell.startswith("'") and not math.isnan(parse_coordinate(cell))
    return cell if is_number else f"'{cell}"


def as_typed(cells: list[str]) -> list[str]:
    """Without the apostrophes of `as_text`."""
    if "'" not in "".join(cells):
        return cells
    return [it[1:] if it.startswith("'") and _FORMULA.match(it) else it for it in cells]


def fixed(value: float, digits: int, mark: str = ".") -> str:
    """Empty for NaN."""
    return "" if math.isnan(value) else number(value, digits, mark)


def csv_text(rows: Iterable[Sequence[str]], separator: str = ";") -> str:
    text = io.StringIO(newline="")
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def write_csv(
    draft: Draft, rows: Iterable[Sequence[str]], encoding: str = "utf-8-sig", separator: str = ";"
) -> None:
    """By default with semicolons, and the BOM that Excel needs for umlauts."""
    count = 0
    with draft.writing() as path, path.open("w", encoding=encoding, newline="") as file:
        write = csv.writer(file, delimiter=separator).writerow
        for row in rows:
            write(row)
            count += 1

    def read_back(path: Path) -> str:
        with path.open(encoding=encoding, newline="") as file:
            return other_count(sum(1 for _ in csv.reader(file, delimiter=separator)), count)

    draft.confirm(read_back)
