"""What a job used and did, for the log, the metadata and the reports."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from .about import version
from .feedback import Feedback


@dataclass(frozen=True)
class Fact:
    """A subclass is only for a fact that someone picks by its type."""

    text: str  # in the user's language
    alarming: bool = False

    def sentence(self) -> str:
        """For scripts, which get facts from `Transformer.facts`."""
        return self.text


def program() -> Fact:
    """It ends the record of each transformation in a file's history."""
    return Fact(f"Höhen-Grid (hoehengrid) {version()}")


def sentences(facts: Iterable[Fact]) -> list[str]:
    return [fact.text for fact in facts]


def log_facts(facts: Iterable[Fact], feedback: Feedback) -> None:
    for fact in facts:
        say = feedback.warn if fact.alarming else feedback.info
        say(fact.text)
