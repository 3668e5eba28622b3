"""How the sections of a levelling network hang together: its parts, and its closed routes."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Leg(NamedTuple):
    section: int
    sign: int  # −1 against the direction in which it was levelled
    to: int  # the point


Legs = dict[int, list[Leg]]  # by the point at which they begin


def _join(legs: Legs, section: int, start: int, end: int) -> None:
    legs[start].append(Leg(section, +1, end))
    legs[end].append(Leg(section, -1, start))


def _all_legs(ends: Iterable[tuple[int, int]]) -> Legs:
    legs: Legs = defaultdict(list)
    for section, (start, end) in enumerate(ends):
        _join(legs, section, start, end)
    return legs


def _reach(legs: Legs, start: int, goal: int | None = None) -> dict[int, Leg | None]:
    """Breadth first: for each point that is reached, the leg that leads back."""
    back: dict[int, Leg | None] = {start: None}
    queue = deque([start])
    while queue and goal not in back:
        point = queue.popleft()
        for leg in legs[point]:
            if leg.to not in back:
                back[leg.to] = Leg(leg.section, -leg.sign, point)
                queue.append(leg.to)
    return back


def parts(ends: Sequence[tuple[int, int]]) -> list[list[int]]:
    """The groups of points that sections connect.

    >>> parts([(0, 1), (3, 2), (1, 4)])
    [[0, 1, 4], [3, 2]]
    """
    legs, found = _all_legs(ends), []
    seen: set[int] = set()
    for point in list(legs):
        if point not in seen:
            found.append(list(_reach(legs, point)))
            seen.update(found[-1])
    return found


def closed_routes(ends: Sequence[tuple[int, int]], root: int) -> list[list[Leg]]:
    """One for each redundant section, independent of each other, and short.

    All fixed points must have the number `root`, which makes a line between two of them a loop.
    The network grows outwards from there, and a section that closes a loop takes the shortest
    way back through what is there already.
    """
    rank = {point: at for at, point in enumerate(_reach(_all_legs(ends), root))}
    order = sorted(range(len(ends)), key=lambda it: max(rank[ends[it][0]], rank[ends[it][1]]))
    legs: Legs = defaultdict(list)
    joined, routes = {root}, []
    for section in order:
        start, end = ends[section]
        if start in joined and end in joined:
            back, route = _reach(legs, start, goal=end), [Leg(section, +1, end)]
            while leg := back[route[-1].to]:
                route.append(leg)
            first = next((at + 1 for at, leg in enumerate(route) if leg.to == root), 0)
            routes.append(route[first:] + route[:first])
        _join(legs, section, start, end)
        joined.update((start, end))
    return routes
