"""The CRSs of a job, for its provenance."""

from __future__ import annotations

from datetime import date

from ..base.language import number, tr
from ..base.provenance import Fact
from .horizontal import Crs


class InputCrs(Fact):
    def __init__(self, crs: Crs) -> None:
        super().__init__(tr("CRS of the input: {crs}", crs=crs.label))


class OutputCrs(Fact):
    def __init__(self, crs: Crs) -> None:
        super().__init__(tr("CRS of the output: {crs}", crs=crs.label))


def input_crs_facts(crs: Crs, epoch: float | None) -> list[Fact]:
    if_wgs84 = tr(
        "WGS 84 is taken as ETRS89. That does no harm to ΔH, but true WGS 84 positions "
        "differ from ETRS89 by most of a metre."
    )
    return [InputCrs(crs), *_frame_facts(crs, epoch, if_wgs84)]


def output_crs_facts(crs: Crs, epoch: float | None) -> list[Fact]:
    if_wgs84 = tr("The output's WGS 84 coordinates are ETRS89 coordinates.")
    return [OutputCrs(crs), *_frame_facts(crs, epoch, if_wgs84)]


def _frame_facts(crs: Crs, epoch: float | None, if_wgs84: str) -> list[Fact]:
    """How a CRS that is not on ETRS89 or MGI was taken."""
    if epoch is not None and crs.frame:
        at_epoch = tr(
            "Positions and ellipsoidal heights in {crs} are in {frame} at the epoch {epoch}. "
            "EPSG:{code} leads to ETRS89 (ETRF2000), without movement within the plate.",
            crs=crs.name,
            frame=crs.frame.name,
            epoch=number(epoch, 2),
            code=crs.frame.epsg,
        )
        if epoch <= date.today().year + 2:
            return [Fact(at_epoch)]
        future = tr("The epoch lies in the future. Check it: each year moves positions by 2.5 cm.")
        return [Fact(at_epoch), Fact(future, alarming=True)]
    if crs.realisation:
        text = tr(
            "{crs} is taken as ETRS89, although it lies about a metre from it. For true WGS 84 "
            "coordinates, give the date of the survey as a decimal year (<EPOCH>).",
            crs=crs.label,
        )
        return [Fact(text, alarming=True)]
    return [Fact(if_wgs84)] if crs.taken_as_etrs89 else []
