import datetime
import os
import threading
import time

from PySide6.QtCore import QTimer

from robust_core import Activity, Calendar, Plan, Progress, Project, Schedule, set_due
from robust_core.editing import gauge
from robust_core.kernels import misses
from tests.gui.driving import cell, click, drag_bar, notice, press


def until_stopped(plan, options):
    """A search whose best answer is a later due date."""
    assert threading.current_thread() is not threading.main_thread()
    options.progress(Progress("Searching", 0.25, 12.0))
    while not options.stop():
        time.sleep(0.002)
    return set_due(plan, 99)


def test_stop_keeps_the_best_answer_so_far(bridge, settle, qtbot):
    bridge.bench.run("Search", until_stopped)
    qtbot.waitUntil(lambda: bridge.status.activity.text() == "Search: Searching, best 12.0")
    assert bridge.status.progress.value() == 250
    click(bridge.status.stop)
    settle(bridge)
    assert bridge.document.plan.schedule.due == 99
    assert not bridge.status.stop.isVisible()


def test_editing_while_a_job_runs_drops_its_answer(bridge, settle):
    bridge.bench.run("Search", until_stopped)
    drag_bar(bridge, "W2", 2)
    edited = bridge.document.plan
    settle(bridge)
    assert bridge.document.plan is edited and bridge.document.undo_stack.count() == 1
    assert "dropped" in bridge.status.currentMessage()


def test_closing_while_a_job_runs_stops_it_and_changes_nothing(bridge, qtbot):
    plan = bridge.document.plan
    bridge.bench.run("Search", until_stopped)
    assert bridge.close() and bridge.bench.jobs.join(10)
    qtbot.wait(10)
    assert bridge.document.plan is plan


def test_a_fault_in_a_job_is_a_message(bridge, settle):
    bridge.bench.run("Search", lambda plan, options: 1 / 0)
    settle(bridge)
    assert "ZeroDivisionError" in notice(bridge) and not bridge.document.modified


def test_a_first_compilation_is_announced_and_left_to_another_process(
    window, settle, qtbot, tmp_path
):
    window.bench.engine.warm_up()
    settle(window)
    compiler = tmp_path / "compiler"
    missing = exec, f"import os; open({str(compiler)!r}, 'w').write(str(os.getpid()))"
    window.bench.jobs.start("Work", lambda _: misses.report(missing), lambda _: None)
    qtbot.waitUntil(window.status.compiling.isVisible, timeout=30_000)
    settle(window)
    qtbot.waitUntil(window.status.compiling.isHidden)
    assert int(compiler.read_text()) != os.getpid()


def test_an_edit_waits_for_the_kernels_while_events_go_on(bridge, settle, monkeypatch):
    loaded = threading.Event()
    monkeypatch.setattr(gauge, "rehearse_editing", lambda: loaded.wait(60))
    bridge.bench.engine.warm_up()
    drag_bar(bridge, "W2", 2)
    assert bridge.status.currentMessage() == "One moment…" and not bridge.document.modified
    grid = bridge.tabs.page("plan").table
    cell(grid, 0, "Duration")
    press(bridge, "9")
    QTimer.singleShot(50, loaded.set)
    press(bridge, "Return")
    assert loaded.is_set() and bridge.document.plan.project.activity("A1").duration == 9
    settle(bridge)


def test_allocate_says_when_there_is_nothing_to_hand_over(show, settle):
    window = show(Plan(Project([Activity("A", 3)])))
    window.methods.allocate.trigger()
    settle(window)
    assert "no resources" in window.status.currentMessage()


def test_a_score_in_hours_is_not_shown_beside_figures_in_days(show, settle, qtbot):
    calendar = Calendar(datetime.date(2027, 3, 1), periods_per_day=8)
    project = Project([Activity("A", 8)], period="hour", calendar=calendar)
    window = show(Plan(project, Schedule(project, [0])))
    window.bench.run("Search", until_stopped)
    qtbot.waitUntil(lambda: window.status.activity.text() == "Search: Searching")
    click(window.status.stop)
    settle(window)
