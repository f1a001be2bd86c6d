"""Start the application."""

import os
import signal
import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from steadyplan.gui.shell.main_window import MainWindow
from steadyplan.gui.widgets.theme import application_icon

_PATIENCE = 2.0
"""Seconds that a closing application gives its jobs to stop."""


class FileRequests(QObject):
    """macOS passes a double-clicked file as an event to the application, not as an argument."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._files = window.files

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self._files.open(Path(event.file()))
        return isinstance(event, QFileOpenEvent)


def run(path: Path | None) -> int:
    """Show the window, on `path` if there is one, until it is closed."""
    application = QApplication.instance() or QApplication(sys.argv[:1])
    QApplication.setOrganizationName("Steadyplan")
    QApplication.setApplicationName("Steadyplan")
    QApplication.setDesktopFileName("steadyplan")
    QApplication.setWindowIcon(application_icon())
    window = MainWindow()

    def report(_: type, error: BaseException, __: TracebackType | None) -> None:
        traceback.print_exception(error)
        if isinstance(error, Exception):
            window.bench.complain(error)

    def begin() -> None:
        if path is not None:
            window.files.open(path)
        window.bench.engine.warm_up()

    if sys.platform == "darwin":
        application.installEventFilter(FileRequests(window))
    sys.excepthook = report
    # Python's handler would wait for the next event. Unsaved work is recovered at the next start.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window.show()
    application.processEvents()
    QTimer.singleShot(0, window, begin)
    status = application.exec()
    if not window.bench.jobs.join(_PATIENCE):
        # The compiler cannot be interrupted, and would crash if Python shut down beneath it.
        os._exit(status)
    return status
