from dataclasses import replace

import numpy as np
import pytest

from robust_core import (
    Activity,
    Conditions,
    Plan,
    Project,
    ThreePoint,
    measure,
    outside_view,
    set_due,
)
from robust_core.wording.dates import finish_text
from steadyplan.gui.views.common.past_projects_dialog import PastProjectsDialog
from tests.gui.driving import click, drag_bar, gantt_of, press
from tests.gui.views.page_driving import click_cell, click_heading, pick, text_of, toggle, turn_to


@pytest.fixture
def view(bridge, settle):
    view = turn_to(bridge, "risk")
    settle(bridge)
    return view


def test_the_histogram_splits_at_the_due_date_as_the_strip_does(bridge, view, settle):
    bridge.document.apply("Due", set_due(bridge.document.plan, 77))
    settle(bridge)
    chart, measures = view.finish, measure(bridge.document.plan)
    assert chart.shares[chart.edges[1:] <= 77].sum() == pytest.approx(measures.on_time)
    assert chart.shares.sum() > 0.995
    assert bridge.strip.on_time.value in chart.read(chart.pixel_of(77))


def test_the_outside_view_stands_beside_the_simulation(bridge, view, settle):
    plan, basis = bridge.document.plan, view.forecast
    p80 = outside_view(plan).quantile(0.8)
    for time in (p80, measure(plan).p80_finish):
        assert finish_text(plan.project, time) in basis.outside.text()
    assert "only 29 real projects" in basis.basis.text() and view.finish.axis.last > p80
    assert not view.deadlines.isVisible()
    click(basis.own)
    dialog = bridge.findChild(PastProjectsDialog)
    dialog.lengths.setPlainText("10, 20\n10, 30")
    dialog.accept()
    settle(bridge)
    assert view.finish.outside.quantile(0.8) > p80 and "2 of your own" in basis.basis.text()


def test_a_benchmark_gets_no_outside_view(show, settle):
    jobs = [Activity(str(n), 2, name=f"Job {n}") for n in (2, 3)]
    window = show(Plan(Project(jobs)))
    view, panel = turn_to(window, "risk"), turn_to(window, "buffers", "panels")
    settle(window)
    assert view.content.isVisible() and view.finish.outside is None
    assert not view.forecast.own.isVisible() and "outside" not in view.forecast.basis.text()
    assert not panel.outcome.is_empty and not panel.outcome.after["outside"].isVisible()


def test_a_deadline_has_its_chance_and_its_distribution(show, settle):
    law = ThreePoint(10, 10, 20, shape="triangular")
    work = [Activity("A", 10, uncertainty=law, deadline=15), Activity("B", 30)]
    window = show(Plan(Project(work)))
    view = turn_to(window, "risk")
    settle(window)
    # Of a triangle that falls from 10 to 20, three quarters lie before 15, and 80% before 15.53.
    assert view.deadlines.keys == ["A"] and view.finish.activity is None
    assert float(text_of(view.deadlines, "A", 2)[:-1]) == pytest.approx(75, abs=3)
    assert float(text_of(view.deadlines, "A", 3)) == pytest.approx(15.53, abs=0.3)
    click_cell(view.deadlines, "A", 0)
    settle(window)
    chart = view.finish
    assert (chart.activity, chart.due, chart.outside) == ("A", 15, None)
    assert chart.shares[chart.edges[1:] <= 15].sum() == pytest.approx(0.75, abs=0.03)
    click_cell(view.ranking, "B", 1)
    settle(window)
    assert (chart.activity, chart.due) == ("B", 30)
    toggle(view.of_selected)
    assert chart.activity is None and view.subject.text() == "of the project"


def test_each_ranking_is_a_click_or_a_key_away(bridge, view):
    index, sheet = bridge.document.plan.project.index, view.ranking

    def ranked(values):
        return (np.diff([values[index[id]] for id in sheet.keys]) <= 0).all()

    assert ranked(view.risk.caused) and sheet.keys[0] == "P1"
    click_heading(sheet, 4)
    assert ranked(view.risk.suffered)
    click_cell(sheet, "W2", 4)
    press(bridge, "Right")
    press(bridge, "S")
    assert ranked(view.risk.criticality) and sheet.selection == ["W2"]


def test_the_selection_is_shared(bridge, view):
    click_cell(view.ranking, "D4", 0)
    assert bridge.document.selection == view.gantt.selection == ("D4",)
    click(view.gantt, view.gantt.bar_rect(0).center())
    press(bridge, "Down")
    assert view.ranking.selection == ["A2"] and bridge.document.selection == ("A2",)


def test_whiskers_on_the_plan_follow_a_drag(bridge, view, settle):
    toggle(view.on_plan)
    turn_to(bridge, "plan")
    before = gantt_of(bridge).whiskers
    drag_bar(bridge, "F4", 3)
    settle(bridge)
    after, starts = gantt_of(bridge).whiskers, bridge.document.plan.schedule.start_array
    assert (after != before).any() and (after[:, 0] >= starts).all()
    turn_to(bridge, "risk")
    toggle(view.on_plan)
    assert gantt_of(bridge).whiskers is None


def test_a_hidden_tab_does_no_work(bridge, view, settle):
    turn_to(bridge, "plan")
    drag_bar(bridge, "F4", 3)
    settle(bridge)
    assert view.risk is None
    turn_to(bridge, "risk")
    settle(bridge)
    assert view.gantt.picture.plan is bridge.document.plan


def test_an_unallocated_plan_is_offered_an_allocation(show, settle, deblaere):
    window = show(deblaere)
    view = turn_to(window, "risk")
    assert "Allocate" in view.reason.text() and not view.content.isVisible()
    click(view.remedy)
    settle(window)
    assert view.content.isVisible() and len(view.ranking.keys) == 9


def test_breakdowns_and_no_disruption(show, settle, footbridge):
    window = show(replace(footbridge, scenarios=64, conditions=Conditions(breakdowns=True)))
    view = turn_to(window, "risk")
    settle(window)
    assert view.risk.caused.sum() == pytest.approx(measure(window.document.plan).stability)
    pick(view.conditions.kind, "No disruption")
    click(view.remedy)
    settle(window)
    assert view.finish.shares.tolist() == [1] and not view.risk.caused.any()
    assert not view.grab().isNull()
