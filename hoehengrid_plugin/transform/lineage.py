"""Hands a local fit and an epoch from one job to the next, in the marks of its output."""

from __future__ import annotations

from dataclasses import replace

from ..base.feedback import Feedback
from ..base.language import number, tr
from ..declared.clues import Clue
from ..declared.height_check import InputHeights
from ..declared.lineage import Lineage
from ..geodesy.catalog import Datum
from .chain import FITTED_SYSTEMS
from .transformer import Transformer


def lineage_after(transformer: Transformer, input_heights: InputHeights) -> Lineage | None:
    before, fitting = input_heights.lineage or Lineage(), transformer.fitting
    name, checksum = before.fit, before.fit_sha256
    if fitting:
        on_position = fitting.position and transformer.target_crs.datum == Datum.MGI
        on_height = fitting.height and transformer.target in FITTED_SYSTEMS
        stays = on_position or on_height
        name, checksum = (fitting.fit.path.name, fitting.fit.sha256) if stays else ("", "")
    epoch = transformer.sampler.epoch
    epoch = before.epoch if epoch is None and not transformer.moves else epoch
    after = Lineage(name, checksum, epoch if transformer.target_crs.frame else None)
    return after if any(after) else None


def mark_of_result(transformer: Transformer, input_heights: InputHeights) -> Clue:
    """Fitted heights are on the level of the control points, whichever that is."""
    mark = replace(
        input_heights.result_in(transformer.target),
        lineage=lineage_after(transformer, input_heights),
    )
    return replace(mark, level="") if transformer.fitting and transformer.fitting.height else mark


def warn_of_lineage(transformer: Transformer, before: Lineage | None, feedback: Feedback) -> None:
    """If the input was made with what this job lacks."""
    if before is None:
        return
    leaves_heights = (
        transformer.source in FITTED_SYSTEMS and transformer.target not in FITTED_SYSTEMS
    )
    leaves_mgi = (transformer.crs.datum, transformer.target_crs.datum) == (Datum.MGI, Datum.ETRS89)
    has_the_fit = transformer.fit and transformer.fit.sha256 == before.fit_sha256
    if before.fit and (leaves_heights or leaves_mgi) and not has_the_fit:
        text = tr(
            "The input was made with the local fit {name}, which this job does not take off. The "
            "result is off by as much as the fit: give that file (<LOCAL_FIT>)."
        )
        feedback.warn(text.format(name=before.fit))
    if before.epoch is not None and transformer.crs.frame:
        _warn_of_epoch(before.epoch, transformer.sampler.epoch, feedback)


def _warn_of_epoch(of_data: float, given: float | None, feedback: Feedback) -> None:
    if given is None or abs(given - of_data) > 0.01:
        text = tr(
            "The input has the epoch {epoch}, and this job another or none. Positions may be off "
            "by a metre: give that epoch (<EPOCH>)."
        )
        feedback.warn(text.format(epoch=number(of_data, 2)))
