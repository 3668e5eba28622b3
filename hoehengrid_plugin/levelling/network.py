"""The least-squares adjustment of height differences between fixed and new points."""

from __future__ import annotations

import copy
from typing import NamedTuple

import numpy as np

from ..geodesy.arrays import Flags, Floats, Integers
from ..geodesy.significance import RISK, chance_of_gain

_UNCHECKED = 1e-6  # the share of redundancy below which no other section checks a section
_SMALLEST_BLUNDER = 0.002  # metres
_MOST_BLUNDERS = 50


class Blunder(NamedTuple):
    sections: Integers  # those of one line, which no test can tell apart
    size: float  # metres


class Network:
    """`start` and `end` number each section's points. A fixed one has the number `unknowns`."""

    def __init__(self, start: Integers, end: Integers, unknowns: int, weights: Floats) -> None:
        self._start, self._end, self._weights = start, end, weights
        self.redundancy = len(start) - unknowns
        normal = np.zeros((unknowns + 1, unknowns + 1))
        for one, other in ((start, end), (end, start)):
            np.add.at(normal, (one, one), weights)
            np.add.at(normal, (one, other), -weights)
        normal[-1], normal[:, -1], normal[-1, -1] = 0, 0, 1
        self._cofactors = np.linalg.inv(normal)
        self._cofactors[-1, -1] = 0

    def merged(self, groups: Integers) -> Network:
        """With one section for each group, all of which must join the same two points."""
        first = np.unique(groups, return_index=True)[1]
        merged = copy.copy(self)
        merged._start, merged._end = self._start[first], self._end[first]
        merged._weights = np.bincount(groups, self._weights).astype(float)
        merged.redundancy = self.redundancy - (len(groups) - len(first))
        return merged

    def heights(self, differences: Floats) -> Floats:
        """Of the new points, and then 0. The fixed heights must be in `differences` already."""
        size, weighted = len(self._cofactors), self._weights * differences
        sums = np.bincount(self._end, weighted, size) - np.bincount(self._start, weighted, size)
        return self._cofactors @ sums

    def residuals(self, differences: Floats) -> Floats:
        """Adjusted minus observed."""
        heights = self.heights(differences)
        return heights[self._end] - heights[self._start] - differences

    def unit_weight(self, residuals: Floats) -> float:
        """Its standard deviation a posteriori; NaN without redundancy."""
        squares = float(self._weights @ residuals**2)
        return float(np.sqrt(squares / self.redundancy)) if self.redundancy else np.nan

    def height_cofactors(self) -> Floats:
        return np.diag(self._cofactors)

    def shares(self) -> Floats:
        """Of the redundancy: how much of an error in a section shows in its own residual."""
        start, end, cofactors = self._start, self._end, self._cofactors
        adjusted = cofactors[end, end] + cofactors[start, start] - 2 * cofactors[start, end]
        return np.clip(1 - self._weights * adjusted, 0, 1)

    def checked(self) -> Flags:
        return self.shares() > _UNCHECKED

    def blunders(self, residuals: Floats, at_least_one: bool) -> list[Blunder]:
        """The worst section is tested against the others, and set aside, until none stands out."""
        weights, shares = self._weights, self.shares()
        found: list[Blunder] = []
        taken_out: list[Floats] = []
        for left in range(self.redundancy, max(self.redundancy - _MOST_BLUNDERS, 0), -1):
            testable = shares > _UNCHECKED
            gains = weights * residuals**2 / np.where(testable, shares, np.inf)
            worst, squares = int(gains.argmax()), float(weights @ residuals**2)
            if not gains[worst]:
                break
            size = abs(residuals[worst] / shares[worst])
            chance = chance_of_gain(squares, squares - gains[worst], 1, left - 1)
            stands_out = chance * testable.sum() < RISK and size > _SMALLEST_BLUNDER
            if not stands_out and (found or not at_least_one):
                break
            spread = self._residual_cofactors(worst) - sum(it * it[worst] for it in taken_out)
            residuals = residuals - spread * residuals[worst] / spread[worst]
            taken_out.append(spread / np.sqrt(spread[worst]))
            shares = shares - weights * taken_out[-1] ** 2
            found.append(Blunder(np.flatnonzero(testable & (shares <= _UNCHECKED)), float(size)))
        return found

    def _residual_cofactors(self, section: int) -> Floats:
        """Between one section and each."""
        pull = self._cofactors[self._end[section]] - self._cofactors[self._start[section]]
        cofactors = pull[self._start] - pull[self._end]
        cofactors[section] += 1 / self._weights[section]
        return cofactors
