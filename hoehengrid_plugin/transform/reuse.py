"""Transformers and Samplers for callers that ask for one point at a time."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar

from ..grids.folders import own_folders
from .sampler import Sampler
from .transformer import Transformer

T = TypeVar("T")
_SECONDS = 2


def briefly_cached(make: Callable[..., T]) -> Callable[..., T]:
    """Keep results for a moment only, so that files that change on disk are noticed."""

    @lru_cache(maxsize=64)
    def cached(_moment: float, _folders: tuple[Any, ...], *given: Any, **named: Any) -> T:
        return make(*given, **named)

    def ask(*given: Any, **named: Any) -> T:
        return cached(time.monotonic() // _SECONDS, tuple(own_folders()), *given, **named)

    return ask


transformer_for = briefly_cached(Transformer)
sampler_for = briefly_cached(Sampler)
