"""The flags of `hoehengrid transform`."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from ..base.errors import HoehengridError
from ..base.writing.atomic import Delivery
from ..declared.height_check import Choices
from ..geodesy.catalog import SHIFT_GRIDS
from ..geodesy.heights import SYSTEMS, height_difference
from ..grids.own_shift import read_own_shift
from ..grids.store import find_grid
from ..points.point_list import Overrides, Request
from ..terrain.dem import Dem
from ..transform.fit_file import read_fit
from ..transform.settings import Transformation
from ..transform.transformer import Transformer
from .ground_check import GroundCheck, is_checkable


@dataclass(frozen=True)
class Settings(Transformation):
    crs: str | None = None
    outside: str = "stop"
    band: int = 1
    name_column: str = ""
    east_column: str = ""
    north_column: str = ""
    height_column: str = ""
    code_column: str = ""
    angles: str = ""
    layout: str = ""
    overrule: bool = False
    nodata: str = ""
    height_unit: str = ""
    reference_dem: str = ""

    def ground_check(self, transformer: Transformer, delivery: Delivery) -> GroundCheck | None:
        if not (self.reference_dem and is_checkable(transformer)):
            return None
        return GroundCheck(Dem(self.reference_dem), transformer, delivery)

    @property
    def choices(self) -> Choices:
        return Choices(overrule=self.overrule, unit=self.height_unit, nodata=self.nodata)

    def request(self) -> Request:
        """For reading a point list."""
        columns = Overrides(
            name=self.name_column,
            east=self.east_column,
            north=self.north_column,
            height=self.height_column,
            code=self.code_column,
        )
        return Request(self.crs, columns, self.source, self.angles)

    def grid_checksums(self) -> dict[str, str]:
        """Of the grids that these settings may need, as far as this machine has them."""
        difference = height_difference(SYSTEMS[self.source], SYSTEMS[self.target], self.route)
        shifts = [
            kind for kind in SHIFT_GRIDS if kind.key == self.datum_shift and not self.shift_grid
        ]
        checksums = {}
        for kind in [*(term.grid for term in difference.terms), *shifts]:
            with suppress(HoehengridError):  # a tile that needs it will say so
                checksums[kind.key] = find_grid(kind).file.sha256
        with suppress(HoehengridError):
            checksums |= self.own_checksums()
        return checksums

    def own_checksums(self) -> dict[str, str]:
        """Of the user's own files. It stops if one is missing or unusable."""
        checksums = {}
        if self.shift_grid:
            checksums["shift_grid"] = read_own_shift(self.shift_grid).sha256
        if self.local_fit:
            checksums["local_fit"] = read_fit(self.local_fit).sha256
        return checksums
