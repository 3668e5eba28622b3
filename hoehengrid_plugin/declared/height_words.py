"""What the words in a name or a label say about heights, in German and English."""

from __future__ import annotations

import math
import re
import unicodedata
from typing import NamedTuple

from ..base.language import tr
from ..geodesy.heights import ELLIPSOIDAL, SYSTEMS
from ..geodesy.units import UNITS
from .clues import ELLIPSOID, GNSS, LFP, NIV, OTHER, SEA_LEVEL, WORLD_GEOID, Clue

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss"})
_WORD_BREAK = re.compile(r"(?<=[a-zäöüß])(?=[A-ZÄÖÜ])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=\D)(?=\d)")
_HEIGHT = r"h|hoe?hen?|height|alt|altitude|elev|elevation"  # it may be written without a gap

_ELLIPSOID = r"ell|ell?ips?\w*|hae"
_SEA_LEVEL = (
    r"see ?h(oe?h\w*)?|meer(es\w*)?|normal ?(hoe?h\w*|height|null)|adri\w*|triest\w*|nhn"
    r"|m? ?ue ?(a|m|d ?m|nn|nhn)|m u a|m? ?a ?m? ?s ?l|m ?s ?l|(mean ?)?sea ?level"
    rf"|orthom\w*|ortho? ?({_HEIGHT})|({_HEIGHT}) ?ortho?|landes ?hoe?h\w*"
    r"|(above|ueber)( the| dem)? geoid|h (norm|dyn)"
)
_ELSEWHERE = r"egm ?((19)?84|2020)|navd|dhhn|evrf ?(20)?19|lhn ?95|ln ?02"
_GRS80 = r"wgs|etrs|etrf|grs"
_PERHAPS_SEA_LEVEL = r"nn|geoid\w*|ortho?|mgi"
_ABOVE_GROUND = r"agl|(above|ueber) (ground|grund|gelaende|boden|take ?off|start\w*)|rel(ativ\w*)?"
_DENIAL = r"ohne|nicht|keine?|no|not|non|without"
_LEVELS = {"h niv": NIV, "h lfp": LFP}
# Outside brackets, `Fuß`, `foot` and `DM` are more likely a wall's foot or a model than a unit.
_BARE_UNITS = ("m", "cm", "mm", "ft", "feet", "usft", "ftus")


class Said(NamedTuple):
    kind: str = ""
    certain: bool = True


def words_of(text: str) -> str:
    """In small letters, with one space between words.

    >>> words_of("Höhe_üA [m]"), words_of("AltitudeEGM96")
    ('hoehe ue a m', 'altitude egm 96')
    """
    broken = _WORD_BREAK.sub(" ", unicodedata.normalize("NFC", text[:300]))
    return " ".join(re.findall("[a-z0-9]+", broken.lower().translate(_UMLAUTS)))


def _has(pattern: str, words: str) -> bool:
    return bool(re.search(rf"\b({_HEIGHT})?({pattern})({_HEIGHT})?\b", words))


def kind_in(text: str) -> Said:
    """Nothing for words that contradict each other, or that are denied.

    >>> [kind_in(name).kind for name in ("Seehöhe", "ell. Höhe", "H_GHA", "Höhe", "Zelle")]
    ['sea_level', 'ellipsoid', 'gha', '', '']
    """
    words = words_of(text)
    named = [system for system in SYSTEMS.values() if _has(system.words, words)]
    ellipsoidal = _has(_ELLIPSOID, words) or any(it.ellipsoid_of for it in named)
    elsewhere = _has(_ELSEWHERE, words)
    world = _has("egm", words)
    sea_level = elsewhere or world or _has(_SEA_LEVEL, words) or any(it.epsg for it in named)
    if (ellipsoidal and sea_level) or re.search(rf"\b({_DENIAL}) \w", words):
        return Said()
    if elsewhere:
        return Said(OTHER)
    if len(named) == 1:
        return Said(named[0].key)
    if sea_level:
        return Said(WORLD_GEOID if world else SEA_LEVEL)
    if ellipsoidal:
        return Said(ELLIPSOIDAL.key if _has(_GRS80, words) else ELLIPSOID)
    for pattern, kind in ((_ABOVE_GROUND, OTHER), (_PERHAPS_SEA_LEVEL, SEA_LEVEL)):
        if _has(pattern, words):
            return Said(kind, certain=False)
    return Said()


def metres_per(unit: str) -> float:
    """Of a text that begins with a unit, and then at most says above what. Else NaN.

    >>> metres_per("m ü.A."), metres_per("ft"), metres_per("mGal")
    (1.0, 0.3048, nan)
    """
    words = words_of(unit).removeprefix("in ")
    for known in reversed(UNITS.values()):  # `ft US` before `ft`
        match = re.match(rf"({known.spellings})\b", words)
        if match and (match.end() == len(words) or kind_in(words).kind):
            return known.metres
    return 1.0 if kind_in(unit).kind else math.nan


def unit_in_name(name: str) -> float | None:
    """In brackets, or as the last word."""
    words = words_of(name).split()
    last = words[-1:] if len(words) > 1 and words[-1] in _BARE_UNITS else []
    if words[-2:] in (["ft", "us"], ["us", "ft"]):
        last = ["us ft"]
    # `h_2_cm` and `Höhe ±2 cm` speak of an accuracy.
    if len(words) > 2 and words[-2].isdecimal() and len(words[-2]) == 1:
        last = []
    for text in [*re.findall(r"[\[(](.*?)[\])]", name), *last]:
        names_a_unit = any(
            re.match(rf"(in )?({it.spellings})\b", words_of(text)) for it in UNITS.values()
        )
        if names_a_unit and not math.isnan(metres_per(text)):
            return metres_per(text)
    return None


def clues_of_name(name: str, reason: str = "") -> list[Clue]:
    """Of a column or a field. The reason is by default that it has this name."""
    reason = reason or tr("The column is named “{name}”.", name=name)
    clues = []
    words, said = words_of(name), kind_in(name)
    if said.kind:
        level = next((level for start, level in _LEVELS.items() if _has(start, words)), "")
        clues.append(Clue(reason, said.kind, said.certain, level))
    if _has("h gha", words):  # our own name for a result
        clues.append(Clue(reason, level=GNSS, certain=False))
    if (metres := unit_in_name(name)) is not None:
        clues.append(Clue(reason, metres_per_unit=metres))
    return clues
