"""Layers of the project whose file a job replaces. QGIS would hold it, and keep its old CRS."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from qgis.core import QgsDataProvider, QgsLayerMetadata, QgsMapLayerStyle, QgsProject
from qgis.PyQt.QtCore import QCoreApplication, QEvent

from ..base.writing.claims import Claim, Claims
from .layer_files import LayerSource, file_and_layer
from .main_thread import on_main_thread_if_free, post_to_main_thread


def edited_layers(project: QgsProject | None) -> list[Claim]:
    """Their edits go by feature id, and would land on other features of a new file."""
    layers = project.mapLayers().values() if project is not None else ()
    return [claim for claim in map(_shown_by, filter(_is_editing, layers)) if claim]


@contextmanager
def without_layers_of(project: QgsProject, files: list[Path]) -> Iterator[None]:
    """From any thread. The layers close these files, and afterwards open them again."""
    parked: list[_Parked] = []

    def park() -> None:
        layers = _showing(project, map(Claim, files))
        parked.extend(_Parked(it) for it in layers if not _awaits_its_index(it))
        close_released_files()

    def restore() -> None:
        for each in parked:
            if (layer := project.mapLayer(each.id)) is not None:
                each.restore(layer)

    try:
        on_main_thread_if_free(park)
        yield
    finally:
        post_to_main_thread(restore)


def reload_layers(project: QgsProject, written: Iterable[Claim]) -> None:
    """On the main thread. Their styles stay."""
    for layer in _showing(project, written):
        crs = layer.crs()  # which the user has chosen, if the file has none
        if not _awaits_its_index(layer):
            layer.reload()
            point_at(layer, layer.source())
        if layer.isValid():
            provider = layer.dataProvider()  # of a GeoPackage, it has the metadata
            layer.setCrs(provider.crs() if provider.crs().isValid() else crs)
            layer.setMetadata(getattr(provider, "layerMetadata", QgsLayerMetadata)())
            layer.loadDefaultMetadata()
        layer.triggerRepaint()


def close_released_files() -> None:
    """QGIS deletes its pool of connections to a file only later."""
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def point_at(layer: Any, source: str) -> None:
    options = QgsDataProvider.ProviderOptions()
    options.transformContext = layer.transformContext()
    layer.setDataSource(source, layer.name(), layer.providerType(), options)


class _Parked:
    """A layer that points nowhere, and what it must get back."""

    def __init__(self, layer: Any) -> None:
        self.id, self._source, self._crs = layer.id(), layer.source(), layer.crs()
        self._metadata, self._style = QgsLayerMetadata(layer.metadata()), QgsMapLayerStyle()
        self._style.readFromLayer(layer)
        point_at(layer, "")

    def restore(self, layer: Any) -> None:
        point_at(layer, self._source)
        self._style.writeToLayer(layer)
        layer.setCrs(self._crs)
        layer.setMetadata(self._metadata)
        layer.triggerRepaint()


def _showing(project: QgsProject, claims: Iterable[Claim]) -> list[Any]:
    wanted = Claims()
    wanted.add(claims)
    layers = (it for it in project.mapLayers().values() if not _is_editing(it))
    return [it for it in layers if (shown := _shown_by(it)) and wanted.meeting(shown)]


def _awaits_its_index(layer: Any) -> bool:
    """A point cloud that was just opened. QGIS would crash if its provider went meanwhile."""
    provider = layer.dataProvider()
    return (
        hasattr(provider, "hasValidIndex") and provider.isValid() and not provider.hasValidIndex()
    )


def _is_editing(layer: Any) -> bool:
    return hasattr(layer, "editBuffer") and layer.editBuffer() is not None


def _shown_by(layer: Any) -> Claim | None:
    if layer.providerType() not in ("ogr", "gdal"):
        return LayerSource(layer.providerType(), layer.source()).own_claim()
    path, name = file_and_layer(layer.source())
    is_table = isinstance(name, str) and path.lower().endswith((".gpkg", ".sqlite", ".gdb"))
    return Claim(Path(path), str(name) if is_table else Path(path).stem)
