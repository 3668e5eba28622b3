"""Which column holds the heights: never an antenna's, an accuracy, a code or an empty one."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ...base.errors import HoehengridError
from ...base.feedback import Feedback
from ...base.language import listing, tr
from ...declared.clues import Clue, deciding
from ...declared.height_words import unit_in_name
from ...geodesy import austria
from ...geodesy.heights import ELLIPSOIDAL, HeightSystem
from ...tables.columns import Table, column_key
from ..column_names import Role
from ..height_clues import is_about_delta, is_separation
from .profile import Profile
from .readings import Reading, all_readings, are_the_same_points, is_on_the_ground

_LIKE_AN_ACCURACY = 0.5  # metres
_LOWEST, _HIGHEST = -500, 5000


@dataclass(frozen=True)
class HeightSearch:
    table: Table
    profiles: Sequence[Profile]
    position: Reading
    system: HeightSystem  # the one that the user says the heights are in
    clues_of: Callable[[int], list[Clue]]
    feedback: Feedback

    def column(self, usual: int | None = None) -> int | None:
        """`usual` is the format's own. It yields if it is blank, or another fits better."""
        others = [it for it in self.profiles if it.column not in self.position.columns]
        named = [it for it in others if self._is_named_as_height(it)]
        if usual is not None and not (named and math.isnan(self.profiles[usual].typical_height)):
            better = [it.column for it in named if self._is_in_the_system(it)]
            return better[0] if len(better) == 1 and self._is_not_in_it(usual) else usual
        named = [it for it in named if it.column != usual] or named
        if named:
            return self._among_named(named).column
        if self.position.is_named:
            return None
        found = self._by_numbers([it for it in others if it.meaning.role == Role.UNKNOWN])
        return found.column if found else None

    def _is_named_as_height(self, profile: Profile) -> bool:
        """A mere word also stands in `tree height` and `N_Bessel`, so the numbers have to fit."""
        if profile.meaning.role != Role.HEIGHT or not any(self.table.columns[profile.column]):
            return False
        if abs(profile.typical) > 1e6:  # a geocentric Z
            return False
        if profile.meaning.exact:
            return True
        metres = profile.typical_height * (unit_in_name(self.table.name(profile.column)) or 1)
        is_local = self.system.zero or any(
            it.system and it.system.zero for it in self.clues_of(profile.column)
        )
        return metres > (_LOWEST if is_local else austria.FAR_BELOW + 5)

    def _among_named(self, named: list[Profile]) -> Profile:
        ours = [it for it in named if self._key(it) == column_key(self.system.field)]
        possible = [it for it in named if not self._is_not_in_it(it.column)]
        exact = [it for it in named if it.meaning.exact]
        candidates = (
            ours
            or [it for it in possible if self._is_in_the_system(it)]
            or [it for it in possible if it.meaning.exact]
            or [it for it in possible if any(is_about_delta(it.heights - e.heights) for e in exact)]
            or exact
            or possible
            or named
        )
        first = candidates[0]
        cells = self.table.columns
        if any(cells[it.column] != cells[first.column] for it in candidates):
            raise self._undecided(candidates)
        if not (first.meaning.exact or self._is_in_the_system(first)):
            self._refuse_beside_a_geoid(first)
        return first

    def _key(self, profile: Profile) -> str:
        return column_key(self.table.name(profile.column))

    def _is_in_the_system(self, profile: Profile) -> bool:
        clues = deciding(self.clues_of(profile.column))
        return bool(clues) and all(it.certain and it.admits(self.system) for it in clues)

    def _is_not_in_it(self, column: int) -> bool:
        return any(it.certain and not it.admits(self.system) for it in self.clues_of(column))

    def _refuse_beside_a_geoid(self, height: Profile) -> None:
        """An app that records the separation may have taken it off, or not."""
        names = self.table.names()
        geoid = next(
            (it for it in self.profiles if is_separation(names[it.column], it.values)), None
        )
        if geoid and self.system == ELLIPSOIDAL:
            raise HoehengridError(
                tr(
                    "{path}: “{name}” stands beside “{geoid}”, so it may be above sea level. If it "
                    "is, the ellipsoidal height is the sum of the two: add a column for that. "
                    "Otherwise name the column (<HEIGHT_COLUMN>).",
                    path=self.table.path,
                    name=names[height.column],
                    geoid=names[geoid.column],
                )
            )

    def _by_numbers(self, unknown: list[Profile]) -> Profile | None:
        """Measured heights have decimals, and most lists have them right after the position."""
        after = next((it for it in unknown if it.column == max(self.position.columns) + 1), None)
        if after and not _could_be_heights(after):
            after = None
        if after and not after.is_whole and self.system.zero:  # a local system's are low
            return after
        twins = self._other_positions()
        measured = [
            it
            for it in unknown
            if not it.is_whole
            and is_on_the_ground(it, self.position)
            and (it is after or it.column not in twins)
        ]
        if after and len(measured) > 1:  # the first column may be a name such as 101.1
            measured = [it for it in measured if it.column or it.decimals > 2]
        if len(measured) > 1:
            return self._of_several(measured, after, bool(twins))
        if measured and measured[0].column > 0:
            return measured[0]
        if after and after.is_whole and not self.position.first.is_whole:
            if measured:
                raise self._undecided([*measured, after])
            self._warn_of_a_code(after)
        return None if measured else after

    def _other_positions(self) -> set[int]:
        """The columns that give the points in another kind of coordinates."""
        twins = (it for it in all_readings(self.profiles) if are_the_same_points(it, self.position))
        return {column for it in twins for column in it.columns}

    def _of_several(self, measured: list[Profile], after: Profile | None, twins: bool) -> Profile:
        """A column one ΔH above all others is ellipsoidal. But twins may have a height each."""
        if after and self.system == ELLIPSOIDAL and not twins:
            others = [it for it in measured if it is not after]
            if all(is_about_delta(after.heights - it.heights) for it in others):
                return after
        cells = self.table.columns
        if all(cells[it.column] == cells[measured[0].column] for it in measured):
            return measured[0]
        raise self._undecided(measured)

    def _warn_of_a_code(self, column: Profile) -> None:
        if len(column.values) > 1 and column.typical_height == column.typical_height:
            self.feedback.warn(
                tr(
                    "The column “{name}” is taken as the height, but has only whole numbers. If "
                    "it is a code, the list has no heights.",
                    name=self.table.name(column.column),
                )
            )

    def _undecided(self, candidates: list[Profile]) -> HoehengridError:
        def described(column: int) -> str:
            return f"{self.table.name(column)} ({next(filter(None, self.table.columns[column]))})"

        return HoehengridError(
            tr(
                "{path} has several height columns: {names}. Name the one to use "
                "(<HEIGHT_COLUMN>).",
                path=self.table.path,
                names=listing([described(it.column) for it in candidates]),
            )
        )


def _could_be_heights(profile: Profile) -> bool:
    if profile.is_clock or abs(profile.typical_height) < _LIKE_AN_ACCURACY:
        return False
    return bool(((profile.values > _LOWEST) & (profile.values < _HIGHEST)).any())
