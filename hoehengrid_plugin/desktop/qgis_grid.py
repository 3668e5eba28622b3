"""On request, has QGIS itself use the GIS-Grid between MGI and ETRS89.

The file alone is not enough: without the edition that it prefers, PROJ falls back to seven
parameters, with a yellow bar. So our grid also becomes the user's default transformation.
"""

from __future__ import annotations

import shutil
from itertools import product
from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsDatumTransform,
    QgsProject,
    QgsProjUtils,
)

from ..base.errors import HoehengridError
from ..base.language import tr, tr_later
from ..geodesy.catalog import GIS_GRID, GIS_GRID_2021, SHIFT_GRIDS, GridKind
from . import datum_shift

WHY = tr_later(
    "QGIS then draws MGI layers where this plugin computes them, and no longer warns that it "
    "cannot use the preferred transformation."
)
_ON_MGI = (*range(31254, 31260), *range(31284, 31288), 4312)
_ON_ETRS89 = (4258, 4937, 25832, 25833, 3416)


def _crs(code: int) -> QgsCoordinateReferenceSystem:
    return QgsCoordinateReferenceSystem(f"EPSG:{code}")


def _defaults() -> QgsCoordinateTransformContext:
    context = QgsCoordinateTransformContext()
    context.readSettings()
    return context


def edition() -> GridKind:
    """That of the options, as far as it is installed."""
    is_2021 = datum_shift.preferred() != GIS_GRID.key and datum_shift.has_2021()
    return GIS_GRID_2021 if is_2021 else GIS_GRID


def is_wanted() -> bool:
    """Unless QGIS uses that edition already, or the user has chosen a transformation."""
    chosen = _defaults().calculateCoordinateOperation(_crs(_ON_MGI[0]), _crs(_ON_ETRS89[0]))
    if chosen:
        return _is_other_edition(chosen)
    name = GIS_GRID_2021.file_name
    has_2021 = any(Path(folder, name).exists() for folder in QgsProjUtils.searchPaths())
    return not (has_2021 and edition() == GIS_GRID_2021)


def install() -> list[str]:
    """For new projects and the open one. Gives the pairs of CRSs that go on with something else.

    A transformation that the user has chosen stays, unless it is the GIS-Grid's other edition.
    """
    name = _copy_grid(edition())
    defaults, of_project = _defaults(), QgsProject.instance().transformContext()
    others = []
    for pair in product(map(_crs, _ON_MGI), map(_crs, _ON_ETRS89)):
        operations = QgsDatumTransform.operations(*pair, includeSuperseded=True)
        ours = [it.proj for it in operations if [grid.shortName for grid in it.grids] == [name]]
        for context in (defaults, of_project) if ours else ():
            chosen = context.calculateCoordinateOperation(*pair)
            if not chosen or _is_other_edition(chosen):
                context.removeCoordinateOperation(*reversed(pair))
                context.addCoordinateOperation(*pair, ours[0])
        if name not in of_project.calculateCoordinateOperation(*pair):
            others.append(" – ".join(crs.authid() for crs in pair))
    defaults.writeSettings()
    QgsProject.instance().setTransformContext(of_project)
    return others


def _is_other_edition(operation: str) -> bool:
    return any(kind.file_name in operation for kind in SHIFT_GRIDS if kind != edition())


def _copy_grid(kind: GridKind) -> str:
    """Into the folder in which QGIS itself installs grids. Gives its name."""
    from ..base.writing.atomic import atomic_output
    from ..grids.store import find_grid

    file = find_grid(kind).file
    if file.sha256 != kind.sha256:
        raise HoehengridError(tr("QGIS needs PROJ's copy of the GIS-Grid. Run “Install grids”."))
    target = Path(QgsApplication.qgisSettingsDirPath(), "proj", kind.file_name)
    if not target.exists():
        with atomic_output(target) as partial:
            shutil.copyfile(file.path, partial)
    return kind.file_name
