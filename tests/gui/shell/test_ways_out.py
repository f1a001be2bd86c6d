"""The due date, late plans, overloads and spare capacity, as a planner meets them."""

import datetime
from dataclasses import replace

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QCalendarWidget

from robust_core import (
    Activity,
    Calendar,
    Link,
    Plan,
    Project,
    Resource,
    Schedule,
    add_buffers,
    allocate,
    load,
    set_due,
)
from robust_core.editing import edits
from robust_core.optimization.overloads import Remedy
from steadyplan.gui.shell.overload_dialog import OverloadDialog
from steadyplan.gui.views.tables.resource_sheet import ResourceSheet
from steadyplan.gui.widgets.due_dialog import DueDialog
from tests.gui.driving import click, notice, press

HOURS = Calendar(datetime.date(2027, 3, 1), periods_per_day=8)
"""From a Monday."""


def site(starts, links=(), **needs):
    """Jobs of so many days, each with one unit of a resource, or with none."""
    activities = [
        Activity(id, 8 * length, demands={resource: 1} if resource else {})
        for id, (length, resource) in needs.items()
    ]
    resources = [Resource(id, 1) for id in dict.fromkeys(r for _, r in needs.values() if r)]
    project = Project(activities, links, resources, period="hour", calendar=HOURS)
    return Plan(project, starts and Schedule(project, [8 * day for day in starts]), scenarios=64)


CHAIN = site(None, [Link("A", "B")], A=(5, ""), B=(5, ""))
QUEUE = site([0, 5], A=(5, "Crew"), B=(3, "Crew"))
CLASHES = site([0] * 4, A=(5, "Crew"), B=(3, "Crew"), C=(1, "Crane"), D=(2, "Crane"))


@pytest.fixture
def take(window, settle):
    def choose(kind, words):
        buttons = window.notices.shown[kind].buttons.values()
        click(next(button for button in buttons if button.text().startswith(words)))
        settle(window)

    return choose


def offers(window, kind):
    return [button.text() for button in window.notices.shown[kind].buttons.values()]


def lengthen(window, id, days):
    window.bench.edit("Lengthen", lambda p: edits.change_activity(p, id, duration=8 * days))


def test_a_plan_without_resources_opens_with_figures_and_a_due_date(show):
    window = show(CHAIN)
    strip = window.strip
    assert (strip.makespan.value, strip.makespan.remark) == ("12 Mar 2027", "10 days")
    assert strip.on_time.remark == "by 12 Mar 2027" and strip.p80.value.endswith("Mar 2027")
    measures = window.bench.meter.reading.measures
    assert strip.stability.value == f"{measures.stability / 8:.1f}"
    assert strip.kept.value == f"{measures.on_promised_day:.0%}"
    assert not window.document.modified and not window.document.undo_stack.count()


def test_only_the_planner_moves_the_due_date(show, settle, take, choose_file, tmp_path):
    window = show(CHAIN)
    document = window.document
    lengthen(window, "A", 12)
    settle(window)
    assert window.strip.makespan.remark == "7 days late" and window.strip.on_time.value != "100%"
    assert offers(window, "late") == [
        "Move the due date to 23 Mar 2027",
        "Another date…",
        "Show the critical path",
    ]
    for keys in ("Ctrl+B", "Ctrl+L", "Ctrl+Z", "Ctrl+Z", "Ctrl+Shift+Z"):
        press(window, keys)
        settle(window)
        assert document.plan.schedule.due_date == 80 and document.plan.allocation
    window.bench.edit("Drop it", set_due)
    choose_file(tmp_path / "late")
    press(window, "Ctrl+S")
    assert load(tmp_path / "late.json").schedule.lateness == 56
    take("late", "Move the due date")
    assert document.plan.schedule.due_date == 136 and not notice(window, "late")


def test_a_plan_typed_from_scratch_is_not_late_before_it_has_figures(window, settle):
    press(window, "Ctrl+N")
    for _ in range(2):
        window.bench.edit("Add", edits.add_activity)
    window.bench.edit("Link", lambda plan: edits.change_links(plan, [Link("A1", "A2")]))
    assert window.document.plan.schedule.due_date is None and not notice(window, "late")
    click(window.menus.buttons["Allocate"])
    settle(window)
    assert window.document.plan.schedule.due_date == 2


