from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF, Qt

from robust_core import Link, Plan, measure
from robust_core.model import Conditions
from steadyplan.gui.views.plan.cues import handle_at
from tests.gui.driving import bar, click, drag_bar, edge, figures, gantt_of, hold, notice, press


def start(window, id):
    return window.document.shown.schedule.start(id)


def test_everything_follows_during_a_drag_which_is_one_undo_step(bridge):
    before, view = bridge.document.plan, bridge.tabs.page("plan")
    profile = view.load.grab().toImage()
    release = hold(bridge, bar(bridge, "W2").center(), 4)
    shown = bridge.document.shown
    assert bridge.document.plan is before and not bridge.document.modified
    assert shown.schedule.start("W3") >= shown.schedule.finish("W2")
    assert "pushes" in view.gantt.drag.hint
    assert bridge.strip.stability.value == f"{measure(shown).stability:.1f}"
    assert measure(shown).stability != measure(before).stability
    assert bridge.strip.p80.change.startswith("▲")
    assert view.load.grab().toImage() != profile
    release()
    assert bridge.document.plan is shown
    assert bridge.document.undo_stack.count() == 1 and bridge.isWindowModified()


def test_escape_cancels_a_drag(bridge):
    before, first = bridge.document.plan, figures(bridge)
    release = hold(bridge, bar(bridge, "W2").center(), 4)
    press(bridge, "Esc")
    release()
    assert bridge.document.shown is before and figures(bridge) == first
    assert bridge.document.undo_stack.count() == 0


def test_undo_in_the_middle_of_a_drag_ends_it(bridge):
    before = bridge.document.plan
    drag_bar(bridge, "W2", 2)
    release = hold(bridge, bar(bridge, "W3").center(), 4)
    press(bridge, "Ctrl+Z")
    release()
    assert bridge.document.shown is bridge.document.plan is before


def test_a_move_that_cannot_work_shows_why_and_changes_nothing(bridge):
    before = bridge.document.plan
    release = hold(bridge, bar(bridge, "W3").center(), -2)
    assert "2 days too early for the link W2 → W3" in gantt_of(bridge).drag.hint
    assert {"W2", "W3"} <= gantt_of(bridge).picture.faulty
    release()
    assert bridge.document.shown is before and not bridge.document.modified
    assert "2 days too early" in bridge.status.currentMessage()


def test_an_edge_changes_the_duration_and_the_line_the_due_date(bridge):
    hold(bridge, edge(bridge, "W2"), 2)()
    assert bridge.document.plan.project.activity("W2").duration == 7
    gantt, before = gantt_of(bridge), bridge.bench.meter.reading.measures
    hold(bridge, QPointF(gantt.x_of(before.due), gantt.header - 8), 4)()
    after = bridge.bench.meter.reading.measures
    assert after.due == before.due + 4 and after.on_time > before.on_time


def test_several_bars_move_together(bridge):
    starts = start(bridge, "W6"), start(bridge, "E5")
    click(gantt_of(bridge), bar(bridge, "W6").center())
    click(gantt_of(bridge), bar(bridge, "E5").center(), Qt.KeyboardModifier.ControlModifier)
    drag_bar(bridge, "W6", 2)
    assert (start(bridge, "W6") - 2, start(bridge, "E5") - 2) == starts
    assert bridge.document.undo_stack.undoText() == "Move 2 activities"


def test_the_keyboard_selects_nudges_pins_and_deletes(bridge):
    for keys in ("Down", "Down", "Down", "Right", "Right", "Shift+Right", "Ctrl+T"):
        press(bridge, keys)
    activity = bridge.document.plan.project.activity("A2")
    assert (activity.duration, activity.pinned_start) == (3, 3)
    press(bridge, "Left")
    assert "pinned" in notice(bridge) and start(bridge, "A2") == 3
    due = bridge.document.plan.schedule.due
    press(bridge, "Ctrl+Right")
    assert bridge.document.plan.schedule.due == due + 1
    press(bridge, "Del")
    assert "A2" not in bridge.document.plan.project.index


@pytest.mark.parametrize(("from_finish", "kind"), [(True, "FS"), (False, "SS")])
def test_a_link_is_drawn_from_a_handle_to_another_bar(bridge, from_finish, kind):
    hold(bridge, handle_at(bar(bridge, "W4"), from_finish), to=bar(bridge, "E1").center())()
    assert Link("W4", "E1", kind) in bridge.document.plan.project.links
    assert start(bridge, "E1") >= start(bridge, "W4")


def test_a_link_that_closes_a_cycle_is_refused(bridge):
    hold(bridge, handle_at(bar(bridge, "W3"), True), to=bar(bridge, "W1").center())()
    assert "cycle" in notice(bridge) and not bridge.document.modified


def test_dragging_past_the_edge_scrolls_on(bridge, qtbot):
    gantt, due = gantt_of(bridge), bridge.document.plan.schedule.due
    visible = gantt.time_at(gantt.width() + 50)
    release = hold(bridge, QPointF(gantt.x_of(due), 30), to=QPointF(gantt.width() + 50, 30))
    qtbot.waitUntil(lambda: bridge.document.shown.schedule.due > visible + 3)
    release()
    assert bridge.document.plan.schedule.due > visible + 3


def test_bars_without_planned_starts_do_not_drag(show, footbridge):
    window = show(Plan(footbridge.project))
    drag_bar(window, "W2", 3)
    assert "Schedule" in window.status.currentMessage() and not window.document.modified


def test_under_breakdowns_the_figures_come_from_the_background(show, settle, footbridge):
    window = show(replace(footbridge, scenarios=16, conditions=Conditions(breakdowns=True)))
    assert window.strip.stability.caption == "Cost with breakdowns"
    release = hold(window, bar(window, "W2").center(), 3)
    assert window.strip.stability.stale and not window.bench.jobs.running
    release()
    settle(window)
    assert window.bench.meter.reading.measures == measure(window.document.plan)


def test_a_second_drag_counts_from_where_the_first_ended(bridge):
    drag_bar(bridge, "W2", 4)
    first = bridge.document.plan
    assert bridge.bench.meter.settled.plan is first and gantt_of(bridge).unavoidable
    release = hold(bridge, bar(bridge, "W2").center(), 1)
    assert bridge.document.shown.schedule.makespan == first.schedule.makespan + 1
    assert bridge.strip.makespan.change == "▲ 1 day"
    release()
    assert bridge.strip.makespan.change == "▲ 1 day"
