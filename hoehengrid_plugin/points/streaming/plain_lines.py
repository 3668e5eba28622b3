"""The lines of each layout for a chunk of plain lines: the same bytes as the other writers give."""

from __future__ import annotations

import numpy as np

from ...geodesy.arrays import Codes, Flags
from ...tables import byte_lines
from ...tables.byte_cells import ByteCells
from ...tables.encoding import decode
from ...tables.separator import SPACES
from ..converted import MILLIMETRES, Converted
from ..writers.replacements import has_placeholder, metre_digits, moves
from .source import LongList

Pieces = list[Codes]
_END = b"\r\n"  # as Python's csv ends a row


def plain_lines(source: LongList, cells: ByteCells, points: Converted, layout: str) -> bytes | None:
    """None if a cell would need quotes or the like."""
    count = len(points.x)
    if layout == "same":
        pieces = _same(source, cells, points)
        return None if pieces is None else byte_lines.joined(pieces, count, points.placed)
    separator = b";" if layout in ("survey", "all") else b","
    if layout == "all":
        own: list[int | None] = [source.place(it) for it in range(len(source.form.places))]
    else:
        own = [source.place(it) for it in (source.columns.name, source.columns.code)]
    texts = [np.zeros((1, 1), np.uint8) if at is None else cells.cell(at) for at in own]
    for at, text in zip(own, texts):
        if at is not None and _needs_care(cells, at, text, separator):
            return None
    if layout == "all":
        if _has_more_than(cells, own):
            return None
        columns, kept = texts + _results(points), None
    elif own[0] is None or texts[0][:, 0].all():
        columns, kept = _for_cad(points, texts, layout, numbered=own[0] is None), points.placed
    else:
        return None
    spaced = [piece for column in columns for piece in (column, separator)]
    lines = byte_lines.joined([*spaced[:-1], _END], count, kept)
    return lines if lines.isascii() else (decode(lines) or "").encode()


def _needs_care(cells: ByteCells, at: int, text: Codes, separator: bytes) -> bool:
    """It holds the separator, or a spreadsheet would take it for a formula."""
    first = text[:, 0]
    signed = np.flatnonzero(first == ord("-"))
    is_formula = np.isin(first, list(b"=+@'")).any()
    if signed.size and cells.numbers(at, signed) is None:
        return True
    return bool(is_formula or (text == separator[0]).any())


def _has_more_than(cells: ByteCells, places: list[int | None]) -> bool:
    others = [at for at in range(cells.starts.shape[1]) if at not in places]
    return bool((cells.ends[:, others] > cells.starts[:, others]).any())


def _results(points: Converted) -> Pieces:
    mark = points.source.decimal_mark
    position = (points.x, points.y) if points.with_position else ()
    pieces = [byte_lines.numbers(it, points.position_digits + 1, mark) for it in position]
    heights = (points.heights, points.delta)
    pieces += [byte_lines.numbers(it, MILLIMETRES + 1, mark) for it in heights if it is not None]
    status = (
        np.array([b"ok"]) if np.isfinite(points.heights).all() else np.asarray(points.status, "S")
    )
    return [*pieces, status.view(np.uint8).reshape(len(status), -1)]


def _for_cad(points: Converted, texts: Pieces, layout: str, numbered: bool) -> Pieces:
    name, code = texts
    if numbered:
        name = byte_lines.numbers(np.arange(len(points.x), dtype=float) + points.first_number, 0)
    mark = points.source.decimal_mark if layout == "survey" else "."
    axes = (points.y, points.x) if layout == "pnezd" else (points.x, points.y)
    position = [byte_lines.numbers(it, points.position_digits, mark) for it in axes]
    return [name, *position, byte_lines.numbers(points.heights, MILLIMETRES, mark), code]


def _same(source: LongList, cells: ByteCells, points: Converted) -> Pieces | None:
    """Between the new numbers, each line as it was."""
    sources, mark = source.sample.table_sources(), points.source.decimal_mark
    if mark == source.form.separator:
        return None
    digits = points.position_digits if points.crs.geographic else metre_digits(sources)
    height = source.form.places[sources.height_column]
    new = {height: byte_lines.numbers(points.heights, metre_digits(sources), mark)}
    if (stays := has_placeholder(points)).any():
        if points.system and points.system.zero:
            return None
        new[height] = np.hstack([new[height], cells.cell(height) * stays[:, None]])
    if moves(points, sources):
        for column, values in ((source.columns.east, points.x), (source.columns.north, points.y)):
            new[source.form.places[column or 0]] = byte_lines.numbers(values, digits, mark)

    pieces, done = [], cells.line_starts
    for at in sorted(new):
        start, end = cells.starts[:, at], cells.ends[:, at]
        gap_from = cells.ends[:, at - 1] if at else cells.line_starts
        if source.form.separator == SPACES and (start - gap_from > 1).any():
            aligned: Flags = start - gap_from > 1
            if (cells.between(gap_from, start) == ord("\t")).any():
                return None
            start = np.where(aligned, gap_from + 1, start)
            padding = (end - start - np.count_nonzero(new[at], axis=1)) * aligned
            pieces += [cells.between(done, start), byte_lines.spaces(padding)]
        else:
            pieces.append(cells.between(done, start))
        pieces.append(new[at])
        done = end
    return [*pieces, cells.between(done, cells.line_ends)]
