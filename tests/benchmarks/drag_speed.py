"""One step of a drag, from the mouse event to the end of the repaint, in a 1366×768 window.

    python -m tests.benchmarks.drag_speed [SIZE...]

Each step moves an early activity, or its end, by another period, which pushes much of the plan.
Up to about 600 activities the step includes the simulation; beyond, the figures follow it.
"""

import statistics
import sys
import tempfile
import time

from PySide6.QtCore import QPointF, QSettings, QStandardPaths
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from robust_core import Plan, allocate, make_baseline
from steadyplan.gui.shell.main_window import MainWindow
from tests.gui.driving import bar, edge, hold
from tests.support.projects import benchmark_like

FRAME = 1000 / 60
PERIODS = [*range(2, 13), *range(11, 0, -1)] * 2


def wait_for_jobs(window):
    while window.bench.jobs.running:
        time.sleep(0.001)
        QApplication.processEvents()


def steps(window, grip):
    """For each step, the milliseconds to the repaint and to the current figures."""
    view, plan = window.tabs.page("plan"), window.document.plan
    gantt, arrays = view.gantt, plan.project.arrays
    place = max(range(8), key=lambda row: (arrays.durations[row], arrays.demands[row].sum()))
    id = plan.project.activities[place].id
    view.axis.show(0, min(view.axis.span, 150))
    point = bar(window, id).center() if grip == "bar" else edge(window, id)
    release = hold(window, point, 1)
    for periods in PERIODS:
        wait_for_jobs(window)
        shown, began = window.document.shown, time.perf_counter()
        QTest.mouseMove(gantt, (point + QPointF(periods * gantt.scale, 0)).toPoint())
        QApplication.processEvents()
        painted = time.perf_counter()
        wait_for_jobs(window)
        assert window.document.shown is not shown and window.bench.meter.is_current
        assert window.document.shown.allocation is not None
        yield 1000 * (painted - began), 1000 * (time.perf_counter() - began)
    gantt.cancel()
    release()


def planned(size):
    from robust_core.editing.edits import reorder

    plan = allocate(make_baseline(Plan(benchmark_like(1, size)), "ciw"), "mabo")
    return reorder(plan, plan.schedule.start_array.argsort(kind="stable").tolist())


def main(sizes):
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    window.bench.engine.warm_up()
    print(f"{'activities':>10} {'grip':>5} {'profile':>7} {'median ms':>9} {'p90 ms':>7}", end=" ")
    print(f"{'frames':>6} {'with figures':>12}")
    medians = {}
    for size in sizes:
        window.document.open(planned(size))
        wait_for_jobs(window)
        for grip, profile in (("bar", 0), ("edge", 0), ("bar", 1)):
            button = window.tabs.page("plan").profile_buttons[profile]
            button.click()
            painted, figured = zip(*steps(window, grip), strict=True)
            median, p90 = statistics.median(painted), statistics.quantiles(painted, n=10)[-1]
            medians.setdefault(size, statistics.median(figured))
            print(f"{size:>10,} {grip:>5} {button.text():>7} {median:>9.1f} {p90:>7.1f}", end=" ")
            print(f"{median / FRAME:>6.2f} {statistics.median(figured):>12.1f}")
    for size in sizes:
        if 10 * size in medians:
            ratio = medians[10 * size] / medians[size]
            print(f"{10 * size:,} activities cost {ratio:.1f} times {size:,}, figures included")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        QStandardPaths.setTestModeEnabled(True)
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        application = QApplication([])
        main([int(size) for size in sys.argv[1:]] or [120, 300, 1200, 3000])
