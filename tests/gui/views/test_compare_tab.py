import csv
import time
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from PySide6.QtCore import QPointF

from robust_core import Progress, Status, allocate, measure, set_due
from robust_core.allocation import worst_case
from robust_core.comparison import COLUMNS
from steadyplan.gui.views.compare.method_table import MEASURES, ComparisonTable
from tests.gui.driving import click, press
from tests.gui.views.page_driving import (
    CONTROL,
    click_cell,
    click_heading,
    pick,
    text_of,
    tick,
    turn_to,
)

COST, STATUS, ACTION = 1, -2, -1


@pytest.fixture
def window(window, footbridge, settle):
    window.document.open(allocate(replace(footbridge, scenarios=128), "artigues"))
    settle(window)
    return window


@pytest.fixture
def view(window, settle):
    view = turn_to(window, "compare")
    settle(window)
    return view


@pytest.fixture
def endless(view, monkeypatch, qtbot):
    """Ticks `worst-case`, made to search until it is stopped, with `ish` waiting behind it."""
    real = worst_case.worst_case

    def search(schedule, options):
        while options.stop and not options.stop():
            options.progress(Progress("Searching", 0.5))
            time.sleep(0.01)
        return replace(real(schedule, options), status=Status.STOPPED)

    monkeypatch.setattr(worst_case, "worst_case", search)
    tick(view.table, "worst-case")
    qtbot.waitUntil(lambda: view.contest.job.progress is not None, timeout=60_000)
    tick(view.table, "ish")
    assert [text_of(view.table, key, STATUS) for key in ("worst-case", "ish")] == [
        "running…",
        "waiting",
    ]


def test_tick_sort_adopt_and_undo(window, view, settle):
    table, first = view.table, window.document.plan
    tick(table, "worst-case")
    settle(window)
    expected = measure(allocate(first, "worst-case")).stability
    assert text_of(table, "worst-case", COST) == f"{expected:,.1f}"

    click_heading(table, COST)
    costs = [table.rows[key].values["stability"] for key in table.keys[: len(table.rows)]]
    best = table.keys[0]
    assert costs == sorted(costs) and text_of(table, best, COST).startswith("★")
    assert costs[0] >= view.contest.bounds.lb2 * (1 - 1e-6)
    assert table.rows["worst-case"].values["excess"] > 0

    arrived = table.rows["worst-case"].plan
    click_cell(table, best, ACTION)
    settle(window)
    assert window.document.plan.allocator.method == best
    assert text_of(table, best, ACTION) == "in use"
    assert table.rows["yours"].values["stability"] == costs[0]
    assert table.rows["worst-case"].plan is arrived
    press(window, "Ctrl+Z")
    assert window.document.plan is first


