"""`python -m hoehengrid` is the `hoehengrid` command."""

from __future__ import annotations

import gc
import sys
from collections.abc import Sequence

from .hoehengrid_plugin.command import cli

_YOUNG_OBJECTS = 100_000  # between collections; Python's 700 cost a tenth of a short run


def main(arguments: Sequence[str] | None = None) -> int:
    """In a process of its own, which need not look for garbage as it ends."""
    gc.set_threshold(_YOUNG_OBJECTS)
    code = cli.main(arguments)
    gc.freeze()
    return code


if __name__ == "__main__":
    sys.exit(main())
