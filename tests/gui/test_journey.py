import subprocess
import sys
from dataclasses import replace

from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit

from robust_core import Plan, Schedule, load, measure, save
from robust_core.allocation import ALLOCATORS, DEFAULT_ALLOCATOR
from robust_core.wording.figures import cost_text
from steadyplan.gui.shell.method_actions import MethodDialog
from tests.gui.driving import click, drag_bar, figures, gantt_of, notice, press
from tests.support.projects import benchmark_like


def test_open_allocate_drag_undo_save_reopen(window, settle, choose_file, tmp_path):
    click(window.start_page.samples["footbridge"])
    settle(window)
    opened = window.document.plan
    press(window, "Ctrl+Z")
    assert window.document.plan is opened and not window.isWindowModified()

    click(window.menus.buttons["Allocate"])
    settle(window)
    allocated, first = window.document.plan, figures(window)
    assert first[0][0] == cost_text(measure(allocated).stability)

    drag_bar(window, "W2", 3)
    dragged = window.document.plan
    assert dragged.schedule.start("W2") == allocated.schedule.start("W2") + 3
    assert figures(window) != first
    assert window.bench.meter.reading.measures == measure(dragged)

    press(window, "Ctrl+Z")
    assert window.document.plan is allocated
    assert figures(window) == first
    assert window.bench.meter.reading.measures == measure(allocated)

    press(window, "Ctrl+Shift+Z")
    second = figures(window)
    assert window.isWindowModified()
    choose_file(tmp_path / "bridge")
    press(window, "Ctrl+S")
    assert not window.isWindowModified()
    assert load(tmp_path / "bridge.json") == dragged

    press(window, "Ctrl+N")
    assert not window.document.plan.project.activities
    choose_file(tmp_path / "bridge.json")
    press(window, "Ctrl+O")
    settle(window)
    assert window.document.plan == dragged
    assert figures(window) == second


def test_one_click_makes_the_baseline_and_allocates_120_activities(window, settle, tmp_path):
    save(Plan(benchmark_like(1, 120)), tmp_path / "large.json")
    window.files.open(tmp_path / "large.json")
    settle(window)
    assert window.strip.makespan.remark == "click Schedule"
    click(window.menus.buttons["Allocate"])
    settle(window)
    plan = window.document.plan
    assert (plan.baseline.method, plan.allocator.method) == ("shortest", DEFAULT_ALLOCATOR)
    assert window.document.undo_stack.count() == 1


def test_starts_that_do_not_work_are_shown_and_levelled(show, settle, deblaere):
    starts = [*deblaere.schedule.starts[:3], 0, *deblaere.schedule.starts[4:]]
    window = show(replace(deblaere, schedule=Schedule(deblaere.project, starts)))
    assert "Crew is overloaded: the work needs 14 and has 10" in notice(window, "starts")
    assert gantt_of(window).picture.faulty == {"1", "2", "3", "4"}
    click(window.menus.buttons["Allocate"])
    assert "before you allocate" in notice(window, "starts")
    click(window.notices.shown["starts"].buttons["Level"])
    settle(window)
    assert window.document.plan.schedule.is_feasible
    assert not notice(window, "starts")
    press(window, "Ctrl+Z")
    assert notice(window, "starts")


def test_the_menu_offers_every_allocator_with_an_aim_and_a_limit(show, settle, klimek, monkeypatch):
    window = show(klimek)
    *entries, _, more = window.methods.allocate_menu.actions()
    assert [entry.text().split("\t")[0] for entry in entries] == [
        method.title for method in ALLOCATORS.values()
    ]
    asked = []

    def fill_in(dialog):
        dialog.method.setCurrentIndex(dialog.method.findData("ish"))
        dialog.criterion.setCurrentIndex(1)
        dialog.limit.setValue(0.1)
        asked.append(dialog.options())
        return QDialog.DialogCode.Accepted

    monkeypatch.setattr(MethodDialog, "exec", fill_in)
    more.trigger()
    settle(window)
    assert (asked[0].criterion, asked[0].time_limit) == (ALLOCATORS["ish"].criteria[1], 0.1)
    assert window.document.plan.allocator.method == "ish"


def test_notes_are_shown_on_opening(show, klimek):
    notes = ["Routine: Days are periods.", "<b>Costs</b> are left out.", "So are baselines."]
    window = show(replace(klimek, notes=notes))
    assert notice(window, "notes") == "<b>Costs</b> are left out. (1 more note)"
    click(window.notices.shown["notes"].buttons["Import report…"])
    assert QApplication.activeWindow().windowTitle() == "Import report"
    report = QApplication.activeWindow().findChild(QPlainTextEdit).toPlainText()
    assert report.index("baselines") < report.index("Days are periods")


def test_the_menus_offer_paper_and_progress(bridge):
    menus = {entry.iconText(): entry.menu() for entry in bridge.menuBar().actions()}
    keys = [entry.shortcut().toString() for menu in menus.values() for entry in menu.actions()]
    assert keys.count("Ctrl+P") == 1 and len(set(keys)) == len(keys) - keys.count("") + 1
    assert "Replan" in [a.iconText() for a in menus["Progress"].actions() if a.isEnabled()]


def test_the_window_shows_a_project_before_any_compiler_or_solver_is_imported(tmp_path):
    script = f"""
import sys
from PySide6.QtCore import QSettings, QStandardPaths
from PySide6.QtWidgets import QApplication
from robust_core import load
from steadyplan.gui.shell.main_window import MainWindow
from steadyplan.samples import SAMPLES
QStandardPaths.setTestModeEnabled(True)
QSettings.setDefaultFormat(QSettings.Format.IniFormat)
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, {str(tmp_path)!r})
application = QApplication([])
window = MainWindow()
window.show()
window.document.open(load(SAMPLES["footbridge"].path))
application.processEvents()
print(sorted({{"numba", "ortools", "pulp", "highspy", "pyqtgraph"}} & set(sys.modules)))
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout == "[]\n", result.stderr
