"""The field that becomes a table's key: merged layers repeat it, and new features lack it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import count

import numpy as np

_NO_ID = -1  # GDAL's


class UniqueIds:
    """The first feature with an id keeps it. The others get ids above all those of the layer."""

    def __init__(self, all_ids: Callable[[], Iterable[object]]) -> None:
        self._all_ids = all_ids
        self._rising = [np.array([_NO_ID])]
        self._seen: set[int] | None = None
        self._free: Iterator[int] | None = None

    def renew(self, values: Iterable[object]) -> dict[int, int]:
        """For the next features: the new id of each that needs one, by its place among them."""
        ids = [it if isinstance(it, int) else _NO_ID for it in values]
        if self._seen is None:
            # As long as the ids rise, which is usual, they take 8 bytes each and no look-up.
            if (np.diff([self._rising[-1][-1], *ids]) > 0).all():
                self._rising += [np.array(ids)] if ids else []
                return {}
            self._seen = set(np.concatenate(self._rising).tolist())
        renewed = {}
        for place, number in enumerate(ids):
            if number in self._seen:
                renewed[place] = self._next_free()
            self._seen.add(number)
        return renewed

    def _next_free(self) -> int:
        if self._free is None:
            highest = max((it for it in self._all_ids() if isinstance(it, int)), default=0)
            self._free = count(max(highest, 0) + 1)
        return next(self._free)
