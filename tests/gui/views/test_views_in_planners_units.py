"""The views of results on plans that count hours and parts, are late, under way or filtered."""

import datetime
from dataclasses import replace

import numpy as np
import pytest

from robust_core import (
    Activity,
    Calendar,
    Conditions,
    Link,
    Options,
    Plan,
    Project,
    Resource,
    Schedule,
    ThreePoint,
    allocate,
    make_baseline,
    measure,
    set_due,
)
from robust_core.wording.figures import cost_text
from steadyplan.gui.views.playback.marks import Mark, stretches
from tests.gui.driving import click
from tests.gui.views.page_driving import text_of, turn_to
from tests.support.under_way import project_under_way

VIEWS = ("risk", "playback", "network", "compare", "trade_off")


@pytest.fixture
def hourly():
    """Three weeks of work for a carpenter and a half, from Monday 1 March, due after two."""
    law = ThreePoint(0.8, 1, 2, relative=True)
    activities = [
        Activity(id, 40, name=name, group="House / Roof", demands={"Carpenters": 150})
        for id, name in (("A", "Strip"), ("B", "Mend"), ("C", "Tile"))
    ]
    project = Project(
        activities,
        links=[Link("A", "B")],
        resources=[Resource("Carpenters", 200, scale=100)],
        uncertainty=law,
        period="hour",
        calendar=Calendar(datetime.date(2027, 3, 1), periods_per_day=8),
    )
    return allocate(Plan(project, Schedule(project, [0, 40, 80], 80), scenarios=64), "artigues")


def test_a_late_hourly_plan_reads_in_days_dates_and_people(show, settle, hourly):
    window, views = show(hourly), {}
    for name in VIEWS:
        views[name] = turn_to(window, name)
        settle(window)
        assert views[name].lateness.text() == "The plan is 5 days late"
    cost, risk = cost_text(measure(hourly).stability / 8), views["risk"]
    assert [text_of(risk.ranking, "B", column) for column in range(3)] == ["B", "Mend", "Roof"]
    assert text_of(risk.ranking, "B", 4) == cost_text(risk.risk.suffered[1] / 8)
    table = views["compare"].table
    assert text_of(table, "yours", 1) == cost
    assert text_of(table, "yours", 2) == f"{measure(hourly).on_promised_day:.1%}"
    table.show_measures("Finish")
    assert text_of(table, "yours", 4) == "19 Mar 2027"
    playback = views["playback"]
    assert playback.report.costs[0].value == cost_text(playback.take.runs[0].cost / 8)
    chart = turn_to(window, "network").chart
    words = [chart.read(chart.pixel_of(*place)) for place in chart.diagram.labels]
    assert "the pool → Strip\n1.5 × Carpenters" in words
    panel = turn_to(window, "buffers", "panels")
    settle(window)
    assert panel.due.date.text() == "12 Mar 2027" and "5 days late" in panel.remark.text()
    assert panel.outcome.before["stability"].text() == cost
    assert window.document.plan is hourly and "error" not in window.notices.shown


@pytest.mark.parametrize(("seed", "breakdowns"), [(1, False), (2, False), (5, True), (3, False)])
def test_views_of_a_plan_with_progress_and_absences(show, settle, seed, breakdowns):
    project = project_under_way(seed, 9)
    if breakdowns:
        failing = [replace(each, mttf=40, mttr=1) for each in project.resources]
        project = replace(project, resources=failing)
    plan = Plan(project, scenarios=16, conditions=Conditions(breakdowns=breakdowns))
    plan = allocate(make_baseline(plan, None, Options(time_limit=0.2)), "artigues")
    window, views = show(set_due(plan, plan.schedule.makespan - 1, allow_late=True)), {}
    turn_to(window, "buffers", "panels")
    for name in VIEWS:
        views[name] = turn_to(window, name)
        settle(window)
        for id in list(project.index)[::4]:
            window.document.select([id])
            assert not window.grab().isNull()
    assert "error" not in window.notices.shown
    left = {each.id for each in project.activities if not each.is_finished}
    assert set(views["risk"].ranking.keys) == left
    assert len(views["risk"].gantt.whiskers) == len(project.activities)

    playback = turn_to(window, "playback")
    run, now = playback.take.runs[0], project.status_date or 0
    playback.transport.rewind.trigger()
    assert playback.transport.now == min(now, run.end) and playback.transport.end == run.end < 400
    rows, marks, begins, ends = stretches(run).T
    started = [place for place, each in enumerate(project.activities) if each.is_started]
    assert rows[marks == Mark.DONE].tolist() == started
    assert np.all(ends[marks == Mark.DONE] <= now) and np.all(begins[marks != Mark.DONE] >= now)
    assert run.cost == pytest.approx(playback.take.players[0].runs.costs[run.number], abs=1e-2)


def test_the_views_follow_the_filter(bridge, settle):
    risk, chosen = turn_to(bridge, "risk"), {"W2", "W3"}
    settle(bridge)
    bridge.document.filter.show_only(chosen, "two")
    assert set(risk.ranking.keys) == chosen
    index = bridge.document.plan.project.index
    assert risk.gantt.rows == [index["W2"], index["W3"]]
    click(risk.gantt, risk.gantt.bar_rect(1).center())
    assert bridge.document.selection == ("W3",)
    playback = turn_to(bridge, "playback")
    settle(bridge)
    for share in (0.3, 1):
        playback.transport.seek(share * playback.transport.end)
        assert not playback.grab().isNull()
    stage = playback.stages[0]
    assert "Drive west piles" in stage.tooltip_at(stage.bar_rect(0).center())
    network = turn_to(bridge, "network")
    settle(bridge)
    arcs = network.chart.diagram.arcs
    assert arcs and all(chosen & set(arc.ends) for arc in arcs)
    bridge.document.filter.clear()
    settle(bridge)
    assert len(network.chart.diagram.arcs) > len(arcs) and len(risk.ranking.keys) == 43
