"""A first run, with an empty kernel cache, against a later one: in the terminal and in the window.

python -m tests.benchmarks.first_run [FILE]
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time

from steadyplan.samples import SAMPLES

WARM_RUNS = 3
WINDOW = """
import sys, time
from pathlib import Path
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from steadyplan.gui.application import run
from steadyplan.gui.shell.main_window import MainWindow

def allocate(plan, options):
    from robust_core import planning
    return planning.allocate(plan, None, options)

def tick():
    ticks.append(time.perf_counter())
    window = next(w for w in application.topLevelWidgets() if isinstance(w, MainWindow))
    plan = window.document.plan
    if plan is None or window.bench.jobs.visible or window.bench.engine.is_loading:
        return
    if not asked:
        asked.append(ticks[-1])
        window.bench.run("Allocate", allocate)
    elif plan.allocation is not None and len(asked) == 1:
        asked.append(ticks[-1])
    elif plan.allocation is not None and not window.bench.jobs.running:
        stall = max(b - a for a, b in zip(ticks, ticks[1:]))
        print(asked[0] - ticks[0], asked[1] - ticks[0], stall, flush=True)
        window.bench.engine.close()
        application.exit()

application, ticks, asked = QApplication([]), [], []
timer = QTimer(interval=5, timeout=tick)
QTimer.singleShot(0, timer.start)
run(Path(sys.argv[1]))
"""


def run(arguments, home):
    names = "NUMBA_CACHE_DIR", "XDG_CONFIG_HOME", "XDG_DATA_HOME"
    environment = os.environ | dict.fromkeys(names, home)
    began = time.perf_counter()
    done = subprocess.run(
        [sys.executable, *arguments], env=environment, capture_output=True, text=True, check=True
    )
    return time.perf_counter() - began, done.stdout


def terminal(file):
    command = ["-m", "steadyplan", "plan", file, "--list"]
    with tempfile.TemporaryDirectory() as home:
        (cold, first), *later = (run(command, home) for _ in range(1 + WARM_RUNS))
    warm = statistics.median(seconds for seconds, _ in later)
    same = "the same" if all(output == first for _, output in later) else "ANOTHER"
    print(f"plan: first {cold:.1f} s, later {warm:.2f} s, ratio {cold / warm:.1f}, {same} result")


def window(file):
    with tempfile.TemporaryDirectory() as home:
        for name in ("first", "later"):
            with tempfile.TemporaryDirectory() as settings:
                script = f"import os; os.environ['NUMBA_CACHE_DIR'] = {home!r}\n{WINDOW}"
                ready, allocated, stall = map(float, run(["-c", script, file], settings)[1].split())
            print(f"window, {name}: editable after {ready:.1f} s,", end=" ")
            print(f"allocated after {allocated:.1f} s, longest stall {1000 * stall:.0f} ms")


if __name__ == "__main__":
    subject = sys.argv[1] if sys.argv[1:] else str(SAMPLES["footbridge"].path)
    terminal(subject)
    window(subject)
