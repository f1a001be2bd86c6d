import datetime
import random
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QTextDocument, QWheelEvent
from PySide6.QtWidgets import QApplication, QLabel, QToolButton

from robust_core import (
    Activity,
    Calendar,
    Plan,
    Project,
    Resource,
    Schedule,
    Step,
    allocate,
    make_baseline,
    measure,
)
from robust_core.editing import edits
from steadyplan.gui.charts.axis import ticks
from steadyplan.gui.charts.picture import Picture
from steadyplan.gui.charts.unit_lanes import blocks_of
from steadyplan.gui.shell.manual import Manual
from steadyplan.gui.views.inspector.reasons import why_it_starts
from steadyplan.gui.views.network.layering import lay_out
from steadyplan.gui.widgets.theme import DARK, apply_theme
from tests.gui.driving import bar, cell, click, gantt_of, hold, press
from tests.support.projects import benchmark_like, schedules, seeds


def inspector_text(window):
    QApplication.processEvents()
    return "\n".join(label.text() for label in window.panels.page("inspector").findChildren(QLabel))


def test_the_selection_is_shared_by_every_view(bridge, settle):
    view = bridge.tabs.page("plan")
    click(view.gantt, bar(bridge, "W2").center())
    assert view.table.chosen_rows() == [8] and "Drive west piles" in inspector_text(bridge)
    cell(view.table, 2, "Name")
    assert view.gantt.selection == view.load.selection == ("A3",)
    click(view.profile_buttons[1])
    click(view.lanes, QPointF(view.lanes.x_of(0.5), 10))
    assert bridge.document.selection == ("A1",)
    press(bridge, "Ctrl+3")
    settle(bridge)
    chart = bridge.tabs.page("network").chart
    click(chart.viewport(), chart.pixel_of(*chart.centre_of("A4").toTuple()))
    assert bridge.document.selection == ("A4",)
    press(bridge, "Right")
    assert chart.centre_of(bridge.document.selection[0]).x() > chart.centre_of("A4").x()


def test_table_gantt_and_profile_stay_aligned_through_zoom_pan_and_scroll(bridge):
    view = bridge.tabs.page("plan")
    gantt, at = view.gantt, QPointF(300, 200)
    time, scale = gantt.time_at(at.x()), gantt.scale
    for modifier, turn in (("ControlModifier", 480), ("NoModifier", -4800)):
        rest = Qt.MouseButton.NoButton, Qt.KeyboardModifier[modifier], Qt.ScrollPhase.NoScrollPhase
        QApplication.sendEvent(gantt, QWheelEvent(at, at, QPoint(), QPoint(0, turn), *rest, False))
    assert gantt.scale > 2 * scale and gantt.time_at(at.x()) == pytest.approx(time)
    hold(bridge, QPointF(60, 60), to=QPointF(20, 60))()
    assert gantt.time_at(at.x() - 40) == pytest.approx(time)
    row = view.table.visualRect(view.table.model().index(40, 0)).toRectF().center()
    in_table = view.table.viewport().mapTo(view, row)
    assert gantt.mapTo(view, QPointF(0, gantt.y_of(40))).y() == pytest.approx(in_table.y())
    xs = [chart.mapTo(view, QPointF(chart.x_of(time), 0)).x() for chart in (gantt, view.load)]
    assert xs[0] == pytest.approx(xs[1])
    press(bridge, "Ctrl+0")
    assert gantt.scale == pytest.approx(scale)


def test_hand_offs_are_locked_and_forbidden_in_the_inspector(show, deblaere):
    window = show(allocate(deblaere, "mabo"))
    inspector = window.panels.page("inspector")
    arcs = {flow[:2] for flow in window.document.plan.allocation.flows if all(flow[:2])}
    pair = min(arcs - window.bench.meter.settled.unavoidable)
    click(gantt_of(window), bar(window, pair[1]).center())

    def use(verb):
        QApplication.processEvents()
        click(inspector.findChild(QToolButton, f"{verb} {pair[0]} → {pair[1]}"))
        project = window.document.plan.project
        return project.locked, project.forbidden

    assert use("Lock") == ((pair,), ())
    assert use("Forbid") == ((), (pair,))
    assert pair not in {flow[:2] for flow in window.document.plan.allocation.flows}
    assert use("Forbid") == ((), ())


def test_the_inspector_says_why_an_activity_starts_when_it_does(deblaere):
    plan = allocate(deblaere, "mabo")
    assert why_it_starts(plan, "1") == "It starts with the project."
    assert why_it_starts(plan, "5") == "It waits for the finish of Activity 1."
    assert why_it_starts(plan, "4") == "It waits for Crew from Activity 5."
    assert "2 periods of slack" in why_it_starts(edits.move_to(plan, "9", 11), "9")


