"""The Transformer, and the check of its result, that an algorithm's parameters ask for."""

from __future__ import annotations

import os
from dataclasses import replace

from ..hoehengrid_plugin.base.errors import HoehengridError
from ..hoehengrid_plugin.base.language import tr
from ..hoehengrid_plugin.crs.horizontal import Crs
from ..hoehengrid_plugin.desktop import settings
from ..hoehengrid_plugin.jobs.ground_check import GroundCheck, is_checkable
from ..hoehengrid_plugin.options.table import Options
from ..hoehengrid_plugin.terrain.dem import Dem
from ..hoehengrid_plugin.transform.lineage import warn_of_epoch
from ..hoehengrid_plugin.transform.transformer import Transformer
from .job import Job


def make_transformer(job: Job, crs: Crs, with_heights: bool = True) -> Transformer:
    """From SOURCE_HEIGHT, TARGET_HEIGHT, the advanced choices and any TARGET_CRS."""
    options = job.options
    source = options.source if with_heights else options.target
    if (epoch := job.origin("INPUT").epoch if job.has_layer("INPUT") else None) and crs.frame:
        warn_of_epoch(epoch, options.epoch, job)
    transformer = Transformer(
        crs, source, options.target, options.target_crs, **job.options.methods()
    )
    job.delivery.protect(transformer.files())
    return transformer


def tile_options(job: Job) -> Options:
    remembered = settings.read(settings.REFERENCE_DEM)
    if job.options.reference_dem or not os.path.isfile(remembered):
        return job.options
    return replace(job.options, reference_dem=remembered)


def ground_check(job: Job, transformer: Transformer) -> GroundCheck | None:
    """With REFERENCE_DEM, which is remembered, or else with the one that is remembered."""
    if not is_checkable(transformer):
        return None
    if job.values.raw("REFERENCE_DEM"):
        reference = job.origin("REFERENCE_DEM").dem()
        check = GroundCheck(reference, transformer, job.delivery)
        if os.path.isfile(reference.source):
            path = os.path.abspath(reference.source)
            job.afterwards.append(lambda _: settings.write(settings.REFERENCE_DEM, path))
        return check
    if path := settings.read(settings.REFERENCE_DEM):
        try:
            return GroundCheck(Dem(path), transformer, job.delivery)
        except HoehengridError as error:  # this job has not asked for it
            job.warn(tr("Not checked against the terrain model in the options. {why}", why=error))
    return None
