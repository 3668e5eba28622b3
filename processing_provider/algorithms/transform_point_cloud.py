"""A point cloud: LAS, LAZ, a virtual one, or text."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingOutputFile,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFileDestination,
    QgsProcessingUtils,
)

from ...hoehengrid_plugin.base.language import tr, tr_later
from ...hoehengrid_plugin.desktop.manual import Page
from .. import parameters
from ..algorithm import CONVERSION_TAGS, Algorithm
from ..cloud_layers import CloudParameter, can_be_drawn
from ..job import Job


class TransformPointCloud(Algorithm):
    key = "transformpointcloud"
    topic = "scanning"
    page = Page.SCANNING
    more_tags = CONVERSION_TAGS
    title = tr_later("Transform point cloud")
    help = (
        tr_later(
            "Changes Z in a LAS or LAZ file (1.0 to 1.4) and, with a target CRS, the position too. "
            "Everything else carries over bit for bit. COPC is written as plain LAZ, and the tiles "
            "of a virtual point cloud become one file. Points that are set aside go to a second "
            "file, whose name ends in _outside."
        ),
        tr_later(
            "LAS and LAZ need the Python package laspy[lazrs]. A cloud or a grid as text (.xyz, "
            ".pts, .asc, .txt) is written as text again, in its own layout."
        ),
    )

    def define(self) -> list[Any]:
        endings = f"LAZ (*.laz);;LAS (*.las);;{tr('Text')} (*.xyz *.pts *.asc *.txt)"
        load = QgsProcessingParameterBoolean("LOAD", tr("Add the result to the map"), False, True)
        load.setGuiDefaultValueOverride(True)
        return [
            CloudParameter("INPUT", tr("Point cloud")),
            parameters.option("crs"),
            *parameters.options("source", "target"),
            parameters.target_crs(),
            parameters.option("outside"),
            load,
            *parameters.shared_options(),
            QgsProcessingParameterFileDestination("OUTPUT", tr("Transformed"), endings),
            QgsProcessingOutputFile("OUTSIDE_OUTPUT", tr("Set aside")),
            *parameters.counts(),
        ]

    def execute(self, job: Job) -> dict[str, Any]:
        from ...hoehengrid_plugin.jobs.clouds import outside_path
        from ...hoehengrid_plugin.jobs.files import on_disk
        from ..cloud_jobs import output_for, transform_cloud_file

        source, output = job.cloud("INPUT"), job.required_output_file()
        with on_disk(Path(source.path), output, job.delivery, job) as path:
            output = output_for(job, path, output)
            aside = outside_path(output) if job.options.sets_aside else None
            counts = transform_cloud_file(job, source._replace(path=str(path)), output, aside)
        if job.values.get("Boolean", "LOAD"):
            _load(job, output)
        outside_output = str(aside) if counts["OUTSIDE_COUNT"] else None
        return {"OUTPUT": str(output), "OUTSIDE_OUTPUT": outside_output, **counts}


def _load(job: Job, output: Path) -> None:
    project = job.context.project()
    if project is None or not can_be_drawn(output):
        job.info(
            tr("This QGIS cannot draw {path}, so it is not added to the map.", path=output.name)
        )
        return
    hint = QgsProcessingUtils.LayerHint.PointCloud
    details = QgsProcessingContext.LayerDetails(job.values.label("OUTPUT"), project, "OUTPUT", hint)
    job.context.addLayerToLoadOnCompletion(str(output), details)
