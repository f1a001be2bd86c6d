"""Whatever the plan, every page paints and raises nothing; pytest-qt fails on a slot's error."""

from dataclasses import replace

import pytest

from robust_core import Activity, Certain, Plan, Project, Schedule, allocate
from steadyplan.gui import views
from steadyplan.gui.shell.view_export import render
from steadyplan.gui.state.open_plan import empty_plan
from tests.gui.views.page_driving import turn_to
from tests.support.projects import random_project, random_schedule


def planned(project):
    return allocate(Plan(project, random_schedule(project, 0), scenarios=16), "artigues")


def odd_plans(deblaere):
    """Each with whether the views have something to show."""
    yield planned(random_project(3, 14)), True
    yield planned(Project([Activity("only", 0)])), True
    yield empty_plan(), False
    yield planned(Project([Activity("a", 3, weight=0)], uncertainty=Certain())), True
    yield replace(deblaere, schedule=Schedule(deblaere.project, [0] * 9)), False
    yield planned(Project([Activity("long", 10**7), Activity("short", 1)])), True
    yield Plan(deblaere.project), False


@pytest.mark.parametrize("name", ["compare", "risk", "playback", "trade_off"])
def test_a_tab_follows_odd_plans(show, settle, deblaere, name):
    window = show(allocate(deblaere, "artigues"))
    view = turn_to(window, name)
    turn_to(window, "buffers", "panels")
    for plan, has_content in odd_plans(deblaere):
        settle(window)
        window.document.select(list(window.document.plan.project.index)[-1:])
        window.document.apply("Another", plan)
        assert not window.grab().isNull()
        settle(window)
        assert render(view, ".svg").startswith(b"<?xml")
        assert "error" not in window.notices.shown
        is_simulated = name not in ("plan", "tables", "network")
        if is_simulated and (name != "trade_off" or plan.schedule is not None):
            assert view.content.isVisible() == has_content


def test_every_page_fits_a_small_screen(bridge, settle):
    conditions = replace(bridge.document.plan.conditions, breakdowns=True)
    bridge.document.apply("Both", replace(bridge.document.plan, conditions=conditions, scenarios=8))
    for stack, entries in (("tabs", views.TABS), ("panels", views.PANELS)):
        for page in entries:
            turn_to(bridge, page.name, stack)
            settle(bridge)
    needed = bridge.minimumSizeHint()
    assert needed.width() <= 1366 and needed.height() <= 700