def test_markup_in_a_name_stays_text(bridge):
    name = "<b>Bold</b> & <img src=x>"
    bridge.bench.edit("Rename", lambda plan: edits.change_activity(plan, "W2", name=name))
    click(gantt_of(bridge), bar(bridge, "W2").center())
    tip = QTextDocument()
    tip.setHtml(gantt_of(bridge).tooltip_at(bar(bridge, "W2").center()))
    assert name in tip.toPlainText() and name in inspector_text(bridge)
    assert all(
        label.textFormat() == Qt.TextFormat.PlainText
        for label in bridge.panels.page("inspector").findChildren(QLabel)
    )


def test_buffers_reserves_and_whiskers_are_drawn(show, deblaere):
    plan = edits.move_to(allocate(deblaere, "mabo"), "9", 12)
    window = show(plan)
    view = window.tabs.page("plan")
    plain = view.gantt.grab().toImage(), view.load.grab().toImage()
    buffered = replace(plan, buffers=Step("stc"), reserved={"Crew": 1})
    window.document.apply("Buffers", buffered)
    hatched = view.gantt.grab().toImage()
    assert Picture(buffered).buffers.tolist() == [0] * 8 + [3]
    assert hatched != plain[0] and view.load.grab().toImage() != plain[1]
    window.bench.set_whiskers(plan.schedule.start_array[:, None] + [0, 2])
    assert view.gantt.grab().toImage() != hatched
    press(window, "Ctrl+Z")
    assert view.gantt.whiskers is None


def test_a_huge_capacity_and_horizon_draw_like_any_other(show, settle):
    many = 10**8
    activities = [Activity(id, many, demands={"Sand": 3 * many}) for id in "ABC"]
    project = Project(
        activities, (), [Resource("Sand", 7 * many)], calendar=Calendar(datetime.date(2027, 1, 4))
    )
    window = show(allocate(Plan(project, Schedule(project, (0, 0, many))), "artigues"))
    view = window.tabs.page("plan")
    assert len(view.lanes.blocks(0)) <= 4
    for profile in view.profile_buttons:
        click(profile)
        view.axis.zoom(10**7)
        assert not window.grab().isNull()


def test_the_dark_theme_reaches_the_charts(bridge):
    apply_theme("dark")
    corner = gantt_of(bridge).grab().toImage().pixelColor(1, 1).name()
    apply_theme("light")
    assert corner == DARK.surface


def test_help_opens_the_manual(window):
    next(
        a for a in window.menus.findChildren(type(window.menus.open)) if "Keys" in a.text()
    ).trigger()
    assert "Ctrl+B" in window.findChild(Manual).browser.toPlainText()


@given(schedules(10))
def test_no_unit_does_two_things_at_once(schedule):
    project = schedule.project
    allocation = allocate(Plan(project, schedule), "artigues").allocation
    for resource in project.resource_index:
        taken = [
            (unit, period)
            for row, first, stop in blocks_of(allocation, resource)
            for unit in range(first, stop)
            for period in range(schedule.starts[row], schedule.finish_array[row])
        ]
        work = sum(a.duration * a.demands.get(resource, 0) for a in project.activities)
        assert len(taken) == len(set(taken)) == work


@given(seeds, st.integers(2, 14))
def test_a_layout_runs_left_to_right_without_overlaps(seed, nodes):
    rng = random.Random(seed)
    arcs = [pair for pair in combinations(range(nodes), 2) if rng.random() < 0.3]
    layout = lay_out(nodes, arcs, 10, 10)
    assert [(route[0], route[-1]) for route in layout.routes] == arcs
    assert all((np.diff(layout.layers[route]) == 1).all() for route in layout.routes)
    for layer in set(layout.layers):
        assert (np.diff(np.sort(layout.heights[layout.layers == layer])) > 9.99).all()


def test_tangled_chains_are_laid_out_with_no_crossing():
    nodes = list(range(30))
    random.Random(1).shuffle(nodes)
    arcs = [arc for chain in range(5) for arc in pairwise(nodes[chain::5])]
    layout = lay_out(30, arcs, 10, 5)
    y = layout.heights
    for (a, b), (c, d) in combinations(arcs, 2):
        assert layout.layers[a] != layout.layers[c] or (y[a] < y[c]) == (y[b] < y[d])


@given(st.floats(0, 1e6), st.floats(3, 1e6), st.sampled_from([None, 1, 8]))
def test_ticks_rise_and_are_few_at_any_zoom(start, span, per_day):
    calendar = per_day and Calendar(datetime.date(2027, 3, 3), periods_per_day=per_day)
    for marks in ticks(start, span, 900, calendar):
        assert len(marks) <= 60
        assert all(one.time < other.time for one, other in pairwise(marks))


def test_a_large_plan_gets_its_figures_and_lanes_from_the_background(show, settle):
    plan = allocate(make_baseline(Plan(benchmark_like(1, 700)), "ciw"), "artigues")
    window = show(plan)
    view = window.tabs.page("plan")
    click(view.profile_buttons[1])
    release = hold(window, bar(window, plan.project.activities[0].id).center(), 6)
    settle(window)
    assert window.bench.meter.reading.measures == measure(window.document.shown)
    release()
    settle(window)
    assert window.document.modified and window.bench.meter.settled.plan is window.document.plan
    assert view.lanes.blocks(0) == blocks_of(window.document.plan.allocation, "R0")