def test_the_due_date_is_typed_or_picked(show, settle):
    window = show(CHAIN)
    click(window.strip.on_time)
    dialog = window.findChild(DueDialog)
    QTest.keyClicks(dialog.field, "soon")
    QTest.keySequence(dialog.field, "Return")
    assert dialog.isVisible() and not window.document.modified
    dialog.field.selectAll()
    QTest.keyClicks(dialog.field, "9 Mar 2027")
    assert dialog.remark.text() == "The plan finishes on 12 Mar 2027, 3 days late."
    dialog.field.picker.trigger()
    days = dialog.findChild(QCalendarWidget).focusProxy()
    for key in ("Down", "Return"):
        QTest.keySequence(days, key)
    assert dialog.field.text() == "16 Mar 2027"
    QTest.keySequence(dialog.field, "Return")
    assert window.document.plan.schedule.due_date == 12 * 8


def test_a_late_plan_can_give_up_its_buffers_or_be_scheduled_afresh(show, take):
    buffered = add_buffers(set_due(allocate(QUEUE, "artigues"), 160))
    window = show(set_due(buffered, 64, allow_late=True))
    take("late", "Take the buffers out")
    assert window.document.plan.schedule.starts == (0, 40) and not notice(window, "late")
    gappy = allocate(site([0, 9], A=(5, "Crew"), B=(3, "Crew")), "artigues")
    show(set_due(gappy, 64, allow_late=True))
    assert "Add capacity…" in offers(window, "late")
    take("late", "Schedule afresh")
    assert window.document.plan.schedule.makespan == 64 and window.document.plan.allocation


def test_each_way_out_of_an_overload_says_its_effect_and_is_one_step(show, take):
    window = show(CLASHES)
    assert notice(window, "starts") == "2 resources are overloaded: Crew, Crane."
    assert offers(window, "starts")[:3] == [
        "Level: finish 3 days later",
        "Raise to the peak: same finish",
        "Treat as unlimited: same finish",
    ]
    for words, finish, ghosts in (("Level", 64, "AD"), ("Raise", 40, ""), ("Treat", 40, "")):
        take("starts", words)
        schedule = window.document.plan.schedule
        assert (schedule.makespan, schedule.due_date) == (finish, 40)
        assert window.bench.ghosts == dict.fromkeys(ghosts, 0)
        assert window.bench.meter.reading.measures and not notice(window, "starts")
        press(window, "Ctrl+Z")
        assert window.document.plan == CLASHES and not window.bench.ghosts
        show(CLASHES)


def test_remedies_are_chosen_for_each_resource(show, settle, take):
    window = show(CLASHES)
    take("starts", "Choose for each")
    dialog = window.findChild(OverloadDialog)
    levelling = [radios[Remedy.LEVEL].text() for radios in dialog.choices.values()]
    assert levelling == ["Level: finish 3 days later", "Level: same finish"]
    dialog.choices["Crew"][Remedy.RAISE].click()
    settle(window)
    assert dialog.effect.text() == "1 activity moves, and the finish stays at 5 Mar 2027."
    click(dialog.apply)
    settle(window)
    plan = window.document.plan
    assert [r.capacity for r in plan.project.resources] == [2, 1]
    assert plan.schedule.starts == (0, 0, 0, 8) and window.document.undo_stack.count() == 1


def test_schedule_asks_before_it_lengthens_an_overloaded_plan(show, settle, take):
    window = show(CLASHES)
    click(window.menus.buttons["Schedule"])
    settle(window)
    assert "3 days later" in notice(window, "longer") and window.document.plan == CLASHES
    take("longer", "Schedule anyway")
    assert window.document.plan.schedule.makespan == 64 and not notice(window, "longer")


def test_a_broken_link_has_two_ways_out(show, take):
    window = show(replace(CHAIN, schedule=Schedule(CHAIN.project, [0, 24])))
    assert offers(window, "starts") == [
        "Move the work: finish 2 days later",
        "Keep the dates: same finish",
    ]
    take("starts", "Keep the dates")
    assert window.document.plan.project.links == (Link("A", "B", lag=-16),)


@pytest.mark.parametrize("cells", [{"capacity": "2"}, {"unlimited": "yes"}])
def test_more_capacity_prompts_a_shorter_plan(show, settle, take, cells):
    window = show(allocate(QUEUE, "artigues"))
    window.bench.edit("More", lambda plan: ResourceSheet(plan).write({0: cells}))
    settle(window)
    assert "3 days sooner, by 5 Mar 2027" in notice(window, "shorter")
    take("shorter", "Use the shorter plan")
    schedule = window.document.plan.schedule
    assert (schedule.makespan, schedule.due_date) == (40, 64) and not notice(window, "shorter")


def test_levelling_keeps_the_due_date_that_the_overloaded_plan_showed(show, settle):
    window = show(CLASHES)
    click(window.notices.shown["starts"].buttons["Level"])
    settle(window)
    assert window.document.plan.schedule.due_date == 5 * 8
    assert notice(window, "late").startswith("The plan is 3 days late")
