"""The time from starting Python to the first painted window, against an empty pyqtgraph one.

python -m tests.benchmarks.startup
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time

ROUNDS = 7
LEAVE_ON_PAINT = """
import os
from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QApplication

class Watcher(QObject):
    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint:
            QTimer.singleShot(0, lambda: os._exit(0))
        return False

application, watcher = QApplication([]), Watcher()

def watch(show):
    def shown(window):
        window.installEventFilter(watcher)
        show(window)
    return shown
"""
SCRIPTS = {
    "empty": """
import pyqtgraph
from PySide6.QtWidgets import QMainWindow
window = QMainWindow()
window.setCentralWidget(pyqtgraph.PlotWidget())
window.centralWidget().viewport().installEventFilter(watcher)
window.show()
application.exec()
""",
    "steadyplan": """
from steadyplan.cli import main
from steadyplan.gui.shell.main_window import MainWindow
MainWindow.show = watch(MainWindow.show)
main()
""",
}


def seconds(script, home):
    environment = {**os.environ, "XDG_CONFIG_HOME": home, "XDG_DATA_HOME": home}
    began = time.perf_counter()
    command = [sys.executable, "-c", LEAVE_ON_PAINT + script]
    subprocess.run(command, check=True, env=environment, timeout=60)
    return time.perf_counter() - began


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        rounds = [[seconds(script, home) for script in SCRIPTS.values()] for _ in range(ROUNDS)]
    empty, ours = map(statistics.median, zip(*rounds, strict=True))
    print(f"empty window {empty:.2f} s, Steadyplan {ours:.2f} s, ratio {ours / empty:.2f}")
