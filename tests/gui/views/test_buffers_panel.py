from dataclasses import replace

import pytest

from robust_core import Conditions, Plan, allocate, measure, set_due
from robust_core.wording.figures import cost_text
from tests.gui.driving import click, figures, notice, press
from tests.gui.views.page_driving import enter, pick, toggle, turn_to


@pytest.fixture
def panel(bridge, settle):
    click(bridge.menus.buttons["Buffers"])
    settle(bridge)
    return bridge.panels.page("buffers")


def test_try_apply_undo_redo_and_remove(bridge, panel, settle):
    document, first, shown = bridge.document, bridge.document.plan, figures(bridge)
    enter(panel.due.percent, 30)
    settle(bridge)
    assert panel.due.period.value() == 84 and document.plan is first
    before = measure(set_due(first, 84)).stability
    assert panel.outcome.before["stability"].text() == cost_text(before)
    promised = panel.outcome.after["stability"].text()

    click(panel.apply)
    settle(bridge)
    assert promised == f"{bridge.strip.stability.value} ▼"
    assert (document.plan.schedule.due, document.plan.buffers.method) == (84, "optimal")
    assert document.undo_stack.count() == 1 and not panel.apply.isEnabled()

    click(panel.remove)
    settle(bridge)
    assert document.plan == set_due(first, 84) and not panel.remove.isEnabled()
    bridge.menus.undo.trigger()
    bridge.menus.undo.trigger()
    settle(bridge)
    assert document.plan is first and figures(bridge) == shown


def test_a_date_that_cannot_be_met_is_refused_with_the_earliest(bridge, panel, settle):
    enter(panel.due.period, 60)
    settle(bridge)
    assert "earliest it can meet is 2 Jun 2027 (day 65)" in panel.refusal.text()
    assert panel.refusal.isVisible() and not panel.apply.isEnabled()
    click(panel.use_earliest)
    settle(bridge)
    assert panel.due.period.value() == 65 and not panel.refusal.isVisible()
    assert panel.apply.isEnabled() and not bridge.document.modified


def test_spare_units_and_time_buffers_against_breakdowns(bridge, panel, settle):
    pick(panel.conditions.kind, "Breakdowns")
    pick(panel.method, "Against breakdowns")
    toggle(panel.spare)
    enter(panel.due.percent, 60)
    settle(bridge)
    click(panel.apply)
    settle(bridge)
    plan = bridge.document.plan
    assert plan.conditions == Conditions(overruns=False, breakdowns=True)
    assert plan.buffers.method == "breakdown" and plan.reserved
    assert all(f"{units} × {id}" in panel.remark.text() for id, units in plan.reserved.items())
    assert panel.outcome.after["stability"].text().startswith(cost_text(measure(plan).stability))


def test_breakdowns_need_a_resource_that_can_fail(show, deblaere):
    window = show(allocate(deblaere, "mabo"))
    panel = turn_to(window, "buffers", "panels")
    pick(panel.conditions.kind, "Breakdowns")
    assert "MTTF" in notice(window) and not window.document.modified
    assert panel.conditions.kind.currentText() == "Overruns"


def test_the_conditions_are_one_undo_step_that_the_box_follows(bridge, panel, settle):
    pick(panel.conditions.kind, "Overruns and breakdowns")
    assert panel.conditions.reaction.isVisible()
    press(bridge, "Ctrl+Z")
    assert bridge.document.plan.conditions == Conditions()
    assert panel.conditions.kind.currentText() == "Overruns"
    assert not panel.conditions.reaction.isVisible()


def test_a_bare_project_is_planned_and_buffered_in_one_step(show, settle, deblaere):
    window = show(Plan(deblaere.project))
    press(window, "Ctrl+U")
    panel = window.panels.page("buffers")
    assert not panel.due.period.isEnabled()
    click(panel.apply)  # Before the trial has ended.
    settle(window)
    plan = window.document.plan
    assert plan.allocation and plan.buffers and window.document.undo_stack.count() == 1
    assert plan.schedule.due == panel.due.period.value() > max(plan.unbuffered)


def test_the_field_follows_the_plans_own_due_date(bridge, panel):
    bridge.document.apply("Due", set_due(bridge.document.plan, 78))
    assert (panel.due.period.value(), panel.due.percent.value()) == (78, 20)
    enter(panel.due.period, 90)
    bridge.document.apply("Seed", replace(bridge.document.plan, seed=3))
    assert panel.due.period.value() == 90
