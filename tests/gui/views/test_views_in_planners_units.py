"""The views of results on plans that count hours and parts, are late, under way or filtered."""

import datetime

import pytest

from robust_core import (
    Activity,
    Calendar,
    Link,
    Plan,
    Project,
    Resource,
    Schedule,
    ThreePoint,
    allocate,
    measure,
)
from robust_core.wording.figures import cost_text
from tests.gui.views.page_driving import text_of, turn_to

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


def test_the_views_follow_the_filter(bridge, settle):
    risk, chosen = turn_to(bridge, "risk"), {"W2", "W3"}
    settle(bridge)
    bridge.document.filter.show_only(chosen, "two")
    assert set(risk.ranking.keys) == chosen
    network = turn_to(bridge, "network")
    settle(bridge)
    arcs = network.chart.diagram.arcs
    assert arcs and all(chosen & set(arc.ends) for arc in arcs)
    bridge.document.filter.clear()
    settle(bridge)
    assert len(network.chart.diagram.arcs) > len(arcs) and len(risk.ranking.keys) == 43
