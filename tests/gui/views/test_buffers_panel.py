from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QCalendarWidget, QTableView

from robust_core import Conditions, Plan, allocate, measure, set_due
from robust_core.wording.figures import cost_text
from steadyplan.gui.views.common.least_chance import confidence, least_chance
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
    assert panel.due.period == 84 and document.plan is first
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


def test_a_date_that_cannot_be_met_says_how_late_and_offers_the_finish(bridge, panel, settle):
    enter(panel.due.date, "26 May 2027")
    settle(bridge)
    assert panel.due.period == 60 and "5 days late" in panel.remark.text()
    assert panel.shortfall.isVisible() and not panel.use_earliest.isVisible()
    toggle(panel.chance.switch)
    settle(bridge)
    click(panel.use_earliest)
    settle(bridge)
    assert panel.due.date.text() == "2 Jun 2027" and "late" not in panel.remark.text()
    assert panel.apply.isEnabled() and not bridge.document.modified


def test_buffers_keep_the_chance_or_offer_the_first_date_that_does(bridge, panel, settle):
    first = bridge.document.plan
    enter(panel.due.date, 68)
    settle(bridge)
    assert panel.shortfall.words.text().startswith("80% on time is out of reach")
    assert panel.due.period == 68
    click(panel.shortfall.offer)
    settle(bridge)
    assert bridge.document.plan is first and not panel.shortfall.isVisible()
    assert measure(set_due(first, panel.due.period - 2)).on_time < 0.8
    click(panel.apply)
    settle(bridge)
    assert measure(bridge.document.plan).on_time >= 0.8
    assert panel.outcome.after["outside"].isVisible()
    toggle(panel.chance.switch)
    settle(bridge)
    click(panel.apply)
    assert measure(bridge.document.plan).on_time < 0.6


def test_the_least_chance_is_one_remembered_setting(bridge, panel, make_window):
    assert least_chance(bridge.bench) == 0.8
    other = turn_to(bridge, "optimize", "panels").chance
    enter(other.percent, 90)
    toggle(other.switch)
    assert panel.chance.percent.value() == 90 and not panel.chance.switch.isChecked()
    bench = make_window().bench
    assert (least_chance(bench), confidence(bench)) == (None, 0.9)
    bench.settings.setValue("on_time/percent", "100")
    assert confidence(bench) == 0.8


@pytest.mark.parametrize(
    ("text", "period"), [("25 Jun 2027", 82), ("2027-06-27", 82), ("16w", 80), ("+2w", 75)]
)
def test_a_due_date_is_typed_as_planners_write_it(panel, text, period):
    enter(panel.due.date, text)
    assert panel.due.period == period and panel.due.date.text().endswith("Jun 2027")


def test_what_is_no_date_is_refused_and_applies_nothing(bridge, panel, settle):
    enter(panel.due.date, "soon")
    click(panel.apply)
    settle(bridge)
    assert "not a date" in panel.due.refusal.text() and not bridge.document.modified


def test_a_due_date_is_picked_from_a_calendar(panel):
    enter(panel.due.date, "24 Jun 2027")
    panel.due.picker.trigger()
    days = panel.due.findChild(QCalendarWidget).findChild(QTableView)
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Return):
        QTest.keyClick(days, key)
    assert (panel.due.date.text(), panel.due.period) == ("25 Jun 2027", 82)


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
    assert panel.due.period is None
    click(panel.apply)  # Before the trial has ended.
    settle(window)
    plan = window.document.plan
    assert plan.allocation and plan.buffers and window.document.undo_stack.count() == 1
    assert plan.schedule.due == panel.due.period > max(plan.unbuffered)


def test_the_field_follows_the_plans_own_due_date(bridge, panel):
    bridge.document.apply("Due", set_due(bridge.document.plan, 78))
    assert (panel.due.period, panel.due.percent.value()) == (78, 20)
    enter(panel.due.date, 90)
    bridge.document.apply("Seed", replace(bridge.document.plan, seed=3))
    assert panel.due.period == 90


def test_a_deadline_in_doubt_is_named(bridge, panel, settle):
    plan = bridge.document.plan
    tight = replace(plan.project.activity("W6"), deadline=plan.schedule.finish("W6") - 3)
    assert "deadline" not in panel.remark.text()
    bridge.document.apply("Deadline", plan.with_project(plan.project.with_activities(tight)))
    settle(bridge)
    assert "W6 meets its deadline in" in panel.remark.text()
