"""Downloads the grids, or installs BEV's own files."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import (
    QgsProcessingOutputFolder,
    QgsProcessingOutputNumber,
    QgsProcessingParameterBoolean,
)

from ...hoehengrid_plugin.base.language import label_of, tr, tr_later
from ...hoehengrid_plugin.desktop import datum_shift
from ...hoehengrid_plugin.desktop.manual import Page
from ...hoehengrid_plugin.geodesy.catalog import EXTRAS
from ...hoehengrid_plugin.grids.folders import install_folder
from .. import parameters
from ..algorithm import Algorithm
from ..job import Job


class InstallGrids(Algorithm):
    key = "installgrids"
    topic = "grids"
    page = Page.GRIDS
    title = tr_later("Install grids")
    help = (
        tr_later(
            "Without a source, downloads PROJ's copies of BEV's five grids (2 MB) and checks their "
            "checksums. GIS-Grid 2021 and the world geoids are advanced options. The plugin's ZIP "
            "has all of them already, except EGM2008."
        ),
        tr_later(
            "With a source, installs BEV's own files: CSV, GeoTIFF, BIL or NTv2 (.gsb), loose or "
            "in a ZIP. For all files of a folder, type its path. The log lists the grids now in "
            "use."
        ),
    )

    def define(self) -> list[Any]:
        extras = {
            name: QgsProcessingParameterBoolean(name, label_of(name), False, optional=True)
            for name in EXTRAS
        }
        extras["INCLUDE_2021"].setGuiDefaultValueOverride(datum_shift.lacks_the_preferred())
        return [
            parameters.AnyPath(
                "SOURCE", tr("BEV's file, folder or ZIP (empty: download)"), optional=True
            ),
            *map(parameters.advanced, extras.values()),
            QgsProcessingOutputFolder("OUTPUT", tr("Grid folder")),
            QgsProcessingOutputNumber("INSTALLED_COUNT", tr("Count of new files")),
        ]

    def execute(self, job: Job) -> dict[str, Any]:
        from ...hoehengrid_plugin.desktop.network import fetch_with_qgis
        from ...hoehengrid_plugin.grids.install import install, inventory

        fetch = partial(fetch_with_qgis, job.feedback)
        extras = [kind for name, kind in EXTRAS.items() if job.values.get("Boolean", name)]
        count = install(job.file("SOURCE"), extras, job, fetch)
        for stock in inventory():
            job.info(f"{tr(stock.kind.title)}: {stock.state}")
        return {"OUTPUT": str(install_folder()), "INSTALLED_COUNT": count}
