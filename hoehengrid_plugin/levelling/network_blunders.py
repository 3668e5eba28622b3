"""Which sections of a levelling network are likely blunders."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..geodesy.arrays import Floats, Integers
from .network import Blunder, Network

_FAR_WORSE = 5  # times the standard deviation between repeated runs
_SMALLEST = 0.005  # metres; less is no blunder, however well the runs agree


class Observed(NamedTuple):
    start: Integers  # the rows of the points
    end: Integers
    weights: Floats
    residuals: Floats


def blunders(network: Network, observed: Observed, too_large: float) -> list[Blunder]:
    """`too_large` is for the standard deviation of unit weight.

    Where the runs between two points agree far better than the network closes, the fault is common
    to them, or in a fixed height. Then their means are tested.
    """
    start, end, weights, residuals = observed
    pairs = np.minimum(start, end) * (1 + max(start.max(), end.max())) + np.maximum(start, end)
    _, first, groups = np.unique(pairs, return_index=True, return_inverse=True)
    alike = residuals * np.where(start == start[first][groups], 1, -1)
    means = np.bincount(groups, weights * alike) / np.bincount(groups, weights)
    repeats, merged = len(groups) - len(first), network.merged(groups)
    if repeats > 1 and merged.redundancy:
        between_runs = np.sqrt(weights @ (alike - means[groups]) ** 2 / repeats)
        if merged.unit_weight(means) > _FAR_WORSE * between_runs:
            found = [it for it in merged.blunders(means, True) if it.size > _SMALLEST]
            return [
                it._replace(sections=np.flatnonzero(np.isin(groups, it.sections))) for it in found
            ]
    return network.blunders(residuals, network.unit_weight(residuals) > too_large)
