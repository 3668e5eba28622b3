"""What a front end hands to a job, besides the data."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from ..base.feedback import Feedback
from ..base.writing.atomic import Delivery
from ..options.table import Options

if TYPE_CHECKING:
    from ..terrain.dem import Dem


class Reference(NamedTuple):
    """A terrain model to compare the result with."""

    open: Callable[[], Dem]
    asked_for: bool = True  # by this job; one from the plugin's options must not stop it


class Order(NamedTuple):
    options: Options
    delivery: Delivery
    feedback: Feedback
    reference: Reference | None = None  # if the front end knows more of it than its path
