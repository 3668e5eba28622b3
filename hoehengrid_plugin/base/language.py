"""Translation. It uses gettext, not Qt, so that the QGIS-free layers speak German too."""

from __future__ import annotations

import gettext
import re
from collections.abc import Sequence

from .about import ROOT
from .naming import PARAMETERS, Naming
from .naming import tr_later as tr_later

PARAMETER_MARK = re.compile(r"<([A-Z][A-Z_\d]+)>")

_catalog = gettext.NullTranslations()
_naming = Naming.KEYWORD


def set_language(locale: str) -> None:
    """Use the catalog for a locale such as `de_AT`; English if there is none."""
    global _catalog
    path = ROOT / "i18n" / f"{locale[:2].lower()}.mo"
    if path.is_file():
        with path.open("rb") as file:
            _catalog = gettext.GNUTranslations(file)
    else:
        _catalog = gettext.NullTranslations()


def language() -> str:
    return _catalog.info().get("language", "en")


def set_naming(style: Naming) -> None:
    global _naming
    _naming = style


def naming() -> Naming:
    return _naming


def tr(text: str, /, **values: object) -> str:
    """Translate `text`, and fill its <PARAMETERS> and its {placeholders}."""
    translated = _catalog.gettext(text)
    if "<" in translated:
        translated = PARAMETER_MARK.sub(lambda match: name_of(match[1]), translated)
    return translated.format(**values) if values else translated


def label_of(parameter: str) -> str:
    return tr(PARAMETERS[parameter].label)


def name_of(parameter: str) -> str:
    """As the user knows it."""
    if _naming == Naming.LABEL:
        return quoted(label_of(parameter))
    if _naming == Naming.KEYWORD:
        return PARAMETERS[parameter].keyword or parameter.lower()
    return (_naming == Naming.FLAG and PARAMETERS[parameter].flag) or parameter


def decimal_mark() -> str:
    return "," if language() == "de" else "."


def number(value: float, digits: int = 3, mark: str = "") -> str:
    """A number with `mark` or the language's decimal mark, and without a minus before zero."""
    return f"{round(value, digits) + 0.0:.{digits}f}".replace(".", mark or decimal_mark())


def quoted(text: str) -> str:
    return tr("“{text}”", text=text)


def listing(items: Sequence[str], limit: int = 20, total: int = 0) -> str:
    """Items joined by commas, and cut off. They may be the first of a `total`."""
    shown, more = ", ".join(items[:limit]), max(len(items), total) - len(items[:limit])
    return tr("{items} and {count} more", items=shown, count=more) if more else shown