def test_a_difference_within_sampling_noise_is_marked(view):
    best = min(view.table.rows.values(), key=lambda row: row.values["stability"])
    noise = np.repeat([9.0, -9.0], len(best.samples["stability"]) // 2)
    rows = {"best": best}
    for key, shift in (("close", 0.5), ("far", 50)):
        costs = best.samples["stability"] + noise + shift
        values = {**best.values, "stability": costs.mean()}
        rows[key] = replace(best, values=values, samples={"stability": costs})
    entry = view.contest.entries["mabo"]
    contest = SimpleNamespace(rows=rows, entries=dict.fromkeys(rows, entry), is_ticked=bool)
    contest.job, contest.field = None, view.contest.field
    table = ComparisonTable(contest, view.document)
    table.show_measures("Main figures")
    assert [text_of(table, key, COST).strip("0123456789., ") for key in rows] == ["★", "≈", ""]
    table.deleteLater()


def test_the_keyboard_ticks_and_adopts(window, view, settle):
    table = view.table
    table.setFocus()
    press(window, "Ctrl+End")
    press(window, "Space")
    settle(window)
    press(window, "Return")
    assert window.document.plan is table.rows[table.keys[-1]].plan
    press(window, "Space")
    assert table.keys[-1] not in table.rows


def test_stopping_a_row_keeps_its_answer_and_goes_on(window, view, endless, settle):
    click_cell(view.table, "worst-case", ACTION)
    settle(window)
    assert text_of(view.table, "worst-case", STATUS) == "stopped"
    assert view.table.rows["worst-case"].plan and view.table.rows["ish"].plan


def test_adopting_a_row_leaves_the_running_one_alone(window, view, endless):
    job = view.contest.job
    click_cell(view.table, "mabo", ACTION)
    assert window.document.plan.allocator.method == "mabo" and not job.stopped


def test_the_windows_stop_ends_the_whole_comparison(window, view, endless, settle):
    click(window.status.stop)
    settle(window)
    assert view.table.rows["worst-case"].plan and not view.contest.is_ticked("ish")


def test_an_edit_drops_the_rows_and_the_one_that_runs(window, view, endless, settle, monkeypatch):
    turn_to(window, "plan")
    window.document.apply("Due", set_due(window.document.plan, 80))
    settle(window)
    monkeypatch.undo()
    turn_to(window, "compare")
    settle(window)
    assert {row.plan.schedule.due for row in view.table.rows.values()} == {80}
    assert text_of(view.table, "worst-case", STATUS) == "feasible"


def test_closing_while_a_row_runs(window, view, endless, qtbot):
    assert window.close() and window.bench.jobs.join(10)
    qtbot.wait(10)
    assert "worst-case" not in view.contest.rows


def test_two_rows_show_what_differs_and_play_together(window, view, settle):
    click_cell(view.table, "mabo", COST)
    click_cell(view.table, "artigues", COST, CONTROL)
    assert [title.text() for title in view.pair.titles] == ["MABO", "Artigues"]
    ids = list(window.document.plan.project.index)
    left, right = (
        {(ids[a], ids[b]) for a, b in plan.allocation.arcs} for _, plan in view.pair.plans
    )
    assert view.pair.gantts[0].marked <= left - right and view.pair.gantts[1].marked <= right - left
    assert len(view.pair.list.keys) == len(left ^ right) > 0
    click_cell(view.pair.list, view.pair.list.keys[0], 1)
    receiver = view.pair.differences[view.pair.list.keys[0]][1][1]
    marked = set.union(*(gantt.marked for gantt in view.pair.gantts))
    assert marked == {pair for pair in left ^ right if pair[1] == receiver}

    click(view.pair.play)
    settle(window)
    playback = window.tabs.page("playback")
    assert list(playback.take.titles) == ["MABO", "Artigues"] and playback.transport.is_playing


def test_a_snapshot_outlives_changes_and_meets_the_same_conditions(window, view, settle):
    first = window.document.plan
    click(view.snapshot)
    window.document.apply("Due", set_due(first, 80))
    pick(view.field, "Buffers")
    pick(view.conditions.kind, "Overruns and breakdowns")
    settle(window)
    rows = view.table.rows
    kept = replace(first, conditions=window.document.plan.conditions)
    assert rows["Snapshot 1"].values["stability"] == measure(kept).stability
    assert rows["optimal"].values["stability"] < rows["none"].values["stability"]
    click_cell(view.table, "Snapshot 1", ACTION)
    assert window.document.plan == kept


def test_baselines_and_every_measure_reach_the_export(window, view, settle, choose_file, tmp_path):
    assert {column for columns in MEASURES.values() for column in columns} == set(COLUMNS)
    pick(view.field, "Schedules")
    settle(window)
    for name in MEASURES:
        pick(view.measures, name)
        assert view.table.horizontalScrollBar().maximum() == 0
        assert view.table.columnWidth(0) > 120
    choose_file(tmp_path / "baselines")
    click(view.export)
    with (tmp_path / "baselines.csv").open(encoding="utf-8-sig") as file:
        written = {line["label"]: float(line["makespan"]) for line in csv.DictReader(file)}
    assert written == {row.label: row.plan.schedule.makespan for row in view.table.rows.values()}
    assert len(written) == 6


def test_the_first_view_has_the_papers_measures_without_scrolling(window, view):
    table = view.table
    assert window.size().toTuple() == (1366, 768) and window.panels.isVisible()
    keys = [column.key for column in table.measures]
    for key in ("stability", "fluidity", "flexibility", "f1", "f2"):
        place = keys.index(key) + 1
        cell = table.visualRect(table.model().index(0, place))
        text = text_of(table, "yours", place)
        assert table.viewport().rect().contains(cell) and text[-1].isdigit()
        assert table.fontMetrics().horizontalAdvance(text) < cell.width()
    assert table.horizontalScrollBar().maximum() == 0 and table.columnWidth(0) > 120


def test_each_bar_is_in_line_with_its_row(view):
    table, chart = view.table, view.chart
    for place, key in enumerate(table.keys[:5]):
        middle = table.visualRect(table.model().index(place, 0)).center()
        y = chart.mapFromGlobal(table.viewport().mapToGlobal(middle)).y()
        assert chart.pixel_of(0, place + 0.5).y() == pytest.approx(y, abs=2)
        title, figure = chart.read(QPointF(20, y)).splitlines()
        assert title == table.entries[key].title
        assert figure.split()[0] in text_of(table, key, COST)
