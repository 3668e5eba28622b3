"""The work of “Transform point cloud”, for a binary cloud and for one in text."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from qgis.core import QgsProcessingUtils

from ..hoehengrid_plugin.base.errors import HoehengridError
from ..hoehengrid_plugin.base.language import tr
from ..hoehengrid_plugin.clouds.declared import declared_by
from ..hoehengrid_plugin.clouds.las import Cloud
from ..hoehengrid_plugin.clouds.mosaic import open_cloud
from ..hoehengrid_plugin.crs.horizontal import parse_crs, same_coordinates
from ..hoehengrid_plugin.declared.height_check import check_heights
from ..hoehengrid_plugin.jobs.clouds import transform_cloud
from ..hoehengrid_plugin.jobs.kinds import Kind, kind_of
from ..hoehengrid_plugin.jobs.list_job import ListJob
from ..hoehengrid_plugin.points.endings import TEXTS
from .cloud_layers import CloudSource
from .job import Job
from .transforming import ground_check, make_transformer


def _is_text(path: Path) -> bool:
    return path.suffix.lower() in TEXTS and kind_of(path, path) == Kind.LIST


def output_for(job: Job, source: Path, output: Path) -> Path:
    """QGIS names a temporary file before it knows the input."""
    if not _is_text(source) or output.suffix.lower() in TEXTS:
        return output
    if Path(QgsProcessingUtils.tempFolder()) in output.parents:
        return output.with_suffix(source.suffix)
    text = tr("A cloud in text is written as text. Give the output the ending {ending}.")
    raise HoehengridError(text.format(ending=source.suffix))


def transform_cloud_file(
    job: Job, source: CloudSource, output: Path, aside: Path | None
) -> dict[str, int]:
    """Gives the counts."""
    path, given = Path(source.path), job.options.crs
    if _is_text(path):
        text_job = ListJob(path, job.options, "same", is_cloud=True, aside=aside)
        converter, _ = text_job.run(job.delivery.draft(output), job.delivery, job)
        tally, check = converter.tally, ground_check(job, converter.transformer)
    else:
        if path.name == "ept.json":
            raise HoehengridError(tr("This layer is an EPT index. Choose its LAS or LAZ file."))
        cloud = open_cloud(path)
        declared = declared_by(cloud, given or _assigned_crs(cloud, source.crs), job)
        transformer = make_transformer(job, declared.crs)
        input_heights = check_heights(declared.clues, transformer.source, job.options, job)
        check = ground_check(job, transformer)
        tally = transform_cloud(cloud, input_heights, output, transformer, job.delivery, aside, job)
    if check:
        check.of_points(tally.sample.points(), job)
    return tally.outputs()


def _assigned_crs(cloud: Cloud, of_layer: str) -> str | None:
    """That of the layer, if the file has none or another."""
    with suppress(HoehengridError):
        if of_layer and same_coordinates(declared_by(cloud, None).crs, parse_crs(of_layer)):
            return None
    return of_layer or None
