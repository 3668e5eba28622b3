"""Where QGIS's CRSs are made.

QGIS keeps each CRS in a cache, tied to the thread that first made it. When that thread ends, as a
task's does after half a minute, the CRS is empty for the rest of the session.
"""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

from qgis.PyQt.QtCore import QCoreApplication, QObject, Qt, QThread, pyqtSignal, pyqtSlot

T = TypeVar("T")
_PATIENCE_SECONDS, _PROJECT_PATIENCE_SECONDS = 2, 10


class _Courier(QObject):
    sent = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self.moveToThread(QCoreApplication.instance().thread())
        self.sent.connect(self._run, Qt.ConnectionType.QueuedConnection)

    @pyqtSlot(object)
    def _run(self, work: Callable[[], None]) -> None:
        work()


_couriers: list[_Courier] = []
_stand_in = ThreadPoolExecutor(1)  # its thread starts on first use, and lasts as long as QGIS


def is_main_thread() -> bool:
    application = QCoreApplication.instance()
    return application is None or QThread.currentThread() == application.thread()


def post_to_main_thread(work: Callable[[], None]) -> None:
    """Without waiting for it."""
    if is_main_thread():
        work()
        return
    if not _couriers:
        _couriers.append(_Courier())
    _couriers[0].sent.emit(work)


def on_main_thread(make: Callable[[], T]) -> T:
    """The result of `make`.

    A script may block the main thread until its task is done. Then a thread that never ends
    stands in, so `make` must not touch the project or a window.
    """
    result = _sent(make, _PATIENCE_SECONDS)
    return _stand_in.submit(make).result() if result.cancel() else result.result()


def on_main_thread_if_free(work: Callable[[], object]) -> None:
    """For what touches the project. It is left undone if the main thread stays blocked."""
    result = _sent(work, _PROJECT_PATIENCE_SECONDS)
    if not result.cancel():
        result.result()


def _sent(make: Callable[[], T], seconds: float) -> Future[T]:
    """It can be cancelled if the main thread has not begun with it in that time."""
    result: Future[T] = Future()

    def work() -> None:
        if result.set_running_or_notify_cancel():
            try:
                result.set_result(make())
            except Exception as error:
                result.set_exception(error)

    post_to_main_thread(work)
    wait([result], seconds)
    return result
