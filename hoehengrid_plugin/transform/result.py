"""What a transformation gives, and the reasons for giving nothing."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar, cast

import numpy as np

from ..geodesy.arrays import (
    Codes,
    Coordinates,
    Flags,
    Floats,
    Integers,
    Texts,
)

STATUSES = ("ok", "outside", "no_height", "no_position", "not_found", "ambiguous")
OK, OUTSIDE, NO_HEIGHT, NO_POSITION, NOT_FOUND, AMBIGUOUS = range(6)  # the last two for k_LFP
_NAMES = np.array(STATUSES)


if TYPE_CHECKING:  # the defaults let a user write a plain `Result`
    import typing_extensions

    Value = typing_extensions.TypeVar("Value", default=Any)
    Code = typing_extensions.TypeVar("Code", default=Any)
    Status = typing_extensions.TypeVar("Status", default=Any)
else:
    Value, Code, Status = TypeVar("Value"), TypeVar("Code"), TypeVar("Status")


@dataclass(frozen=True)
class Result(Generic[Value, Code, Status]):
    """Arrays in the shape of the input, or floats for scalars. NaN where there is no answer.

    A point with the status `no_height` still has its position. It unpacks into x, y and z.
    """

    x: Value
    y: Value
    z: Value
    codes: Code  # indices into STATUSES

    def __iter__(self) -> Iterator[Value]:
        return iter((self.x, self.y, self.z))

    def __repr__(self) -> str:
        return f"Result(x={self.x!r}, y={self.y!r}, z={self.z!r}, status={self.status!r})"

    @property
    def status(self) -> Status:
        """`ok`, `outside`, `no_height` or `no_position`: an array of strings, or one string."""
        if isinstance(self.codes, np.ndarray):
            return cast(Status, status_names(self.codes))
        return cast(Status, STATUSES[cast(int, self.codes)])


OnePoint = Result[float, int, str]
ManyPoints = Result[Floats, Codes, Texts]


class Change(NamedTuple):
    """What a transformation does at some positions. For each of them, all is NaN or nothing."""

    delta: Floats  # source height minus target height
    position: Coordinates | None  # the new one, if positions move

    def new_position(self) -> Coordinates:
        if self.position is None:
            raise ValueError("this transformation moves no position")
        return self.position

    def at(self, which: Flags | slice | int) -> Change:
        if self.position is None:
            return Change(self.delta[which], None)
        x, y = self.position
        return Change(self.delta[which], Coordinates(x[which], y[which]))


def status_names(codes: Codes) -> Texts:
    return _NAMES[codes]


def count_outputs(counts: Integers, *codes: int) -> dict[str, int]:
    """From a count for each status, as the outputs of an algorithm."""
    return {f"{STATUSES[code].upper()}_COUNT": int(counts[code]) for code in codes}


def status_codes(x: Floats, y: Floats, answered: Flags, z: Floats | None = None) -> Codes:
    """From the input and from where the grids had an answer."""
    codes = (~answered).astype(np.uint8)  # OK or OUTSIDE
    if z is not None:
        codes[answered & ~np.isfinite(z)] = NO_HEIGHT
    if not answered.all():
        codes[~(np.isfinite(x) & np.isfinite(y))] = NO_POSITION
    return codes
