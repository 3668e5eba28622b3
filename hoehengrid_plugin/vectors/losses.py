"""What a format cannot hold of a layer. A writer says what it writes, and this warns."""

from __future__ import annotations

import codecs
from collections.abc import Iterable, Sequence
from contextlib import suppress

from ..base.feedback import Feedback
from ..base.language import listing, tr
from .formats import VectorFormat

_DRAWING_FIELDS = ("layer", "paperspace", "subclasses", "linetype", "entityhandle", "text")


class Losses:
    def __init__(self, form: VectorFormat, feedback: Feedback, encoding: str = "") -> None:
        self._form, self._feedback = form, feedback
        self.encoding = _narrow(encoding) if form.any_encoding else ""
        self._garbled_fields: dict[str, None] = {}
        self._cut_fields: dict[str, None] = {}
        self.without_geometry = 0  # the features that a drawing leaves out
        self.new_ids = 0

    def note_geometries(self, has_z: bool, has_arcs: bool, in_mgi: bool) -> None:
        form, warn = self._form, self._feedback.warn
        if has_arcs and not form.curves:
            warn(tr("This format has no arcs, so they become short straight lines."))
        if has_z and not form.z:
            warn(tr("This format has no Z values. To keep them, choose GeoPackage."))
        if in_mgi and form.wgs84:
            warn(tr("This format is in WGS 84. GDAL's own step from MGI may be 1.5 m off."))

    def fields_of_a_drawing(self, names: Sequence[str]) -> list[int]:
        """Those that it keeps."""
        kept = [index for index, name in enumerate(names) if name.lower() in _DRAWING_FIELDS]
        # QGIS shows the key of a GeoPackage as a field.
        if lost := [name for name in names if name.lower() not in (*_DRAWING_FIELDS, "fid")]:
            self._feedback.warn(tr("A drawing lacks these fields: {names}", names=listing(lost)))
        return kept

    def note_texts(self, name: str, values: Iterable[object]) -> None:
        """Of a field. They are looked at only if the format has a limit."""
        longest = self._form.longest_text
        texts = [it for it in values if isinstance(it, str)] if longest or self.encoding else []
        if self.encoding and not _can_encode("".join(texts), self.encoding):
            self._garbled_fields[name] = None
        if longest and any(len(it.encode(errors="replace")) > longest for it in texts):
            self._cut_fields[name] = None

    def log(self) -> None:
        if self.new_ids:
            text = tr("Features whose id was taken or missing got a new one: {count}")
            self._feedback.info(text.format(count=self.new_ids))
        if self.without_geometry:
            text = tr("Left out of the drawing, for want of a geometry: {count}")
            self._feedback.warn(text.format(count=self.without_geometry))
        if self._cut_fields:
            text = tr("This format cuts long texts short in: {names}. GeoPackage keeps them.")
            self._feedback.warn(text.format(names=listing(list(self._cut_fields))))
        if self._garbled_fields:
            text = tr("The encoding {encoding} lacks letters that occur in: {names}. Choose UTF-8.")
            names = listing(list(self._garbled_fields))
            self._feedback.warn(text.format(encoding=self.encoding, names=names))


def _narrow(encoding: str) -> str:
    """Empty if it holds all of Unicode, or Python does not know it."""
    with suppress(LookupError):
        return "" if codecs.lookup(encoding).name.startswith("utf") else encoding
    return ""


def _can_encode(text: str, encoding: str) -> bool:
    return text.encode(encoding, "replace").decode(encoding) == text
