"""QGIS's log, to which alone the providers of databases report some of their failures."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from qgis.core import Qgis
from qgis.PyQt.QtCore import Qt

from .compat import message_logged

_COMPLAINTS = (Qgis.MessageLevel.Warning, Qgis.MessageLevel.Critical)


@contextmanager
def logged_complaints() -> Iterator[list[str]]:
    """The warnings and errors of this thread, as they come."""
    texts: list[str] = []
    thread = threading.get_ident()

    def note(text: str, _tag: str, level: object, *_: object) -> None:
        if level in _COMPLAINTS and threading.get_ident() == thread:
            texts.append(text)

    message_logged().connect(note, Qt.ConnectionType.DirectConnection)
    try:
        yield texts
    finally:
        message_logged().disconnect(note)
