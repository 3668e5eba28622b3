"""Which files belong to a dataset besides the one that bears its name."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from .claims import identity

METADATA = ".qmd"


@dataclass(frozen=True)
class Companions:
    """Endings that take the place of the dataset's own."""

    required: tuple[str, ...] = ()  # written with it every time
    optional: tuple[str, ...] = ()  # part of its content, if they are there
    derived: tuple[str, ...] = ()  # indexes, statistics and overviews that programs add


_PYRAMIDS = (".aux", ".rrd")
_TIFF = Companions(optional=(".tfw", ".tifw", ".tiffw"), derived=_PYRAMIDS)
WAVEFORMS = (".wdp", ".wdz")
_CLOUD = Companions(optional=WAVEFORMS, derived=(".lax",))
_BY_ENDING = {
    ".shp": Companions(
        required=(".shx", ".dbf", ".prj"),
        optional=(".cpg", ".qpj"),
        derived=(".qix", ".sbn", ".sbx", ".idm", ".ind"),
    ),
    ".tab": Companions(required=(".dat", ".map", ".id"), derived=(".ind",)),
    ".mif": Companions(required=(".mid",)),
    ".gml": Companions(required=(".xsd",), derived=(".gfs",)),
    ".csv": Companions(optional=(".csvt", ".prj")),
    ".tif": _TIFF,
    ".tiff": _TIFF,
    ".asc": Companions(required=(".prj",), derived=_PYRAMIDS),
    ".bil": Companions(
        required=(".hdr", ".prj"), optional=(".blw", ".clr"), derived=(".stx", *_PYRAMIDS)
    ),
    ".img": Companions(optional=(".ige", ".igw"), derived=(".rde", *_PYRAMIDS)),
    ".las": _CLOUD,
    ".laz": _CLOUD,
}
# These follow the whole name, so no other dataset can share them.
_APPENDED_CONTENT = (".aux.xml", ".msk")
_APPENDED_OTHER = (".ovr", ".ovr.aux.xml", ".msk.ovr", ".aux", METADATA, "-wal", "-shm", "-journal")
# QGIS looks for the metadata of all these under one name.
_LAYER_ENDINGS = (
    *_BY_ENDING,
    *".geojson .geojsonl .geojsons .json .fgb .kml .gpx .dxf .sqlite .xlsx .ods .vrt".split(),
)


def _of(path: Path) -> Companions:
    return _BY_ENDING.get(path.suffix.lower(), Companions())


def _beside(path: Path, endings: Iterable[str]) -> list[Path]:
    """Those that exist, with the ending in small or in capital letters."""
    files = []
    for ending in endings:
        small, capital = path.with_suffix(ending), path.with_suffix(ending.upper())
        files += [small] if small.is_file() else []
        # Where case is ignored, the two are one file.
        files += [capital] if capital.is_file() and identity(capital) != identity(small) else []
    return files


def _appended(path: Path, endings: Iterable[str]) -> list[Path]:
    files = (path.with_name(path.name + ending) for ending in endings)
    return [file for file in files if file.is_file()]


def is_layer(path: Path) -> bool:
    """Whether QGIS would look for its metadata in a file beside it."""
    return path.suffix.lower() in _LAYER_ENDINGS


def is_geodatabase(path: Path) -> bool:
    return path.suffix.lower() == ".gdb" and (path / "gdb").is_file()


def is_incidental(path: Path) -> bool:
    """Whether programs write such a file by merely showing a dataset."""
    derived = (ending for kinds in _BY_ENDING.values() for ending in kinds.derived)
    return path.name.lower().endswith((".aux.xml", ".lock", *_APPENDED_OTHER, *derived))


def own_metadata(path: Path) -> Path:
    """Where our metadata goes if the usual name would be shared with another dataset."""
    return path.with_name(path.name + METADATA)


def certain_files(path: Path) -> list[Path]:
    """What writing this dataset is sure to write."""
    return [path, *map(path.with_suffix, _of(path).required)]


def content_files(path: Path) -> list[Path]:
    """The existing companions on which the dataset's values, position or CRS depend."""
    kinds = _of(path)
    return _beside(path, kinds.required + kinds.optional) + _appended(path, _APPENDED_CONTENT)


def all_companions(path: Path) -> list[Path]:
    """Every existing file that a program would apply to the dataset."""
    return content_files(path) + _beside(path, _of(path).derived) + _appended(path, _APPENDED_OTHER)


def leftovers(path: Path) -> list[Path]:
    """What an earlier dataset of this name has left. A lone `gk.prj` is somebody's own file."""
    if path.exists():
        return all_companions(path)
    return _beside(path, _of(path).derived) + _appended(path, _APPENDED_CONTENT + _APPENDED_OTHER)


def other_owners(path: Path, companion: Path, needing: bool = False) -> list[Path]:
    """The datasets beside `path` that read `companion` too, as `t.bil` and `t.asc` read `t.prj`.

    With `needing`, only those that cannot do without it.
    """
    if companion.stem != path.stem:
        return []
    ending = companion.suffix.lower()
    owners = [
        owner
        for owner, kinds in _BY_ENDING.items()
        if ending in kinds.required or (not needing and ending in kinds.optional + kinds.derived)
    ]
    if ending == METADATA and not needing:
        owners = list(_LAYER_ENDINGS)
    return _beside(path, (owner for owner in owners if owner != path.suffix.lower()))
