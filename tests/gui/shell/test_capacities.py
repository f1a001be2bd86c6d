"""Dated and unlimited capacities, and progress, in the dialogs, charts and inspector."""

import datetime
from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QPushButton

from robust_core import Activity, Calendar, InputError, Link, Plan, Project, Resource, Schedule
from robust_core import allocate as allocate_by
from steadyplan.gui.shell.project_dialog import ProjectDialog
from steadyplan.gui.views.tables.resource_sheet import ResourceSheet
from steadyplan.gui.widgets.capacity_dialog import CapacityDialog
from tests.gui.driving import LEFT, click, notice, press
from tests.support.under_way import project_under_way

PROJECT = Project(
    [
        Activity("A", 4, demands={"Fitter": 2}),
        Activity("B", 3, demands={"Fitter": 1, "Crane": 1}),
    ],
    [Link("A", "B")],
    [Resource("Fitter", 2), Resource("Crane", 1)],
    period="day",
    calendar=Calendar(datetime.date(2027, 3, 1)),
)


def allocate(plan):
    return allocate_by(replace(plan, scenarios=64), "artigues")


PLAN = Plan(PROJECT, Schedule(PROJECT, [0, 4]))


def inspector_text(window):
    labels = window.panels.page("inspector").widget().findChildren(QLabel)
    return "\n".join(label.text() for label in labels)


def type_over(field, text):
    field.selectAll()
    QTest.keyClicks(field, text)


def test_a_crane_on_hire_and_a_fitter_on_leave(show, settle):
    window = show(allocate(PLAN))
    view = window.tabs.page("plan")
    QTest.mouseDClick(
        view.load, LEFT, pos=QPointF(20, view.load.strips()[1][1].center().y()).toPoint()
    )
    dialog = window.findChild(CapacityDialog)
    for number, usual, first, last in (
        (1, "0", "3 Mar 2027", "1 Mar 2027"),
        (0, "2", "5 Mar 2027", "9 Mar 2027"),
    ):
        dialog.names.setCurrentRow(number)
        page = dialog.pages[PROJECT.resources[number].id]
        type_over(page.usual, usual)
        click(page.add)
        type_over(page.rows[0].first, first)
        type_over(page.rows[0].last, last)
    dialog.accept()
    assert "Crane" in dialog.problem.text() and not window.document.modified
    type_over(dialog.pages["Crane"].rows[0].last, "31 Mar 2027")
    dialog.accept()
    settle(window)
    plan = window.document.plan
    fitter, crane = plan.project.resources
    assert fitter.availability == ((4, 1), (7, 2))
    assert crane.availability == ((0, 0), (2, 1), (23, 0))
    assert ResourceSheet(plan).text(1, 3) == "1 from 3 Mar 2027 to 31 Mar 2027; otherwise 0"
    # The fitters work 2 × 4 + 3 days of the 2 × 4 + 3 that they are there.
    assert view.load.remark(0) == ("100% used", False)
    point = QPointF(view.load.x_of(5.5), view.load.strips()[0][1].center().y())
    assert "1 of 1 in use<br>1 away" in view.load.tooltip_at(point)
    chance = window.bench.meter.settled.overstays[0].chance
    words = f"1 × Fitter away from 5 Mar 2027 to 9 Mar 2027\n{chance:.0%} chance"
    assert 0.3 < chance < 0.6 and words in inspector_text(window)
    assert {plan.project.nodes[row].label for row, _, _ in view.lanes.blocks(0)} == {
        "A",
        "B",
        "Fitter away",
    }


def test_the_table_takes_parts_of_people_and_unlimited():
    plan = ResourceSheet(allocate(PLAN)).write({0: {"capacity": "2.5"}, 2: {"capacity": "50%"}})
    assert [(r.capacity, r.scale) for r in plan.project.resources] == [(5, 2), (1, 1), (1, 2)]
    assert plan.project.activity("A").demands == {"Fitter": 4} and plan.allocation
    assert [ResourceSheet(plan).text(row, 1) for row in range(3)] == ["2.5", "1", "0.5"]
    assert ResourceSheet(plan).write({1: {"capacity": "Unlimited"}}).project.resources[1].unlimited
    for cells in ({"unlimited": "perhaps"}, {"capacity": "-1"}, {"capacity": "1.99999"}):
        with pytest.raises(InputError, match="row 1"):
            ResourceSheet(plan).write({0: cells})


