"""The file behind a point-cloud layer."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from ...hoehengrid_plugin.base.errors import HoehengridError
from ...hoehengrid_plugin.base.language import tr
from ...hoehengrid_plugin.clouds.declared import declared_by
from ...hoehengrid_plugin.clouds.las import Cloud
from ...hoehengrid_plugin.clouds.mosaic import open_cloud
from ...hoehengrid_plugin.crs.horizontal import parse_crs, same_coordinates


def cloud_and_crs(path: Path, given: str | None, of_layer: str) -> tuple[Cloud, str | None]:
    """The CRS that is given, or else that of the layer if the file has none or another."""
    if path.name == "ept.json":
        raise HoehengridError(tr("This layer is an EPT index. Choose its LAS or LAZ file."))
    cloud = open_cloud(path)
    if given or not of_layer:
        return cloud, given
    with suppress(HoehengridError):
        if same_coordinates(declared_by(cloud, None).crs, parse_crs(of_layer)):
            return cloud, None
    return cloud, of_layer
