"""Our grids from conda-forge's package `proj-data`, for machines that cannot reach PROJ's CDN."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import checkout  # noqa: F401

from hoehengrid.hoehengrid_plugin.base.errors import HoehengridError
from hoehengrid.hoehengrid_plugin.geodesy.catalog import ALL_GRIDS
from hoehengrid.hoehengrid_plugin.grids.install import is_published_copy

CLIENTS = ("micromamba", "mamba", "conda")
_SETTINGS = (".condarc", ".mambarc", ".netrc")  # with the user's proxy or mirror


def take_from_conda(folder: Path) -> None:
    """All that have their published checksums. Nothing else of the package stays."""
    client = next(filter(None, map(shutil.which, CLIENTS)), None)
    if client is None:
        raise HoehengridError("With micromamba, mamba or conda, they would come from conda-forge.")
    kept = sum(kind.file_size for kind in ALL_GRIDS) / 1e6
    print(
        f"Taking the grids from conda-forge's proj-data. The download is 790 MB and needs 1.7 GB "
        f"for a while; {kept:.0f} MB stay in {folder}. Ctrl-C stops it.",
        file=sys.stderr,
        flush=True,
    )
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        _download(client, Path(scratch))
        for kind in ALL_GRIDS:
            copies = Path(scratch).rglob(kind.file_name)
            if copy := next((it for it in copies if is_published_copy(kind, it)), None):
                os.replace(copy, folder / kind.file_name)


def _download(client: str, scratch: Path) -> None:
    """With a home and a package cache of its own, since a client lists and keeps all it makes."""
    for name in _SETTINGS:
        if (Path.home() / name).is_file():
            shutil.copy(Path.home() / name, scratch)
    own = {"HOME": scratch, "XDG_CACHE_HOME": scratch / "cache"}
    own |= {"CONDA_PKGS_DIRS": scratch / "packages", "MAMBA_ROOT_PREFIX": scratch / "root"}
    command = [client, "create", "--yes", "--quiet", "--download-only", "--no-deps"]
    command += ["--prefix", str(scratch / "environment")]
    command += ["--override-channels", "-c", "conda-forge", "proj-data"]
    environment = os.environ | {name: str(path) for name, path in own.items()}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode:
        reason = (done.stderr or done.stdout).strip()[-500:]
        raise HoehengridError(f"{Path(client).name} could not get proj-data: {reason}")
