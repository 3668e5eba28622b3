"""Checks that imports run one way, and that the lower layers know nothing of QGIS."""

from __future__ import annotations

import ast
import importlib.util
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# A module may import its own rank and lower ones. What is not listed has the rank QGIS.
QGIS, PROVIDER = 5, 6
RANKS = {"about": 0, "errors": 0, "feedback": 0, "language": 0}
RANKS |= {"geodesy": 1, "formats": 2, "workflows": 3, "cli": 4}
OUTSIDE = {"osgeo": 2, "laspy": 2, "qgis": QGIS, "processing": QGIS}
NEVER = ("PyQt5", "PyQt6", "pyproj", "hoehengrid")


def rank(module: str) -> int:
    _, top, part, *_ = [*module.split("."), "", ""]
    return RANKS.get(part, QGIS) if top == "hoehengrid_plugin" else PROVIDER


def violations(root: Path) -> Iterator[str]:
    for path in [
        *root.glob("hoehengrid_plugin/**/*.py"),
        *root.glob("processing_provider/**/*.py"),
    ]:
        module = ".".join(["hoehengrid", *path.relative_to(root).with_suffix("").parts])
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                names = [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                prefix = "." * node.level + (f"{node.module}." if node.module else "")
                names = [prefix + alias.name for alias in node.names]
            else:
                continue
            for name in names:
                if name.startswith("."):
                    needed = rank(importlib.util.resolve_name(name, module.rpartition(".")[0]))
                else:
                    top = name.split(".")[0]
                    needed = PROVIDER + 1 if top in NEVER else OUTSIDE.get(top, 0)
                if needed > rank(module):
                    yield f"{path.relative_to(root)}:{node.lineno} must not import {name}"


if __name__ == "__main__":
    sys.exit("\n".join(violations(ROOT)) or 0)
