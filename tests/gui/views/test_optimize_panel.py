import time
from dataclasses import replace

import pytest

from robust_core import Conditions, Plan, add_buffers, allocate, measure, set_due
from robust_core.optimization import due_dates, extra_units
from robust_core.wording.figures import cost_text
from tests.gui.conftest import PATIENCE
from tests.gui.driving import click, drag_bar, notice, press
from tests.gui.views.page_driving import click_cell, enter, text_of, turn_to


@pytest.fixture
def small(show, deblaere):
    return show(allocate(deblaere, "artigues"))


@pytest.fixture
def searching(bridge, qtbot):
    """The Optimize panel, once a long search has begun to report."""
    panel = turn_to(bridge, "optimize", "panels")
    enter(panel.due.percent, 20)
    enter(panel.seconds, 600)
    click(bridge.menus.buttons["Optimize"])
    qtbot.waitUntil(lambda: len({cost for _, cost in panel.descent.costs}) > 1, timeout=PATIENCE)
    return panel


def test_the_cost_falls_and_stop_keeps_the_best_as_one_undo_step(bridge, searching, settle):
    first = bridge.document.plan
    assert searching.start.text() == "Stop"
    click(searching.start)
    settle(bridge)
    plan, costs = bridge.document.plan, [cost for _, cost in searching.descent.costs]
    before, after = measure(set_due(first, 78)).stability, measure(plan).stability
    assert plan.schedule.due == 78 and after < before and costs[-1] < costs[0]
    assert searching.outcome.before["stability"].text() == cost_text(before)
    assert searching.outcome.after["stability"].text() == f"{cost_text(after)} ▼"
    assert searching.start.text() == "Optimize" and bridge.document.undo_stack.count() == 1
    press(bridge, "Ctrl+Z")
    assert bridge.document.plan is first and searching.outcome.is_empty


def test_an_edit_drops_the_search(bridge, searching, settle):
    drag_bar(bridge, "F4", 2)
    edited = bridge.document.plan
    settle(bridge)
    assert bridge.document.plan is edited and searching.start.text() == "Optimize"
    assert not searching.descent.costs


def test_closing_ends_the_search(bridge, searching):
    assert bridge.close() and bridge.bench.jobs.join(10)
    assert not bridge.document.modified


def test_an_earlier_date_takes_buffers_out_and_an_impossible_one_is_late(small, settle):
    small.document.apply("Buffers", add_buffers(set_due(small.document.plan, 30)))
    panel = turn_to(small, "optimize", "panels")
    enter(panel.seconds, 1)
    enter(panel.due.date, 5)
    click(panel.start)
    settle(small)
    assert small.document.plan.schedule.due == 5 and "8 periods late" in panel.remark.text()
    enter(panel.due.date, 14)
    click(panel.start)
    settle(small)
    assert small.document.plan.schedule.due == 14 and not notice(small)


def test_under_breakdowns_it_offers_to_switch(show, footbridge):
    window = show(replace(footbridge, scenarios=8, conditions=Conditions(breakdowns=True)))
    press(window, "Ctrl+R")
    panel = window.panels.page("optimize")
    assert panel.job is None and "breakdowns" in panel.remark.text()
    view = turn_to(window, "trade_off")
    click(view.remedy)
    assert panel.start.isEnabled() and view.content.isVisible() and not panel.switch.isVisible()


def test_the_curve_names_the_date_and_a_click_adopts_a_plan(show, settle, deblaere):
    window = show(Plan(deblaere.project))
    view = turn_to(window, "trade_off")
    enter(view.seconds, 1)
    click(view.search.button)
    settle(window)
    chances = {each.due: each.on_time for each in view.chance.measures}
    date = min(due for due, chance in chances.items() if chance >= 0.9)
    assert view.answer.text() == f"You can promise period {date} with 90% confidence"
    assert chances[date - 1] < 0.9

    click(view.adopt)
    assert measure(window.document.plan).on_time == chances[date]
    first = view.cost.measures[0]
    click(view.cost.viewport(), view.cost.place_of(first))
    assert measure(window.document.plan) == first
    assert text_of(view.table, str(first.due), -1) == "in use"
    enter(view.confidence, 50)
    assert view.promised.measures.due == min(d for d, chance in chances.items() if chance >= 0.5)

    plan = window.document.plan
    window.document.apply("Weight", plan.with_project(replace(plan.project, finish_weight=1)))
    assert not view.table.keys and view.answer.text().startswith("Which date")


@pytest.mark.parametrize("ending", ["stop", "edit"])
def test_points_show_as_they_arrive(small, settle, qtbot, monkeypatch, ending):
    def slowly(plan, options, confidence):
        for due in (20, 15, 25):
            yield due_dates.Point(set_due(plan, due), measure(set_due(plan, due)))
            while due == 15 and not options.stop():
                time.sleep(0.005)

    monkeypatch.setattr(due_dates, "trade_off", slowly)
    view = turn_to(small, "trade_off")
    click(view.search.button)
    qtbot.waitUntil(lambda: view.table.keys == ["15", "20"], timeout=PATIENCE)
    click_cell(view.table, "20", -1)
    assert small.document.plan.schedule.due == 20 and not view.search.job.stopped
    if ending == "stop":
        click(view.search.button)
    else:
        small.document.apply("Seed", small.document.plan.with_seed(4))
    settle(small)
    assert view.table.keys == (["15", "20", "25"] if ending == "stop" else [])
    assert view.search.button.text() == "Find the date"


def test_one_more_unit_is_measured_and_can_be_added(small, settle):
    view = turn_to(small, "trade_off")
    (resource,) = small.document.plan.project.resources
    enter(view.seconds, 1)
    click(view.units.search.button)
    settle(small)
    (saving,) = view.units.search.items
    assert isinstance(saving, extra_units.Saving)
    assert text_of(view.units.table, resource.id, 2).startswith(cost_text(saving.saving))
    click_cell(view.units.table, resource.id, -1)
    assert small.document.plan.project.resources[0].capacity == resource.capacity + 1
    assert text_of(view.units.table, resource.id, 2) == ""
