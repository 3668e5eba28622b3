"""Runs one of our algorithms as a task, for a button."""

from __future__ import annotations

from typing import Any, NamedTuple

from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
)
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...base.language import tr


class TaskOutcome(NamedTuple):
    error: str  # empty after success
    results: dict[str, Any]
    warnings: list[str]
    context: QgsProcessingContext  # it holds the temporary layers


class _Messages(QgsProcessingFeedback):
    def __init__(self) -> None:
        super().__init__()
        self.error = ""
        self.warnings: list[str] = []

    def reportError(self, error: str, fatalError: bool = False) -> None:
        self.error = error

    def pushWarning(self, warning: str) -> None:
        self.warnings.append(warning)


class Background(QObject):
    progressed = pyqtSignal(float)  # in percent
    finished = pyqtSignal(object)  # a TaskOutcome

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._task: QgsProcessingAlgRunnerTask | None = None

    @property
    def is_running(self) -> bool:
        return self._task is not None

    def start(self, name: str, parameters: dict[str, Any]) -> None:
        algorithm = QgsApplication.processingRegistry().algorithmById(f"hoehengrid:{name}")
        self._messages, self._context = _Messages(), QgsProcessingContext()
        self._context.setProject(QgsProject.instance())
        task = QgsProcessingAlgRunnerTask(algorithm, parameters, self._context, self._messages)
        task.needs = self._context, self._messages  # they must live as long as the task
        task.progressChanged.connect(self.progressed)
        task.executed.connect(self._done)
        self._task = task
        QgsApplication.taskManager().addTask(task)

    def cancel(self) -> None:
        """It still finishes, with an error."""
        if self._task is not None:
            self._task.cancel()

    def abandon(self) -> None:
        if self._task is not None:
            task, self._task = self._task, None
            task.executed.disconnect(self._done)
            task.cancel()
            task.waitForFinished()

    def _done(self, successful: bool, results: dict[str, Any]) -> None:
        self._task = None
        error = "" if successful else self._messages.error or tr("Cancelled.")
        self.finished.emit(TaskOutcome(error, results, self._messages.warnings, self._context))
