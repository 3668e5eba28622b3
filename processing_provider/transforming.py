"""The Transformer, and the check of its result, that an algorithm's parameters ask for."""

from __future__ import annotations

import os
from dataclasses import asdict

from ..hoehengrid_plugin.base.errors import HoehengridError
from ..hoehengrid_plugin.base.language import tr
from ..hoehengrid_plugin.crs.horizontal import Crs
from ..hoehengrid_plugin.desktop import settings
from ..hoehengrid_plugin.jobs.ground_check import GroundCheck, is_checkable
from ..hoehengrid_plugin.jobs.settings import Settings
from ..hoehengrid_plugin.terrain.dem import Dem
from ..hoehengrid_plugin.transform.lineage import warn_of_epoch
from ..hoehengrid_plugin.transform.settings import Transformation
from ..hoehengrid_plugin.transform.transformer import Transformer
from .job import Job


def make_transformer(job: Job, crs: Crs, with_heights: bool = True) -> Transformer:
    """From SOURCE_HEIGHT, TARGET_HEIGHT, the advanced choices and any TARGET_CRS."""
    values = job.values
    target = values.system("TARGET_HEIGHT")
    source = values.system("SOURCE_HEIGHT") if with_heights else target
    target_crs = values.crs("TARGET_CRS") if values.has("TARGET_CRS") else None
    if (epoch := job.origin("INPUT").epoch if job.has_layer("INPUT") else None) and crs.frame:
        warn_of_epoch(epoch, values.methods().get("epoch"), job)
    transformer = Transformer(crs, source, target, target_crs, **values.methods())
    job.delivery.protect(transformer.files())
    return transformer


def transformation(job: Job, without_a_target_crs: str | None = None) -> Transformation:
    """For a file whose CRS is known only once it is read."""
    return Transformation(
        source=job.values.system("SOURCE_HEIGHT"),
        target=job.values.system("TARGET_HEIGHT"),
        target_crs=job.values.crs("TARGET_CRS") or without_a_target_crs,
        **job.values.methods(),
    )


def file_settings(job: Job) -> Settings:
    """As the command has them, so that it can resume what was begun here."""
    choices = job.values.choices()
    reference = job.origin("REFERENCE_DEM").uri if job.values.raw("REFERENCE_DEM") else ""
    remembered = settings.read(settings.REFERENCE_DEM)
    return Settings(
        **asdict(transformation(job)),
        crs=job.values.crs("SOURCE_CRS"),
        outside=job.values.choice("OUTSIDE", ("stop", "set_aside")),
        overrule=choices.overrule,
        nodata=choices.nodata,
        height_unit=choices.unit or "",
        reference_dem=reference or (remembered if os.path.isfile(remembered) else ""),
    )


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
