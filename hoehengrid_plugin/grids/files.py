"""Which grids a file holds, told by its content. Each file is read once."""

from __future__ import annotations

import shutil
import tempfile
import threading
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from ..base import archive
from ..base.errors import HoehengridError, unreadable
from ..base.language import tr
from ..base.writing.fingerprint import sha256_of
from ..geodesy.catalog import BY_FILE_NAME, WORLD_GEOIDS
from ..geodesy.grid import Grid
from ..tables.columns import column_key
from ..tables.encoding import decode
from .csv_reader import VALUE_COLUMNS, read_grid_csv
from .published import read_published
from .raster_reader import read_grid_raster
from .world_reader import read_world_geoid

_RASTER_MAGIC = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+", b"NUM_OREC")
_MAX_ZIP_DEPTH = 2


@dataclass(frozen=True)
class GridFile:
    grid: Grid
    path: Path
    sha256: str
    synthetic: bool = False
    member: str = ""  # within a ZIP

    @property
    def location(self) -> str:
        return f"{self.path} → {self.member}" if self.member else str(self.path)

    @property
    def name(self) -> str:
        return f"{self.path.name} → {self.member}" if self.member else self.path.name


_lock = threading.Lock()
_cache: dict[Path, tuple[object, list[GridFile] | str]] = {}


def grids_in(path: Path) -> list[GridFile]:
    """None, one or, in a ZIP, several. Raises an error for a damaged file."""
    with _lock:
        try:
            stamp = [(file.stat().st_size, file.stat().st_mtime_ns) for file in with_header(path)]
            if path not in _cache or _cache[path][0] != stamp:
                try:
                    _cache[path] = stamp, _read(path, _MAX_ZIP_DEPTH, archive.MAX_UNPACKED_BYTES)
                except HoehengridError as error:
                    _cache[path] = stamp, str(error)
        except OSError as error:
            raise unreadable(path, error) from error
        found = _cache[path][1]
    if isinstance(found, str):
        raise HoehengridError(found)
    return found


def with_header(path: Path) -> list[Path]:
    """A file, and the .hdr that a BIL needs."""
    if path.suffix.lower() != ".bil":
        return [path]
    return [path, *[p for p in map(path.with_suffix, (".hdr", ".HDR")) if p.exists()][:1]]


def _read(path: Path, depth: int, budget: int) -> list[GridFile]:
    if grid := read_published(path):
        return [GridFile(grid, path, grid.kind.sha256)]
    with path.open("rb") as file:
        start = file.read(4096)
    synthetic = False
    named = BY_FILE_NAME.get(path.name)
    if named and named in WORLD_GEOIDS:
        grid, synthetic = read_world_geoid(path, named)
    elif start.startswith(_RASTER_MAGIC) or path.suffix.lower() == ".bil":
        grid, synthetic = read_grid_raster(path)
    elif path.suffix.lower() == ".xlsx" or _has_grid_header(start):
        grid = read_grid_csv(path)
    elif start.startswith(archive.MAGIC) and depth:
        return _read_zip(path, depth, budget)
    if grid is None:
        return []
    if min(grid.frame.nx, grid.frame.ny) < 2:
        raise HoehengridError(
            tr("{path} has too few nodes for a single cell. Use BEV's file unchanged.", path=path)
        )
    return [GridFile(grid, path, sha256_of(path), synthetic)]


def _has_grid_header(start: bytes) -> bool:
    keys = [column_key(line) for line in (decode(start) or "").splitlines()]
    return any("breite" in key and name in key for key in keys for name in VALUE_COLUMNS)


def _read_zip(path: Path, depth: int, budget: int) -> list[GridFile]:
    found = []
    with archive.open_zip(path, budget) as zipped, tempfile.TemporaryDirectory() as scratch:
        stems: dict[PurePosixPath, int] = {}
        unpacked = {}
        for member in archive.members(zipped):
            # Names of our own: no member can leave the folder, and a BIL still finds its header.
            name = PurePosixPath(member.filename.lower())
            stem = stems.setdefault(name.parent / name.stem, len(stems))
            target = Path(scratch, f"{stem}.{column_key(name.suffix)[:10] or 'file'}")
            with zipped.open(member) as source, target.open("wb") as copy:
                shutil.copyfileobj(source, copy)
            unpacked[target] = member.filename
        inner_zips = max(1, sum(file.suffix == ".zip" for file in unpacked))
        share = (budget - archive.unpacked_size(zipped)) // inner_zips
        for file, filename in unpacked.items():
            try:
                grids = _read(file, depth - 1 if file.suffix == ".zip" else 0, share)
            except HoehengridError as error:
                raise HoehengridError(
                    str(error).replace(str(file), f"{path} → {filename}")
                ) from error
            for grid in grids:
                within = f"{filename} → {grid.member}" if grid.member else filename
                found.append(replace(grid, path=path, member=within))
    return found