def test_limiting_a_resource_again_shows_the_overload_and_moves_nothing(show, settle):
    resources = [Resource("Fitter", 2, unlimited=True), Resource("Crane", 1)]
    project = replace(PROJECT, links=(), resources=resources)
    window = show(allocate(Plan(project, Schedule(project, [0, 0]))))
    chart = window.tabs.page("plan").load
    assert chart.profiles[0].load[:, 0].max() == 3 and chart.remark(0) == ("unlimited", False)
    window.bench.edit("Limit", lambda plan: ResourceSheet(plan).write({0: {"unlimited": ""}}))
    assert window.document.plan.schedule.starts == (0, 0)
    assert "needs 3 and has 2 on 1 Mar 2027" in notice(window, "starts")


def test_a_cut_that_would_make_the_plan_late_is_left_as_an_overload():
    project = replace(PROJECT, links=(), resources=[Resource("Fitter", 3), Resource("Crane", 1)])
    for due, starts in ((4, (0, 0)), (7, (0, 4))):
        plan = allocate(Plan(project, Schedule(project, [0, 0], due)))
        assert ResourceSheet(plan).write({0: {"capacity": "2"}}).schedule.starts == starts


def test_the_charts_follow_the_filter(show):
    window = show(allocate(PLAN))
    view = window.tabs.page("plan")
    window.document.filter.show_only(["A"], "one")
    assert view.load.listed == view.lanes.listed == [0]
    whole, part = view.load.profiles
    assert (whole.load[:, 0].tolist(), part[:, 0].tolist()) == ([2, 1, 0], [2, 0, 0])
    window.document.filter.clear()
    assert view.load.listed == [0, 1]


def test_the_inspector_and_the_settings_know_of_progress(show, settle):
    a, b = PROJECT.activities
    running = replace(a, actual_start=0, remaining=3), replace(b, actual_start=1, remaining=2)
    resources = [Resource("Fitter", 3), Resource("Crane", 1)]
    project = replace(PROJECT, activities=running, resources=resources, status_date=2)
    window = show(allocate(Plan(project)))
    window.document.select(["B"])
    settle(window)
    text = inspector_text(window)
    assert "Under way: 2 days left, from 8 Mar 2027" in text
    assert "Total float: 0 days, critical" in text and "The rest waits for the finish of A" in text
    click(window.panels.page("inspector").findChild(QPushButton, "Show the whole chain"))
    assert window.document.filter.ids == {"A", "B"}
    press(window, "Ctrl+,")
    dialog = window.findChild(ProjectDialog)
    assert dialog.logic.isVisible()
    QTest.keyClick(dialog.logic, Qt.Key.Key_Down)
    dialog.accept()
    plan = window.document.plan
    assert (plan.schedule.finish("B"), plan.schedule.due_date) == (4, 7) and plan.allocation


@pytest.mark.parametrize("seed", [3, 5, 11])
def test_every_page_of_the_inspector_and_both_charts_show_a_plan_under_way(show, settle, seed):
    project = project_under_way(seed, 7)
    window = show(allocate(Plan(project)))
    view = window.tabs.page("plan")
    for activity in project.activities:
        window.document.select([activity.id])
        settle(window)
        assert ("Total float" in inspector_text(window)) != activity.is_finished
        for chart in (view.load, view.lanes):
            assert not chart.grab().isNull()
            for time in range(0, 30, 3):
                assert chart.activity_at(QPointF(chart.x_of(time), 9)) in ("", *project.index)
                assert ";away" not in chart.tooltip_at(QPointF(chart.x_of(time), 9))
