"""CSV for spreadsheets and for BEV's layouts."""

from __future__ import annotations

import csv
import math
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..language import number
from .atomic import atomic_output
from .numbers import parse_coordinate


def as_text(cell: str) -> str:
    """People's text stays text: a spreadsheet would run `=…` as a formula."""
    risky = cell.lstrip().startswith(("=", "+", "-", "@")) and math.isnan(parse_coordinate(cell))
    return f"'{cell}" if risky else cell


def fixed(value: float, digits: int, mark: str = ".") -> str:
    """Empty for NaN."""
    return "" if math.isnan(value) else number(value, digits, mark)


def write_csv(path: Path, rows: Iterable[Sequence[str]], encoding: str = "utf-8-sig") -> None:
    """With semicolons and, by default, the BOM that Excel needs for umlauts."""
    with atomic_output(path) as partial, partial.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=";").writerows(rows)
