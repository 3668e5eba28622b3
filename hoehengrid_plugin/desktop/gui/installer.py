"""A button that downloads the grids in the background."""

from __future__ import annotations

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QPushButton

from ...base.language import tr
from .. import datum_shift
from .background import Background, TaskOutcome


class InstallButton(QPushButton):
    finished = pyqtSignal(str)  # what went wrong, if anything

    def __init__(self) -> None:
        super().__init__(tr("Install grids"))
        self._background = Background(self)
        self._background.progressed.connect(self._show_progress)
        self._background.finished.connect(self._done)
        self.clicked.connect(self._start)

    def cancel(self) -> None:
        self._background.abandon()

    def _start(self) -> None:
        self.setEnabled(False)
        self._background.start("installgrids", {"INCLUDE_2021": datum_shift.lacks_the_preferred()})

    def _show_progress(self, percent: float) -> None:
        self.setText(f"{tr('Install grids')} … {percent:.0f} %")

    def _done(self, outcome: TaskOutcome) -> None:
        self.setText(tr("Install grids"))
        self.setEnabled(True)
        self.finished.emit(outcome.error)
