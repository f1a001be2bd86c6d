from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from robust_core import Activity, Link, Plan, Project, Schedule
from steadyplan.gui.views.check.check_panel import CheckPanel
from tests.gui.driving import click


def plan_with(*links):
    activities = [Activity(id, 5, name=f"<b>{id}", group="Site") for id in "ABCD"]
    project = Project(activities, [Link("A", "B", lag=-1), Link("B", "C"), *links], period="day")
    return Plan(project, Schedule(project, [0, 4, 9, 14]), notes=["Two actual dates are left out."])


@pytest.fixture
def panel(show, settle):
    window = show(plan_with())
    panel = CheckPanel(window.bench)
    panel.setParent(window)
    panel.resize(300, 600)
    panel.show()
    settle(window)
    return panel


def choose(panel, title):
    (item,) = panel.checks.findItems(title, Qt.MatchFlag.MatchExactly)
    panel.checks.scrollToItem(item)
    click(panel.checks.viewport(), QPointF(panel.checks.visualItemRect(item).center()))


def test_a_click_filters_the_plan(panel):
    shown = panel.document.filter
    assert panel.headline.text().startswith("The plan fails 2 of") and shown.ids is None
    choose(panel, "Open ends")
    assert (shown.ids, shown.description) == ({"D"}, "Open ends")
    QTest.keyClick(panel.checks, Qt.Key.Key_Down)
    assert shown.ids == {"A", "B"} and "DCMA allows none" in panel.figures.text()
    click(panel.show_all)
    assert shown.ids is None and not panel.show_all.isVisible()
    choose(panel, "Leads")
    choose(panel, "Lags")
    assert shown.ids is None and panel.figures.text().startswith("None found")


def test_a_click_on_an_activity_selects_it(panel):
    faults = panel.faults
    click(faults.viewport(), QPointF(faults.visualRect(faults.model().index(0)).center()))
    assert panel.document.selection == ("D",)


def test_it_follows_edits_and_other_files(panel, window, settle):
    panel.document.apply("Link", plan_with(Link("C", "D")))
    settle(window)
    assert panel.headline.text().startswith("The plan fails 1 of") and not panel.faults.faults
    panel.document.open(replace(plan_with(Link("C", "D")), notes=()))
    settle(window)
    assert [fault.id for fault in panel.faults.faults] == ["B"]


def test_the_readers_notes_are_there(panel):
    choose(panel, "Notes from reading the file")
    assert panel.notes.isVisible() and "actual dates" in panel.notes.toPlainText()
