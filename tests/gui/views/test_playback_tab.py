from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF

from robust_core import Conditions, add_buffers, allocate, set_due
from robust_core.planning import runs
from robust_core.playback.run import Cause, Hold, Reason
from robust_core.wording.figures import cost_text
from steadyplan.gui.views.playback.story import tell
from tests.gui.driving import click, press
from tests.gui.views.page_driving import pick, toggle, turn_to


@pytest.fixture
def view(bridge, settle):
    view = turn_to(bridge, "playback")
    settle(bridge)
    view.setFocus()
    return view


def test_play_runs_the_clock_to_the_end_while_the_cost_adds_up(bridge, settle, qtbot):
    click(bridge.menus.buttons["Play"])
    settle(bridge)
    view = bridge.tabs.page("playback")
    transport, run, costs = view.transport, view.take.runs[0], []
    assert transport.is_playing and transport.now < run.end / 2
    press(bridge, "Space")
    assert not transport.is_playing
    click(view.cost.viewport(), view.cost.pixel_of(0.8 * run.end))
    assert transport.now == pytest.approx(0.8 * run.end, abs=0.2)
    transport.moved.connect(lambda: costs.append(float(view.report.costs[0].value)))
    pick(transport.speed, "8×")
    click(transport.buttons[transport.toggle])
    qtbot.waitUntil(lambda: not transport.is_playing, timeout=20_000)
    assert transport.now == run.end and costs == sorted(costs)
    assert view.report.costs[0].value == cost_text(run.cost)


def test_keys_step_from_event_to_event(bridge, view):
    moments = view.take.runs[0].moments
    press(bridge, "Home")
    for keys, expected in (("Left", 0), ("Right", 1), ("Right", 2), ("Left", 1), ("End", -1)):
        press(bridge, keys)
        assert view.transport.now == view.stages[0].now == moments[expected]
    view.transport.slider.setFocus()
    press(bridge, "PgDown")
    assert view.transport.now == pytest.approx(0.9 * moments[-1])


def test_typical_bad_and_random_runs(bridge, view, settle):
    costs = runs(bridge.document.plan).costs
    assert view.take.runs[0].cost == pytest.approx(np.median(costs), rel=0.005)
    pick(view.which, "A bad run (P90)")
    settle(bridge)
    bad = view.take.runs[0]
    assert bad.cost == pytest.approx(np.quantile(costs, 0.9), rel=0.005)
    view.setFocus()
    press(bridge, "R")
    settle(bridge)
    assert view.take.runs[0].number != bad.number and view.which.currentData() == "random"


def test_clicking_a_late_activity_tells_its_chain(bridge, view):
    stage, run, project = view.stages[0], view.take.runs[0], bridge.document.plan.project
    row = project.index["D4"]
    click(stage, stage.bar_rect(row).center())
    assert view.report.question.text() == "Why Lift west span was late"
    assert stage.chain[0] == row and len(stage.chain) > 2
    story = view.report.story.toPlainText()
    assert all(project.activities[link].name in story for link in stage.chain)
    assert run.delays[2 * stage.chain[-1]] == pytest.approx(0, abs=1e-3)


def test_two_plans_meet_the_same_run(bridge, view, settle):
    bridge.document.apply("Buffers", add_buffers(set_due(bridge.document.plan, 90)))
    settle(bridge)
    for title in ("Against the previous plan", "Against itself without buffers"):
        pick(view.cast, title)
        settle(bridge)
        ours, theirs = view.take.runs
        assert view.stages[1].isVisible() and ours.cost < theirs.cost
        assert np.ptp(ours.spells, axis=2) == pytest.approx(np.ptp(theirs.spells, axis=2), abs=1e-4)
    toggle(view.fit_rows)
    view.stages[0].scroll_bar.setValue(50)
    assert view.stages[1].scroll_bar.value() == 50
    press(bridge, "Ctrl+Z")  # Now there are no buffers to take out.
    settle(bridge)
    assert len(view.take.runs) == 1 and not view.stages[1].isVisible()


def test_breakdowns_show_as_outages_and_interruptions(show, settle, footbridge):
    window = show(replace(footbridge, scenarios=64, conditions=Conditions(False, True)))
    view = turn_to(window, "playback")
    pick(view.which, "A bad run (P90)")
    settle(window)
    run, chart = view.take.runs[0], view.outages
    assert chart.isVisible() and any(len(spells) > 1 for spells in run.spells)
    start, finish, _ = chart.lanes["Crane"][0]
    assert "crane: down from" in chart.tooltip_at(QPointF(chart.x_of((start + finish) / 2), 5))
    for moment in run.moments[::10]:
        view.transport.seek(moment)
        assert not view.grab().isNull()


def test_leaving_editing_or_closing_stops_the_clock(bridge, view, settle):
    press(bridge, "Space")
    turn_to(bridge, "plan")
    assert not view.transport.is_playing
    press(bridge, "F5")
    assert view.transport.is_playing
    bridge.document.apply("Due", set_due(bridge.document.plan, 90))
    assert not view.transport.is_playing
    settle(bridge)
    assert view.take.runs[0].schedule.due == 90
    bridge.document.undo_stack.setClean()
    press(bridge, "F5")
    assert bridge.close() and not view.transport.is_playing


def test_names_stay_text(show, settle, deblaere):
    named = (replace(each, name="<b>x</b> {holder}") for each in deblaere.project.activities)
    window = show(allocate(deblaere.with_project(deblaere.project.with_activities(*named)), "mabo"))
    view = turn_to(window, "playback")
    settle(window)
    assert "<b>x</b> {holder}" in view.report.story.toPlainText()


def test_a_chain_in_words(footbridge):
    chain = [
        Cause("D4", 2.54, 0, 0, Hold(Reason.UNITS, ("Crane",))),
        Cause("P6", 1, -0.5, 2, Hold(Reason.REPAIR, ("Excavator",))),
    ]
    assert [text for _, text in tell(footbridge.project, chain)] == [
        "Waited for Crane from Remove cofferdam and started 2.5 days late.",
        "Waited for Excavator to be repaired, started 1 day late, lost 2 days to breakdowns "
        "and made up 0.5 days.",
    ]
