"""Format 1 of the job file held only the settings: a tile was done unless its input was newer."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from ...base.errors import HoehengridError
from ...base.feedback import Feedback
from ...base.gdal_access import open_raster
from ...base.language import listing, tr
from ...base.writing.fingerprint import fingerprint, input_identity
from ...clouds.las import Cloud
from ...terrain.output import PROVENANCE_TAG
from ..files import CLOUDS
from .job_file import JobFile, TileRecord, other_grids
from .worker import Tile

_LAST_LINE = re.compile(r"^Höhen-Grid \(hoehengrid\) .*", re.MULTILINE)  # of each transformation


def migrate(job: JobFile, tiles: Sequence[Tile], feedback: Feedback) -> None:
    """Record the outputs that are there. Their own metadata names their grids."""
    unmarked = []
    for tile in tiles:
        if not tile.output.exists():
            continue
        provenance = _provenance(tile.output)
        used = set(re.findall(r"\b[0-9a-f]{64}\b", provenance))
        if job.terms.grids and not used <= set(job.terms.grids.values()):
            raise other_grids(job.folder, tile.name)
        done = tile.source.exists() and tile.output.stat().st_mtime >= tile.source.stat().st_mtime
        if done and not provenance:
            unmarked.append(tile.name)
        names = [name for name in (tile.name, tile.aside_name) if (job.folder / name).exists()]
        outputs = {name: fingerprint(job.folder / name) for name in names}
        job.tiles[tile.name] = TileRecord(input_identity(tile.source) if done else "", outputs)
    feedback.info(tr("The folder is from an earlier version; its tiles are judged by their dates."))
    if unmarked:
        text = tr("These do not say that they were transformed. Delete them to be sure: {names}")
        feedback.warn(text.format(names=listing(unmarked)))


def _provenance(path: Path) -> str:
    """Of the last transformation."""
    try:
        if path.suffix.lower() in CLOUDS:
            records = [it.data for it in Cloud(path).vlrs if it.is_provenance]
            return records[-1].decode(errors="replace") if records else ""
        history = open_raster(path).GetMetadataItem(PROVENANCE_TAG) or ""
    except HoehengridError:
        return ""
    return str(["", *_LAST_LINE.split(history)][-2])
