"""A point list, for the command line."""

from __future__ import annotations

from pathlib import Path

from ..base.feedback import Feedback, Witness
from ..base.writing.atomic import Delivery
from ..options.table import Options
from ..points.endings import TEXT_CLOUDS, TEXTS
from ..points.formats import is_written_as_list
from ..reports.cover import Cover
from ..transform.tally import Tally
from .list_job import ListJob
from .recipe import ground_check


def is_text_cloud(source: Path, output: Path) -> bool:
    """Written as CSV, an .xyz is a list like any other."""
    endings = {source.suffix.lower(), output.suffix.lower()}
    is_csv = output.suffix.lower() == ".csv"
    return bool(endings & set(TEXT_CLOUDS)) and endings <= set(TEXTS) and not is_csv


def _layout(source: Path, output: Path, options: Options) -> str:
    keeps_it = is_text_cloud(source, output) or not is_written_as_list(output)
    return options.layout or ("same" if keeps_it else "all")


def transform_list(
    source: Path,
    output: Path,
    aside: Path | None,
    options: Options,
    delivery: Delivery,
    feedback: Feedback,
) -> Tally:
    feedback = witness = Witness(feedback)
    is_cloud = is_text_cloud(source, output)
    draft, page = (
        delivery.draft(output),
        delivery.draft(Path(options.report)) if options.report else None,
    )
    converter, _ = ListJob(
        source=source,
        options=options,
        layout=_layout(source, output, options),
        with_protocol=page is not None,
        is_cloud=is_cloud,
        aside=aside if is_cloud else None,
    ).run(draft, delivery, feedback)
    if check := ground_check(options, converter.transformer, delivery):
        check.of_points(converter.tally.sample.points(), feedback)
    if page:
        inputs = [source.absolute()]
        cover = Cover(
            options.project, options.gz, options.author, inputs, witness.warnings, output.name
        )
        converter.protocol.write(page, cover, converter.facts)
    return converter.tally
