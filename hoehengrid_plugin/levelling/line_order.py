"""The order of the points along a levelling line, from their labels."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ..base.errors import HoehengridError
from ..base.feedback import Feedback
from ..base.language import listing, tr
from ..geodesy.arrays import Degrees, Floats
from ..geodesy.austria import rough_distance
from ..tables.numbers import parse_column

_SUBNUMBERED = re.compile(r"\d+\.[1-9]\d*")
_LAST_NUMBER = re.compile(r"(.*?)(\d{1,15})")


def line_order(labels: Sequence[str], where: Degrees, feedback: Feedback) -> list[int]:
    """By number; names such as P2 and P10, or 1.9 and 1.10, by the numbers in them."""
    if not labels:
        raise HoehengridError(tr("The layer has no points. Choose the points of one line."))
    numbers = parse_column(labels)
    as_names = [re.sub(r"\d+", lambda run: run[0].zfill(20), label.lower()) for label in labels]
    are_names = np.isnan(numbers).any() or _are_subnumbered(labels, numbers, as_names, where)
    keys: Sequence[str] | Sequence[float] = as_names if are_names else numbers.tolist()
    order = np.argsort(keys, kind="stable").tolist()
    twice = [labels[a] for a, b in zip(order, order[1:]) if keys[a] == keys[b]]
    if twice or not all(labels):
        raise HoehengridError(
            tr(
                "The order of the points is not clear at: {values}. Give each its own number.",
                values=listing([value or "NULL" for value in twice or [""]]),
            )
        )
    if are_names or not (numbers % 1).any():  # other numbers are distances along the line
        _warn_of_gaps([labels[index] for index in order], feedback)
    return list(order)


def section_lengths(where: Degrees, order: Sequence[int]) -> Floats:
    lon, lat = where.lon[list(order)], where.lat[list(order)]
    return rough_distance(lon[:-1], lat[:-1], lon[1:], lat[1:])


def _are_subnumbered(
    labels: Sequence[str], numbers: Floats, as_names: list[str], where: Degrees
) -> bool:
    """Whether 1.11 comes after 1.9, as a point's number does and a kilometre does not."""
    dotted = [label for label in labels if "." in label]
    if not all(map(_SUBNUMBERED.fullmatch, dotted)):
        return False
    lengths = {len(label.partition(".")[2]) for label in dotted}
    if len(lengths) > 1 and any(label.endswith("0") for label in dotted):
        return True  # nobody writes both 1.9 and 1.10 for numbers
    by_name, by_number = (
        section_lengths(where, np.argsort(keys).tolist()).sum() for keys in (as_names, numbers)
    )
    return bool(by_name < by_number)


def _warn_of_gaps(labels: Sequence[str], feedback: Feedback) -> None:
    """A line may count in tens, so a gap is a step that is larger than the smallest."""
    steps = {}
    for one, other in zip(labels, labels[1:]):
        first, second = _LAST_NUMBER.fullmatch(one), _LAST_NUMBER.fullmatch(other)
        if first and second and first[1] == second[1]:
            steps[f"{one} → {other}"] = abs(int(second[2]) - int(first[2]))
    smallest = min(steps.values(), default=0)
    if gaps := [between for between, step in steps.items() if step > smallest]:
        text = tr(
            "The numbers have a gap at: {gaps}. If a point is missing there, all later heights "
            "are wrong."
        )
        feedback.warn(text.format(gaps=listing(gaps)))
