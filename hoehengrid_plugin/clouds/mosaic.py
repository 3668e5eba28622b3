"""A virtual point cloud (.vpc): its tiles, read one after the other as a single cloud."""

from __future__ import annotations

import copy
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..base.errors import HoehengridError, unreadable
from ..base.language import tr
from .las import Cloud
from .scaling import whole_counts


def open_cloud(path: Path) -> Cloud:
    return Mosaic(path) if path.suffix.lower() == ".vpc" else Cloud(path)


class Mosaic(Cloud):
    """It has the records, the scales and the offsets of its first tile."""

    def __init__(self, path: Path) -> None:
        self._tiles = tiles = list(map(Cloud, _tiles_of(path)))
        first = tiles[0]
        for tile in tiles:
            own, wanted = _build(tile), _build(first)
            if different := [what for what in wanted if own[what] != wanted[what]]:
                raise HoehengridError(
                    tr(
                        "{tile} differs from {first} ({what}), so they cannot become one file. Use "
                        "“Transform folder of tiles”.",
                        tile=tile.path.name,
                        first=first.path.name,
                        what=", ".join(different),
                    )
                )
        self.path, self.is_copc = path, False
        self.vlrs = [record for record in first.vlrs if not record.is_about_the_tile]
        self.evlrs, self.header = first.evlrs, copy.deepcopy(first.header)
        self.header.point_count = sum(tile.header.point_count for tile in tiles)
        filled = [tile.header for tile in tiles if tile.header.point_count] or [first.header]
        self.header.mins = np.min([it.mins for it in filled], axis=0)
        self.header.maxs = np.max([it.maxs for it in filled], axis=0)

    def uncounted_points(self) -> int:
        return sum(tile.uncounted_points() for tile in self._tiles)

    def files(self) -> list[Path]:
        return [self.path, *(file for tile in self._tiles for file in tile.files())]

    def start(self) -> bytes:
        return self._tiles[0].start()

    def chunks(self) -> Iterator[Any]:
        for tile in self._tiles:
            shifts = (tile.header.offsets - self.header.offsets) / self.header.scales
            for chunk in tile.chunks():
                for name, shift in zip("XYZ", shifts):
                    if shift:
                        chunk.array[name] = whole_counts(chunk.array[name] + shift)
                yield chunk


def _build(tile: Cloud) -> dict[str, object]:
    """All that gives the bytes of a point their meaning, but for the offsets."""
    header, records = tile.header, tile.vlrs + tile.evlrs
    extras = header.point_format.extra_dimensions
    return {
        tr("point format"): header.point_format.dtype(),
        tr("scale"): header.scales.tolist(),
        tr("CRS"): [(it.number, it.data) for it in records if it.is_crs],
        tr("kind of GPS time, or other flags"): header.global_encoding.value,
        tr("scale of an extra attribute"): list(map(_scaling, extras)),
        tr("file of waveforms"): header.point_format.has_waveform_packet and tile.path,
    }


def _scaling(dimension: Any) -> list[object]:
    return [np.asarray(it).tolist() for it in (dimension.scales, dimension.offsets)]


def _tiles_of(path: Path) -> list[Path]:
    try:
        items = json.loads(path.read_bytes())["features"]
        assets = [it["assets"].get("data") or next(iter(it["assets"].values())) for it in items]
        tiles = [path.parent / asset["href"] for asset in assets]
    except OSError as error:
        raise unreadable(path, error) from error
    except (ValueError, KeyError, TypeError, AttributeError, StopIteration):
        tiles = []
    if not tiles:
        raise unreadable(path, tr("not a virtual point cloud with tiles"))
    return tiles
