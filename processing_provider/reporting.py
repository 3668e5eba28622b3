"""The parameters of a report, and its cover."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..hoehengrid_plugin.desktop import settings
from . import parameters
from .job import Job

if TYPE_CHECKING:
    from ..hoehengrid_plugin.reports.cover import Cover

_REMEMBERED = {"project": settings.PROJECT, "gz": settings.GZ, "author": settings.AUTHOR}


def report(label: str, by_default: bool = True) -> list[Any]:
    """What was given last is the default."""
    head, file = parameters.options(*_REMEMBERED), parameters.option("report", label)
    for parameter, key in zip(head, _REMEMBERED.values()):
        parameter.setDefaultValue(settings.read(key) or None)
    file.setCreateByDefault(by_default)
    return [*head, file]


def cover(job: Job, inputs: Sequence[Path | str | None]) -> Cover:
    """Ask for it last, so that it has every warning."""
    from ..hoehengrid_plugin.reports.cover import Cover

    remember_the_head(job)
    project, reference, author = (getattr(job.options, it).strip() for it in _REMEMBERED)
    return Cover(project, reference, author, [it for it in inputs if it], job.warnings)


def remember_the_head(job: Job) -> None:
    def remember(_: object) -> None:
        for keyword, key in _REMEMBERED.items():
            settings.write(key, getattr(job.options, keyword).strip())

    job.afterwards.append(remember)
