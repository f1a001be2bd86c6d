"""Python's garbage collection, kept on the UI thread and out of drags.

Left alone it runs on whichever thread allocates. On a job's thread it could destroy a Qt object,
which crashes, and in the middle of a drag it drops frames.
"""

import gc

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication

_INTERVAL = 500
_MOST_HELD = 1_000_000
"""New objects beyond which even a drag waits for a collection."""


class Collector(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._timer = QTimer(self, interval=_INTERVAL)
        self._timer.timeout.connect(self._collect)
        self._timer.start()
        gc.disable()

    def close(self) -> None:
        self._timer.stop()
        gc.enable()

    def _collect(self) -> None:
        counts, limits = gc.get_count(), gc.get_threshold()
        is_dragging = QGuiApplication.mouseButtons() != Qt.MouseButton.NoButton
        if counts[0] > (_MOST_HELD if is_dragging else limits[0]):
            gc.collect(max(age for age in range(3) if counts[age] > limits[age]))
