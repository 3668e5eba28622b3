"""The files and tables behind a QGIS layer, whatever its provider."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import QgsDataSourceUri, QgsProviderRegistry, QgsVirtualLayerDefinition
from qgis.PyQt.QtCore import QUrl

from ..base.writing.claims import Claim
from ..base.writing.companions import METADATA
from ..base.writing.input_files import claims_of_layer, claims_of_raster

_THIS_MACHINE = ("", "localhost", "127.0.0.1", "::1")


@dataclass(frozen=True)
class LayerSource:
    """A layer's provider and URI. Unlike the layer, it may be used in any thread."""

    provider: str
    uri: str

    def is_table(self) -> bool:
        """Or a query, in a database that has a provider of its own."""
        return self.provider != "ogr" and bool(re.search(r"\btable=", self.uri))

    def is_filtered(self) -> bool:
        return bool(self.subset() or _parts(self).get("geometryType"))

    def subset(self) -> str:
        return str(_parts(self).get("subset") or "")

    def own_claim(self) -> Claim | None:
        """Its table, or else its file."""
        path = _parts(self).get("path")
        return table_claim(self.provider, self.uri) or (Claim(Path(path)) if path else None)

    def claims(self) -> list[Claim]:
        if self.provider == "ogr":
            claims = claims_of_layer(*file_and_layer(self.uri), self.subset())
        elif self.provider == "gdal":
            claims = claims_of_raster(self.uri)
        elif table := table_claim(self.provider, self.uri):
            return [table]
        elif path := _parts(self).get("path"):
            claims = [Claim(Path(path)), Claim(Path(path).with_suffix(".csvt"))]
        else:
            return []
        # Even if it is not there yet: QGIS would take a new one for this layer's.
        return claims + [Claim(claim.path.with_suffix(METADATA)) for claim in claims[:1]]


def sources_of(layer: Any, project: Any) -> list[LayerSource]:
    """Its own, and those of the layers that it joins or, as a virtual layer, selects from."""
    sources: dict[LayerSource, None] = {}
    waiting, seen = [layer], set()
    while waiting:
        layer = waiting.pop()
        if layer is None or layer.id() in seen:
            continue
        seen.add(layer.id())
        sources[LayerSource(layer.providerType(), layer.source())] = None
        if hasattr(layer, "vectorJoins"):
            waiting += [join.joinLayer() for join in layer.vectorJoins()]
        if layer.providerType() == "virtual":
            url = QUrl.fromEncoded(layer.source().encode())
            for part in QgsVirtualLayerDefinition.fromUrl(url).sourceLayers():
                sources[LayerSource(part.provider(), part.source())] = None
            if project is not None:
                waiting += [project.mapLayer(it.layerId()) for it in layer.dependencies()]
    return [source for source in sources if source.provider]


def file_and_layer(uri: str) -> tuple[str, str | int]:
    parts = _parts(LayerSource("ogr", uri))
    path = (parts.get("vsiPrefix") or "") + parts["path"] + (parts.get("vsiSuffix") or "")
    return path, parts.get("layerName") or parts.get("layerId") or 0


def table_claim(provider: str, uri: str) -> Claim | None:
    """Of a table in a database; None if the URI names none."""
    if not re.search(r"\btable=", uri):
        return None
    parsed = QgsDataSourceUri(uri)
    if provider in ("ogr", "spatialite"):
        return Claim(Path(parsed.database()), parsed.table())
    host = "localhost" if parsed.host() in _THIS_MACHINE else parsed.host()
    server = parsed.service() or f"{host}:{parsed.port() or 5432}/{parsed.database()}"
    return Claim(Path(server), f"{parsed.schema() or 'public'}.{parsed.table()}")


def _parts(source: LayerSource) -> dict[str, Any]:
    return dict(QgsProviderRegistry.instance().decodeUri(source.provider, source.uri))
