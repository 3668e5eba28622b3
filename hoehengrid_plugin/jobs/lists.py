"""A point list, for the command line."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..base.feedback import Feedback, Witness
from ..base.writing.atomic import Delivery
from ..points.endings import TEXT_CLOUDS, TEXTS
from ..points.formats import is_written_as_list
from ..reports.cover import Cover
from ..transform.tally import Tally
from .list_job import ListJob
from .settings import Settings


class ReportOrder(NamedTuple):
    path: Path
    cover: Cover


def is_text_cloud(source: Path, output: Path) -> bool:
    """Written as CSV, an .xyz is a list like any other."""
    endings = {source.suffix.lower(), output.suffix.lower()}
    is_csv = output.suffix.lower() == ".csv"
    return bool(endings & set(TEXT_CLOUDS)) and endings <= set(TEXTS) and not is_csv


def _layout(source: Path, output: Path, settings: Settings) -> str:
    keeps_it = is_text_cloud(source, output) or not is_written_as_list(output)
    return settings.layout or ("same" if keeps_it else "all")


def transform_list(
    source: Path,
    output: Path,
    aside: Path | None,
    settings: Settings,
    report: ReportOrder | None,
    delivery: Delivery,
    feedback: Feedback,
) -> Tally:
    feedback = witness = Witness(feedback)
    is_cloud = is_text_cloud(source, output)
    draft, page = delivery.draft(output), report and delivery.draft(report.path)
    converter, _ = ListJob(
        source=source,
        request=settings.request(),
        transformation=settings,
        choices=settings.choices,
        layout=_layout(source, output, settings),
        with_protocol=report is not None,
        is_cloud=is_cloud,
        aside=aside if is_cloud else None,
    ).run(draft, delivery, feedback)
    if check := settings.ground_check(converter.transformer, delivery):
        check.of_points(converter.tally.sample.points(), feedback)
    if report and page:
        inputs = [source.absolute()]
        cover = replace(report.cover, inputs=inputs, warnings=witness.warnings, output=output.name)
        converter.protocol.write(page, cover, converter.facts)
    return converter.tally
