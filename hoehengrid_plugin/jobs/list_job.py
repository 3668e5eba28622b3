"""From one list to another. A long text streams; all else is read whole."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ..base.errors import HoehengridError
from ..base.feedback import Feedback, Recording
from ..base.writing.atomic import Delivery
from ..base.writing.draft import Draft
from ..options.table import Options
from ..points.endings import TEXTS
from ..points.formats import read_listing, write_points, writer_for
from ..points.reading import points_of
from ..points.streaming.source import LongList
from ..points.streaming.writer import UnevenError
from ..tables import limits
from ..transform.result import OUTSIDE
from .list_conversion import ConvertedBatch, ListConverter
from .list_stream import ListStream

_SHORT = 1_000_000  # bytes


class Finished(NamedTuple):
    converter: ListConverter
    whole: ConvertedBatch | None  # unless the list was streamed


@dataclass(frozen=True)
class ListJob:
    source: Path
    options: Options
    layout: str
    with_protocol: bool = False
    keeps_the_points: bool = False  # for a layer
    is_cloud: bool = False  # then a point outside stops the job, unless it can be set aside
    aside: Path | None = None

    def run(self, draft: Draft, delivery: Delivery, feedback: Feedback) -> Finished:
        delivery.protect([self.source])
        writer_for(draft.target, self.layout)
        size = self.source.stat().st_size if self.source.is_file() else 0
        wants_text = draft.target.suffix.lower() in TEXTS and not self.keeps_the_points
        if wants_text and (size > _SHORT or self.is_cloud):
            fits = size <= limits.MAX_BYTES
            try:
                if source := self._sampled(feedback, can_be_read_whole=fits):
                    return self._streamed(source, draft, delivery, feedback)
            except UnevenError:
                if not fits:
                    raise
        return self._whole(draft, delivery, feedback)

    def _sampled(self, feedback: Feedback, can_be_read_whole: bool) -> LongList | None:
        """A sample may be refused where the whole file is not, and has other line numbers."""
        log = Recording()
        try:
            source = LongList.of(self.source, self.options, log)
        except HoehengridError:
            if can_be_read_whole:
                return None
            raise
        log.replay(feedback)
        return source

    def _streamed(
        self, source: LongList, draft: Draft, delivery: Delivery, feedback: Feedback
    ) -> Finished:
        converter = ListConverter(source.sample, self.options, feedback)
        delivery.protect(converter.transformer.files())
        stream = ListStream(source, converter, self.layout, self.with_protocol, feedback)
        aside = delivery.draft(self.aside) if self.aside else None
        stream.write(draft, aside, stop_outside=self.is_cloud and not aside)
        return Finished(converter, None)

    def _whole(self, draft: Draft, delivery: Delivery, feedback: Feedback) -> Finished:
        listing = read_listing(self.source, feedback)
        delivery.protect(listing.also_read)
        points = points_of(listing, self.options, feedback)
        converter = ListConverter(points, self.options, feedback)
        delivery.protect(converter.transformer.files())
        batch = converter.convert(points)
        converter.count(batch, self.with_protocol)
        converter.finish(feedback)
        if self.is_cloud and not self.aside and converter.tally.counts[OUTSIDE]:
            raise converter.tally.stopped_by_outside()
        write_points(draft, batch.converted, self.layout, feedback)
        return Finished(converter, batch)
