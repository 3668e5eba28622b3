"""Official Austrian heights from BEV's grids: a QGIS plugin and a Python library.

>>> import hoehengrid
>>> t = hoehengrid.Transformer("EPSG:4258", "ellipsoidal", "gha")
>>> round(t.transform(16.3731, 48.2085, 215.0).z, 3)
170.837
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .hoehengrid_plugin.base.errors import HoehengridError, MissingGridError
    from .hoehengrid_plugin.command.converting import ConvertResult, convert
    from .hoehengrid_plugin.desktop.plugin import Plugin
    from .hoehengrid_plugin.transform.result import Result
    from .hoehengrid_plugin.transform.transformer import Transformer

# Imported on first use, so that QGIS starts without numpy and scripts run without QGIS.
_PUBLIC = {
    "convert": ".hoehengrid_plugin.command.converting",
    "ConvertResult": ".hoehengrid_plugin.command.converting",
    "Transformer": ".hoehengrid_plugin.transform.transformer",
    "Result": ".hoehengrid_plugin.transform.result",
    "HoehengridError": ".hoehengrid_plugin.base.errors",
    "MissingGridError": ".hoehengrid_plugin.base.errors",
}
__all__ = [
    "Transformer",
    "Result",
    "HoehengridError",
    "MissingGridError",
    "convert",
    "ConvertResult",
]

if not TYPE_CHECKING:  # with it, a type checker would let any misspelt name pass

    def __getattr__(name: str) -> object:
        if name not in _PUBLIC:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_PUBLIC[name], __name__), name)


def __dir__() -> list[str]:
    """With `classFactory`, which some loaders of plugins look for here."""
    return [*__all__, "classFactory", *(name for name in globals() if name.startswith("__"))]


def classFactory(iface: Any) -> Plugin:
    """QGIS's entry point. `iface` is None under qgis_process."""
    from .hoehengrid_plugin.desktop.plugin import Plugin
    from .processing_provider.provider import Provider

    return Plugin(iface, Provider)
