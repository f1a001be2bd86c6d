"""Collapsing, filtering, sorting and scrolling, each to the end of the repaint, at 1366×768.

    python -m tests.benchmarks.outline_speed [SIZE]

The plan has three levels of summaries, resources and a calendar. The aim is 100 ms at 5,000.
"""

import datetime
import statistics
import sys
import tempfile
import time
from dataclasses import replace

from PySide6.QtCore import QSettings, QStandardPaths
from PySide6.QtWidgets import QApplication

from robust_core import Calendar, Plan, allocate, make_baseline
from steadyplan.gui.shell.main_window import MainWindow
from steadyplan.gui.views.tables.column_choice import sort_of
from tests.benchmarks.drag_speed import wait_for_jobs
from tests.support.projects import benchmark_like

AIM = 100
REPEATS = 7


def outlined(size):
    project = benchmark_like(1, size)
    activities = [
        replace(
            a,
            name=f"Task {n * 7919 % size}",
            group=f"Area {n // 1000} / Floor {n // 100} / Room {n // 10}",
        )
        for n, a in enumerate(project.activities)
    ]
    calendar = Calendar(datetime.date(2027, 1, 4))
    project = replace(project, activities=activities, calendar=calendar, period="day")
    return allocate(make_baseline(Plan(project, scenarios=64), "ciw"), "artigues")


def cases(window):
    """Each is a step, and the step back."""
    view, document = window.tabs.page("plan"), window.document
    sift, bar = document.filter, view.gantt.scroll_bar
    resource = document.plan.project.resources[0].id
    yield "collapse to level 1", lambda: sift.collapse_to(1), lambda: sift.collapse_to(None)
    yield "collapse one", lambda: sift.set_collapsed(["Area 0"]), lambda: sift.set_collapsed([])
    for name, criteria in (
        ("text", {"text": "task 1"}),
        ("resource", {"resource": resource}),
        ("group", {"group": "Area 0"}),
        ("dates", {"window": (20, 60)}),
        ("critical", {"critical": "hand-offs"}),
    ):
        yield f"filter by {name}", lambda criteria=criteria: sift.ask(**criteria), sift.clear
    for key in ("name", "start", "float", "predecessors"):
        sort = sort_of(key, descending=True)
        yield f"sort by {key}", lambda sort=sort: sift.sort_by(sort), lambda: sift.sort_by(None)
    yield "scroll", lambda: bar.setValue(bar.maximum() // 2), lambda: bar.setValue(0)


def timed(step):
    """Milliseconds on the clock and of this thread's processor time."""
    began, used = time.perf_counter(), time.thread_time()
    step()
    QApplication.processEvents()
    return 1000 * (time.perf_counter() - began), 1000 * (time.thread_time() - used)


def main(size):
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    window.document.open(outlined(size))
    wait_for_jobs(window)
    print(f"{size:,} activities, {len(window.document.filter.rows()):,} rows; medians in ms")
    print(f"{'step':<22} {'there':>6} {'back':>6} {'processor':>9} {'of the aim':>10}")
    for name, there, back in cases(window):
        runs = [(*timed(there), *timed(back)) for _ in range(REPEATS)]
        out, out_used, home, home_used = map(statistics.median, zip(*runs, strict=True))
        used, share = max(out_used, home_used), max(out, home) / AIM
        print(f"{name:<22} {out:>6.1f} {home:>6.1f} {used:>9.1f} {share:>10.0%}")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        QStandardPaths.setTestModeEnabled(True)
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        application = QApplication([])
        main(int(sys.argv[1]) if sys.argv[1:] else 5000)
