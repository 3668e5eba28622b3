"""An attribute of a layer as the text of a cell."""

from __future__ import annotations

import json


def cell_of(value: object) -> str:
    """As other programs read it, and never as Python spells it.

    >>> [cell_of(it) for it in (None, 2.0, True, b"AB", ["ä", 1], {"n": None})]
    ['', '2', 'true', '4142', '["ä", 1]', '{"n": null}']
    """
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bytes):
        return value.hex().upper()
    if isinstance(value, (bool, list, dict)):
        return json.dumps(value, ensure_ascii=False, default=cell_of)
    return "" if value is None else str(value).strip()
