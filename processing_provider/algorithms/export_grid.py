"""A grid for another program."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingParameterExtent,
    QgsProcessingParameterFileDestination,
)

from ...hoehengrid_plugin.base.errors import HoehengridError
from ...hoehengrid_plugin.base.language import tr, tr_later
from ...hoehengrid_plugin.desktop.manual import Page
from ...hoehengrid_plugin.geodesy.catalog import HEIGHT_GRIDS
from ...hoehengrid_plugin.grids.export_formats import EXPORT_FORMATS
from .. import parameters
from ..algorithm import Algorithm
from ..job import Job


class ExportGrid(Algorithm):
    key = "exportgrid"
    topic = "grids"
    page = Page.GRIDS
    title = tr_later("Export grid")
    help = (
        tr_later(
            "Writes a height grid, whole or clipped. BEV's layouts keep BEV's nodes, which lie in "
            "MGI (those of the GRS80 geoid in ETRS89). The file gets the ending of its format."
        ),
        tr_later(
            "QField, PDAL and gdalwarp look a grid up at the GNSS position. For them choose GTX or "
            "PROJ GeoTIFF, which are resampled onto ETRS89 nodes; the log says what that costs in "
            "millimetres. With Höhen-Grid plus Geoid they then give Gebrauchshöhen."
        ),
    )

    def define(self) -> list[Any]:
        files = "CSV (*.csv);;GeoTIFF (*.tif);;BIL (*.bil);;GTX (*.gtx)"
        return [
            parameters.choice("GRID", tr("Grid"), (kind.title for kind in HEIGHT_GRIDS)),
            parameters.choice("FORMAT", tr("Format"), (it.title for it in EXPORT_FORMATS)),
            QgsProcessingParameterExtent(
                "EXTENT", tr("Extent (empty: all of Austria)"), None, True
            ),
            *parameters.methods("geoid_interpolation", "datum_shift"),
            QgsProcessingParameterFileDestination("OUTPUT", tr("Exported grid"), files),
        ]

    def execute(self, job: Job) -> dict[str, Any]:
        from ...hoehengrid_plugin.crs.horizontal import parse_crs
        from ...hoehengrid_plugin.desktop.layers import horizontal_crs
        from ...hoehengrid_plugin.transform.grid_export import Extent, export_grid

        form, path = job.values.choice("FORMAT", EXPORT_FORMATS), job.required_output_file()
        if not path.suffix.lower().startswith(form.ending):
            path = path.with_suffix(form.ending)
            if path.exists():  # the user has not agreed to replace this one
                raise HoehengridError(tr("{path} exists. Choose it, or another name.", path=path))
            job.info(tr("Writing {path}, with the ending of its format.", path=path))
        extent = None
        box = job.values.get("Extent", "EXTENT")
        if not box.isNull():
            corners = box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()
            crs = job.values.get("ExtentCrs", "EXTENT")
            crs = horizontal_crs(crs) if crs.isValid() else parse_crs("EPSG:4258")
            extent = Extent(crs, *corners)
        kind = job.values.choice("GRID", HEIGHT_GRIDS)
        export_grid(kind, form, path, job.delivery, extent, job, job.options.methods())
        return {"OUTPUT": str(path)}
