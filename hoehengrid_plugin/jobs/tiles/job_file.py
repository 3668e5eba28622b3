"""hoehengrid-job.json: with what a folder's tiles were made, and from which input each.

A worker leaves a receipt for its tile. The receipts go into the job file when the command ends or,
if that was killed, when the next one starts.
"""

from __future__ import annotations

import hashlib
import json
import shutil
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ...base.errors import HoehengridError, unreadable
from ...base.language import listing, tr
from ...base.writing.atomic import atomic_output
from ...base.writing.fingerprint import fingerprint
from ...options.option import ValueKind
from ...options.table import DEFAULTS, OPTIONS, Options
from .checksums import Grids, differing

JOB_FILE = "hoehengrid-job.json"
JOB_FORMAT = 2
_RECEIPTS = ".hoehengrid-receipts"
_DAMAGE = (OSError, ValueError, KeyError, TypeError, AttributeError)


@dataclass
class Terms:
    """What all tiles of a folder have in common."""

    settings: dict[str, Any]
    grids: Grids

    @classmethod
    def of(cls, options: Options, grids: Grids) -> Terms:
        settings = {}
        for keyword, option in OPTIONS.items():
            if option.binds_tiles:
                value = getattr(options, keyword)
                # A file counts by its checksum, wherever it lies.
                settings[keyword] = bool(value) if option.kind == ValueKind.FILE else value
        return cls(settings, grids)

    def other_settings(self, other: Terms) -> list[str]:
        """Those that differ. A setting that an older file lacks had its default."""
        defaults = Terms.of(DEFAULTS, {}).settings
        mine, theirs = defaults | self.settings, defaults | other.settings
        return [key for key in mine | theirs if mine.get(key) != theirs.get(key)]


@dataclass(frozen=True)
class TileRecord:
    input: str  # its identity
    outputs: dict[str, str]  # the fingerprint of each, by its name within the folder

    def holds_in(self, folder: Path) -> bool:
        return all(self.knows(folder, name) for name in self.outputs)

    def knows(self, folder: Path, name: str) -> bool:
        """Whether the file of that name is the one that was written."""
        try:
            return self.outputs.get(name) == fingerprint(folder / name)
        except OSError:
            return False


@dataclass
class JobFile:
    folder: Path
    terms: Terms
    tiles: dict[str, TileRecord] = field(default_factory=dict)  # by the name of the output
    format: int = JOB_FORMAT

    @classmethod
    def read(cls, folder: Path) -> JobFile | None:
        path = folder / JOB_FILE
        if not path.exists():
            return None
        try:
            stored = json.loads(path.read_text(encoding="utf-8-sig"))
            if stored.get("format", 1) > JOB_FORMAT:
                raise HoehengridError(
                    tr("{path} is from a newer version. Update hoehengrid.", path=path)
                )
            terms = Terms(dict(stored["settings"]), dict(stored.get("grids", {})))
            records = stored.get("tiles", {}).items()
            tiles = {name: TileRecord(it["input"], dict(it["outputs"])) for name, it in records}
        except _DAMAGE as error:
            raise unreadable(path, error) from error
        job = cls(folder, terms, tiles, stored.get("format", 1))
        for receipt in sorted((folder / _RECEIPTS).glob("*.json")):
            job._take(receipt)
        return job

    def add_grids(self, grids: Grids) -> None:
        if others := differing(self.terms.grids, grids):
            raise other_grids(self.folder, listing(others))
        self.terms.grids |= grids

    def collect(self, name: str) -> bool:
        """Take in a tile's receipt. False unless its files are here as the worker wrote them."""
        return self._take(_receipt(self.folder, name))

    def save(self) -> None:
        tiles = {name: asdict(record) for name, record in sorted(self.tiles.items())}
        text = json.dumps({"format": JOB_FORMAT, **asdict(self.terms), "tiles": tiles}, indent=2)
        with atomic_output(self.folder / JOB_FILE) as path:
            path.write_text(text, encoding="utf-8")

    def close(self) -> None:
        """Only when no worker runs any more."""
        for receipt in sorted((self.folder / _RECEIPTS).glob("*.json")):
            self._take(receipt)
        self.save()
        shutil.rmtree(self.folder / _RECEIPTS, ignore_errors=True)

    def _take(self, receipt: Path) -> bool:
        with suppress(*_DAMAGE):
            stored = json.loads(receipt.read_bytes())
            terms, record = Terms(**stored["terms"]), TileRecord(**stored["record"])
            ours = not (
                self.terms.other_settings(terms) or differing(self.terms.grids, terms.grids)
            )
            if ours and (self.tiles.get(stored["name"]) == record or record.holds_in(self.folder)):
                self.tiles[stored["name"]] = record
                return True
        return False


def write_receipt(folder: Path, name: str, terms: Terms, record: TileRecord) -> None:
    receipt = {"name": name, "terms": asdict(terms), "record": asdict(record)}
    with atomic_output(_receipt(folder, name)) as path:
        path.write_text(json.dumps(receipt), encoding="utf-8")


def other_grids(folder: Path, which: str) -> HoehengridError:
    return HoehengridError(
        tr(
            "{path} holds tiles that were made with other grids ({which}). Use those, or choose "
            "an empty folder.",
            path=folder,
            which=which,
        )
    )


def _receipt(folder: Path, name: str) -> Path:
    key = hashlib.sha256(name.encode(errors="surrogatepass")).hexdigest()[:16]
    return folder / _RECEIPTS / f"{key}.json"
