"""A flag for each option of a conversion."""

from __future__ import annotations

import argparse
from typing import Any

from ..base.language import tr
from ..options.option import Option, ValueKind
from ..options.table import DEFAULTS, OPTIONS


def add_flags(parser: argparse.ArgumentParser) -> None:
    for keyword, option in OPTIONS.items():
        texts = [f"{tr(option.label)}.", tr(option.tooltip), option.remark and tr(option.remark)]
        parser.add_argument(
            option.flag,
            dest=keyword,
            default=getattr(DEFAULTS, keyword),
            help=" ".join(texts).replace("%", "%%"),
            **_value_of(option),
        )


def _value_of(option: Option) -> dict[str, Any]:
    """As argparse wants it described."""
    by_kind: dict[ValueKind, dict[str, Any]] = {
        ValueKind.CHOICE: {"choices": [key for key in option.choices if key]},
        ValueKind.SWITCH: {"action": "store_true"},
        ValueKind.TEXT: {"metavar": "TEXT"},
        ValueKind.CRS: {"metavar": "CRS"},
        ValueKind.YEAR: {"type": _year, "metavar": "YEAR"},
        ValueKind.BAND: {"type": positive, "metavar": "N"},
    }
    return by_kind.get(option.kind, {"metavar": "FILE"})


def _year(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise argparse.ArgumentTypeError(tr("give a decimal year, such as 2026.5")) from None


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(tr("give a whole number from 1"))
    return int(text)
