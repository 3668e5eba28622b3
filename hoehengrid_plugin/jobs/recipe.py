"""The Transformer, and the check of its result, that the options ask for."""

from __future__ import annotations

from ..base.feedback import Feedback
from ..base.writing.atomic import Delivery
from ..crs.horizontal import Crs
from ..geodesy.arrays import Coordinates
from ..options.table import Options
from ..terrain.dem import Dem
from ..transform.strips import strip_for
from ..transform.transformer import Transformer
from .ground_check import GroundCheck, is_checkable


def transformer_for(
    options: Options, crs: Crs, somewhere: Coordinates, feedback: Feedback
) -> Transformer:
    """`somewhere` are some positions of the data."""
    target_crs = (
        strip_for(crs, *somewhere, feedback) if options.picks_the_strip else options.target_crs
    )
    return Transformer(crs, options.source, options.target, target_crs, **options.methods())


def ground_check(
    options: Options, transformer: Transformer, delivery: Delivery
) -> GroundCheck | None:
    if not (options.reference_dem and is_checkable(transformer)):
        return None
    return GroundCheck(Dem(options.reference_dem), transformer, delivery)
