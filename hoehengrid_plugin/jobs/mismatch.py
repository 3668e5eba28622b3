"""Why a file cannot become the output that is asked for. A reader would call it damaged."""

from __future__ import annotations

from pathlib import Path

from ..base.errors import HoehengridError, foreign_format
from ..base.language import tr
from ..points.endings import LIST_ENDINGS, TABLES, TEXTS
from ..tables.encoding import decode
from ..vectors.formats import LAYER_DRIVERS
from .kinds import has_layers, is_raster, start_of


def refuse_unless_raster(source: Path, output: Path) -> None:
    """For a file that was taken as a terrain model, and has failed as one or cannot become one."""
    if not source.exists() or is_raster(source):
        return
    ending = source.suffix.lower()
    if ending not in (*TEXTS, *TABLES) and has_layers(source):
        endings = dict.fromkeys([*LAYER_DRIVERS, *LIST_ENDINGS])
        text = tr("{source} holds layers, and cannot become {output}. Choose one of: {endings}.")
    elif ending in TABLES or _is_text(source):
        endings = dict.fromkeys(LIST_ENDINGS)
        text = tr(
            "{source} is a point list, and cannot become {output}. Choose one of: {endings}. In "
            "QGIS, “Import point list” makes a layer of it."
        )
    else:
        raise foreign_format(source)
    raise HoehengridError(
        text.format(source=source.name, output=output.name, endings=", ".join(endings))
    )


def _is_text(path: Path) -> bool:
    """Binary data may pass for UTF-16, but then has few digits and Latin letters."""
    start = decode(start_of(path)) or ""
    return 2 * sum(it.isascii() and it.isprintable() for it in start) > len(start)
