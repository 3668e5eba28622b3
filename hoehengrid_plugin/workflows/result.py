"""What a transformation gives, and the reasons for giving nothing."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..geodesy.arrays import Array

STATUSES = ("ok", "outside", "no_height", "no_position")
OK, OUTSIDE, NO_HEIGHT, NO_POSITION = range(4)
_NAMES = np.array(STATUSES)


@dataclass(frozen=True)
class Result:
    """Arrays in the shape of the input, or floats for scalars. NaN where there is no answer.

    A point with the status `no_height` still has its position.
    """

    x: Array
    y: Array
    z: Array
    codes: Array  # indices into STATUSES

    @property
    def status(self) -> Any:
        """`ok`, `outside`, `no_height` or `no_position`: an array of strings, or one string."""
        return _NAMES[self.codes] if np.ndim(self.codes) else STATUSES[self.codes]


def status_codes(x: Array, y: Array, answered: Array, z: Array | None = None) -> Array:
    """From the input and from where the grids had an answer."""
    codes = (~answered).astype(np.uint8)  # OK or OUTSIDE
    if z is not None:
        codes[answered & ~np.isfinite(z)] = NO_HEIGHT
    if not answered.all():
        codes[~(np.isfinite(x) & np.isfinite(y))] = NO_POSITION
    return codes
