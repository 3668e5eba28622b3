"""Puts the steps of a transformation into their order."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from ..crs.horizontal import Crs
from ..geodesy.catalog import BEV_GRIDS, Datum
from ..geodesy.heights import ELLIPSOIDAL, GHA, VIENNA, HeightDifference, HeightSystem
from .fit_file import HeightFit, LocalFit, PositionFit
from .fit_steps import PutOnFit, Strip, TakeOffFit
from .sampler import Sampler, frame_step
from .steps import AddConstant, AddEvrf2007, AddGrid, OnlyInAustria, Step

FITTED_SYSTEMS = (GHA, VIENNA)


class End(NamedTuple):
    """Where a transformation begins or ends."""

    crs: Crs
    system: HeightSystem


class AppliedFit(NamedTuple):
    """A local fit, and those of its parts that change something between two ends."""

    fit: LocalFit
    position: PositionFit | None
    height: HeightFit | None

    @classmethod
    def between(cls, source: End, target: End, fit: LocalFit) -> AppliedFit | None:
        position = fit.position if source.crs.datum != target.crs.datum else None
        changes_height = (source.system in FITTED_SYSTEMS) != (target.system in FITTED_SYSTEMS)
        height = fit.height if changes_height else None
        return cls(fit, position, height) if position or height else None


def chain(
    source: End,
    target: End,
    difference: HeightDifference,
    sampler: Sampler,
    fitting: AppliedFit | None,
) -> list[Step]:
    steps: list[Step] = []
    if sampler.frame_step:
        steps.append(replace(sampler.frame_step, with_height=source.system == ELLIPSOIDAL))
    if fitting and fitting.position and source.crs.datum == Datum.MGI:
        steps.append(TakeOffFit(Strip(fitting.fit.strip), fitting.position.helmert))
    if sampler.datum_step:
        steps.append(sampler.datum_step)
    if difference.constant:
        steps.append(AddConstant(difference.constant))
    steps += [AddGrid(sampler.look_ups[term.grid], term.sign) for term in difference.terms]
    if difference.tilts:
        steps.append(AddEvrf2007(source.crs.datum, difference.tilts))
    if not any(kind in BEV_GRIDS for kind in sampler.grids):
        steps.append(OnlyInAustria(source.crs.datum))
    if fitting:
        steps.append(_put_on(fitting, target))
    if way_out := frame_step(target.crs, sampler.epoch, -1):
        steps.append(replace(way_out, with_height=target.system == ELLIPSOIDAL))
    return steps


def _put_on(fitting: AppliedFit, target: End) -> PutOnFit:
    fit, position, height = fitting
    return PutOnFit(
        strip=Strip(fit.strip),
        areas=[part.area for part in (position, height) if part],
        helmert=position.helmert if position and target.crs.datum == Datum.MGI else None,
        plane=height.plane if height else None,
        sign=-1 if target.system in FITTED_SYSTEMS else +1,
    )
