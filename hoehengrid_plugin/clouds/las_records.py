"""The VLRs and EVLRs of a LAS file, as bytes, and the CRS in them.

laspy would rewrite the records that it knows, and needs pyproj for a CRS.
"""

from __future__ import annotations

import re
import struct
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

from ..base.errors import HoehengridError, foreign_format, unreadable
from ..base.gdal_access import quiet
from ..base.language import tr
from ..base.provenance import Fact, sentences
from ..crs.horizontal import Crs
from ..crs.vertical import with_heights
from ..declared.lineage import Lineage
from ..declared.marks import lineage_text
from ..geodesy.heights import HeightSystem

PROJECTION = b"LASF_Projection"
LINEAGE = "hoehengrid:lineage "  # begins the first line of our record, if there is one
_OURS = b"hoehengrid"
WKT, KEYS = 2112, 34735
_MODEL, _RASTER = 1024, 1025
GEOGRAPHIC, PROJECTED = 2048, 3072
VERTICAL, VERTICAL_UNIT = 4096, 4099
_SIGNATURE = b"\xbb\xaa"  # of a record in LAS 1.0
# WKT of any version, or PROJJSON.
_DEFINITION = re.compile(
    rb'\s*([A-Z_]+CR?S\[|\{\s*("\$schema"[^,]*projjson|"type"\s*:\s*"\w+CRS"))'
)
_HEADS = {False: struct.Struct("<2x16sHH32s"), True: struct.Struct("<2x16sHQ32s")}


class LasRecord(NamedTuple):
    user: bytes
    number: int
    description: bytes
    data: bytes

    @property
    def is_crs(self) -> bool:
        return self.user == PROJECTION or (self.user, self.number) == (b"liblas", WKT)

    @property
    def holds_a_crs(self) -> bool:
        """Also in a program's own record, as PDAL has one, which it prefers to the standard's."""
        return self.is_crs or bool(_DEFINITION.match(self.data))

    @property
    def is_provenance(self) -> bool:
        return self.user == _OURS

    @property
    def is_layout(self) -> bool:
        """It describes how the points were stored, and would be wrong for another file."""
        return self.user in (b"laszip encoded", b"copc", b"LAStools") and self.number in (
            1,
            30,
            1000,
            22204,
        )

    @property
    def is_about_the_tile(self) -> bool:
        """LAStools' tiling, and its bounds before a buffer was added. Both hold positions."""
        return self.user == b"LAStools" and self.number in (10, 20)

    def head(self, extended: bool, minor_version: int) -> bytes:
        head = _HEADS[extended].pack(self.user, self.number, len(self.data), self.description)
        return _SIGNATURE + head[2:] if minor_version == 0 else head


def read_records(path: Path) -> tuple[list[LasRecord], list[LasRecord]]:
    """VLRs and EVLRs."""
    try:
        with path.open("rb") as file:
            head = file.read(247)
            if not head.startswith(b"LASF") and path.suffix.lower() not in (".las", ".laz"):
                raise foreign_format(path)
            if not head.startswith(b"LASF"):
                raise unreadable(path, tr("not a LAS or LAZ file"))
            start, _, count = struct.unpack_from("<HII", head, 94)
            at, many = struct.unpack_from("<QI", head, 235) if head[25] >= 4 else (0, 0)
            size = path.stat().st_size
            return _read(file, start, count, size, False), _read(file, at, many, size, True)
    except (struct.error, ValueError, OverflowError) as error:
        raise unreadable(path, tr("the file is cut short")) from error
    except OSError as error:
        raise unreadable(path, error) from error


def refuse_unchunked(path: Path, records: Sequence[LasRecord]) -> None:
    """LASzip before 2.0 had no chunks, and lazrs ends with a backtrace on such a file."""
    for record in records:
        if record.user == b"laszip encoded" and record.data[:2] == b"\x01\0":
            text = tr("{path} is a very old LAZ. Unpack it with laszip, and use the LAS file.")
            raise HoehengridError(text.format(path=path))


def _read(file: BinaryIO, start: int, count: int, size: int, extended: bool) -> list[LasRecord]:
    file.seek(start)
    records = []
    for _ in range(count):
        user, number, length, description = _HEADS[extended].unpack(
            file.read(_HEADS[extended].size)
        )
        if file.tell() + length > size:
            raise ValueError
        records.append(LasRecord(user.split(b"\0")[0], number, description, file.read(length)))
    return records


def crs_record(crs: Crs, system: HeightSystem, as_wkt: bool) -> LasRecord:
    if as_wkt:
        with quiet():
            wkt = with_heights(crs.wkt, system).ExportToWkt()
        return LasRecord(PROJECTION, WKT, b"OGC coordinate system WKT", wkt.encode() + b"\0")
    if crs.epsg is None:
        raise HoehengridError(
            tr(
                "LAS before 1.4 needs a CRS with an EPSG code, and “{crs}” has none. Choose one "
                "that has.",
                crs=crs.name,
            )
        )
    keys = {
        _MODEL: 2 if crs.geographic else 1,
        _RASTER: 1,
        GEOGRAPHIC if crs.geographic else PROJECTED: crs.epsg,
        VERTICAL: system.geokeys[0],
        VERTICAL_UNIT: 9001,
    }
    entries = [(1, 1, 0, len(keys)), *((key, 0, 1, value) for key, value in keys.items())]
    data = b"".join(struct.pack("<4H", *entry) for entry in entries)
    return LasRecord(PROJECTION, KEYS, b"GeoTIFF GeoKeyDirectoryTag", data)


def provenance_record(facts: Sequence[Fact], lineage: Lineage | None = None) -> LasRecord:
    first = [LINEAGE + lineage_text(lineage)] if lineage else []
    text = "\n".join(first + sentences(facts))
    return LasRecord(_OURS, 1, b"Height transformation (UTF-8)", text.encode())
