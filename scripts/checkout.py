"""Importing this makes the checkout the package `hoehengrid`, whatever its folder is called."""

import importlib.util
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"

if "hoehengrid" not in sys.modules:
    _spec = importlib.util.spec_from_file_location(
        "hoehengrid", ROOT / "__init__.py", submodule_search_locations=[str(ROOT)]
    )
    assert _spec and _spec.loader
    sys.modules["hoehengrid"] = importlib.util.module_from_spec(_spec)
    _spec.loader.exec_module(sys.modules["hoehengrid"])
