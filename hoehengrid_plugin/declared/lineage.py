"""What our results were made with, and what a later job on them therefore needs again."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple


class Lineage(NamedTuple):
    fit: str = ""  # the name of the file of a local fit
    fit_sha256: str = ""
    epoch: float | None = None

    @classmethod
    def read(cls, pairs: Mapping[str, str]) -> Lineage | None:
        epoch = math.nan
        with suppress(KeyError, ValueError):
            epoch = float(pairs["epoch"])
        found = cls(
            pairs.get("fit", ""), pairs.get("sha256", ""), epoch if math.isfinite(epoch) else None
        )
        return found if any(found) else None

    def pairs(self) -> dict[str, str]:
        epoch = "" if self.epoch is None else repr(self.epoch)
        return {"fit": self.fit, "sha256": self.fit_sha256, "epoch": epoch}
