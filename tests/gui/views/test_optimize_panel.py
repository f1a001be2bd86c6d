from dataclasses import replace

import pytest

from robust_core import Conditions, add_buffers, allocate, measure, set_due
from robust_core.wording.figures import cost_text
from tests.gui.conftest import PATIENCE
from tests.gui.driving import click, drag_bar, notice, press
from tests.gui.views.page_driving import enter, toggle, turn_to


@pytest.fixture
def small(show, deblaere):
    return show(allocate(deblaere, "artigues"))


@pytest.fixture
def searching(bridge, qtbot):
    """The Optimize panel, once a long search has begun to report."""
    panel = turn_to(bridge, "optimize", "panels")
    enter(panel.due.percent, 20)
    enter(panel.seconds, 600)
    toggle(panel.chance.switch)
    click(bridge.menus.buttons["Optimize"])
    qtbot.waitUntil(lambda: len({cost for _, cost in panel.descent.costs}) > 1, timeout=PATIENCE)
    return panel


def test_the_cost_falls_and_stop_keeps_the_best_as_one_undo_step(bridge, searching, settle):
    first = bridge.document.plan
    assert searching.start.text() == "Stop" and "best" not in bridge.status.activity.text()
    click(searching.start)
    settle(bridge)
    plan, costs = bridge.document.plan, [cost for _, cost in searching.descent.costs]
    before, after = measure(set_due(first, 78)).stability, measure(plan).stability
    assert plan.schedule.due == 78 and after < before and costs[-1] < costs[0]
    assert costs[-1] == min(costs) == after and searching.descent.costs[-1][0] < 1
    assert searching.outcome.before["stability"].text() == cost_text(before)
    assert searching.outcome.after["stability"].text() == f"{cost_text(after)} ▼"
    assert searching.start.text() == "Optimize" and bridge.document.undo_stack.count() == 1
    press(bridge, "Ctrl+Z")
    assert bridge.document.plan is first and searching.outcome.is_empty
    assert not searching.outcome.after["outside"].isVisible()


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


def test_it_optimizes_under_breakdowns(show, footbridge, settle):
    window = show(replace(set_due(footbridge, 84), conditions=Conditions(False, True)))
    first, panel = window.document.plan, turn_to(window, "optimize", "panels")
    assert not panel.switch.isVisible()
    enter(panel.seconds, 1)
    click(panel.start)
    settle(window)
    plan = window.document.plan
    assert plan.conditions == first.conditions and plan.buffers.method == "optimize"
    assert measure(plan).stability < measure(first).stability
    assert turn_to(window, "trade_off").search.button.isEnabled()


def test_without_disruption_it_offers_to_switch(show, footbridge):
    window = show(replace(footbridge, conditions=Conditions(False, execution="early")))
    press(window, "Ctrl+R")
    panel = window.panels.page("optimize")
    assert panel.job is None and "no disruption" in panel.remark.text()
    view = turn_to(window, "trade_off")
    click(view.remedy)
    assert panel.start.isEnabled() and view.content.isVisible() and not panel.switch.isVisible()
    assert window.document.plan.conditions == Conditions(execution="early")


def test_a_chance_out_of_reach_is_said_and_the_date_that_works_is_a_click_away(small, settle):
    panel, due = turn_to(small, "optimize", "panels"), small.document.plan.schedule.due
    enter(panel.seconds, 1)
    click(panel.start)
    settle(small)
    kept = measure(small.document.plan).on_time
    assert small.document.plan.schedule.due == due and kept < 0.8
    assert panel.shortfall.words.text().endswith(f"The plan keeps {kept:.0%}.")
    offer = panel.shortfall.offer.text()
    click(panel.shortfall.offer)
    settle(small)
    assert offer == f"Optimize for period {small.document.plan.schedule.due}"
    assert measure(small.document.plan).on_time >= 0.8 and not panel.shortfall.isVisible()
