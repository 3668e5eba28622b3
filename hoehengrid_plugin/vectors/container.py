"""What a vector file holds besides the features of its layers."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..base.gdal_access import quiet
from ..base.geopackage import tables
from ..base.language import tr


def copy_domains(source: Any, target: Any) -> list[str]:
    """The lists and ranges of values that fields refer to. Gives the names of those that fail."""
    with quiet():
        names = _asked(source, "GetFieldDomainNames")
        return [name for name in names if not _added(target, source.GetFieldDomain(name))]


def left_out(path: Path, dataset: Any, copied: Sequence[str], domains: Sequence[str]) -> list[str]:
    """For a message: tables that are no copied layers, such as projects, and what joins layers."""
    with quiet():
        relations = _asked(dataset, "GetRelationshipNames")
    is_geopackage = dataset.GetDriver().ShortName == "GPKG"
    return [
        *(name for name in (tables(path) if is_geopackage else ()) if name not in copied),
        *(tr("the relation {name}", name=name) for name in relations),
        *(tr("the domain {name}", name=name) for name in domains),
    ]


def _asked(dataset: Any, method: str) -> list[str]:
    """GDAL before 3.6 lacks these."""
    return list(getattr(dataset, method, list)() or ())


def _added(dataset: Any, domain: Any) -> bool:
    try:
        return bool(dataset.AddFieldDomain(domain))
    except RuntimeError:
        return False
