"""What is known of an option: enough to make a parameter, a flag and a keyword of it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Protocol, TypeVar, Union, cast

Default = TypeVar("Default")


class ValueKind(Enum):
    CHOICE = auto()
    SWITCH = auto()
    TEXT = auto()
    CRS = auto()
    YEAR = auto()
    BAND = auto()
    FILE = auto()
    RASTER = auto()
    NEW_FILE = auto()


class _Titled(Protocol):
    @property
    def title(self) -> str: ...


Choices = Mapping[str, Union[str, _Titled]]  # by key; their order is saved in people's models


@dataclass(frozen=True)
class Option:
    """Its texts are not yet translated."""

    id: str  # in Processing
    flag: str
    kind: ValueKind
    label: str
    tooltip: str
    remark: str = ""  # only for the command and for Python
    choices: Choices = field(default_factory=dict)
    files: str = ""  # the filter of a dialog
    other_id: str = ""  # which it has in some algorithms
    advanced: bool = True
    optional: bool = True  # one that joins a released algorithm must be, or saved models break
    shared: bool = False  # every algorithm that converts has it
    binds_tiles: bool = True  # a folder of tiles is resumed only with the same value

    @property
    def ids(self) -> tuple[str, ...]:
        return (self.id, self.other_id) if self.other_id else (self.id,)

    def titles(self) -> list[str]:
        return [it if isinstance(it, str) else it.title for it in self.choices.values()]

    def number_of(self, key: object) -> int:
        """Of a choice, in Processing. There an empty key is the first, as it has no other."""
        return list(self.choices).index(str(key)) if key else 0


def defined(default: Default, option: Option) -> Default:
    """A field of `Options`."""
    return cast(Default, field(default=default, metadata={"option": option}))
