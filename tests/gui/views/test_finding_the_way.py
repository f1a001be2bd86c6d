"""The outline, the filter, sorting and columns, and typing in a planner's units."""

import contextlib
import datetime
import itertools
import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from PySide6.QtCore import QDate, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCalendarWidget

from robust_core import (
    Activity,
    Allocation,
    Calendar,
    InputError,
    Link,
    Plan,
    Project,
    Resource,
    Schedule,
    allocate,
    make_baseline,
    set_due,
)
from robust_core.editing.rescaling import with_finer_periods
from steadyplan.gui.charts.flags import flags_of
from steadyplan.gui.state.criteria import Criteria
from steadyplan.gui.views.tables.activity_sheet import ActivitySheet
from steadyplan.gui.widgets.theme import theme
from tests.gui.driving import bar, cell, click, drag_bar, gantt_of, notice, press, type_in
from tests.support.under_way import projects_under_way

SHIFT = Qt.KeyboardModifier.ShiftModifier


def house(**changes):
    """From Monday 1 March: dig, pour, frame and roof in a row; the crane goes from pour to shed."""
    crane, crew = {"Crane": 1}, {"Crew": 2}
    activities = [
        Activity("go", 0, name="Go", marks="start"),
        Activity("dig", 5, name="Dig", group="House / Ground", demands=crew),
        Activity("pour", 3, name="Pour", group="House / Ground", demands=crane),
        Activity("frame", 4, name="Frame", group="House / Shell", demands=crew),
        Activity("roof", 3, name="Roof", group="House / Shell"),
        Activity("shed", 2, name="Shed", group="Garden", demands=crane),
        Activity("end", 0, name="End"),
    ]
    activities = [replace(a, **changes.get(a.id, {})) for a in activities]
    chain = ["go", "dig", "pour", "frame", "roof", "end"]
    project = Project(
        activities,
        [Link(*pair) for pair in itertools.pairwise(chain)],
        [Resource("Crane", 1, availability=((12, 0), (14, 1))), Resource("Crew", 3)],
        period="day",
        calendar=Calendar(datetime.date(2027, 3, 1)),
        status_date=changes.get("status_date"),
    )
    return allocate(
        Plan(project, Schedule(project, (0, 0, 5, 8, 12, 8, 15)), scenarios=16), "artigues"
    )


def under_way():
    return house(
        status_date=6,
        go={"actual_start": 0},
        dig={"actual_start": 0, "actual_finish": 5},
        pour={"actual_start": 5},
        frame={"promised_start": 6, "deadline": 11},
    )


def table_of(window):
    return window.tabs.page("plan").table


def read(sheet, title):
    number = [column.title for column in sheet.columns].index(title)
    return [sheet.text(row, number) for row in range(sheet.size)]


def names(window):
    return " ".join(read(table_of(window).sheet, "Name"))


def keys(window, *presses):
    for each in presses:
        press(window, each)


def write(window, text):
    """As fast as can be: nothing is given time to happen between the keys."""
    for character in text:
        special = {"\n": Qt.Key.Key_Return, "\t": Qt.Key.Key_Tab}.get(character)
        QTest.keyClick(window.focusWidget(), special or character)


def typed(plan, id, **texts):
    return ActivitySheet(plan).write({plan.project.index[id]: texts})


def test_the_outline_folds_and_is_rebuilt_by_key(show):
    window = show(house())
    assert names(window) == "Go House Ground Dig Pour Shell Frame Roof Garden Shed End"
    row = [read(table_of(window).sheet, title)[1] for title in ("Duration", "Start", "Finish")]
    assert row == ["15d", "1 Mar 2027", "19 Mar 2027"]
    keys(window, "Alt+1")
    assert names(window) == "Go House Garden End"
    keys(window, "Down", "Down", "Alt+Right")
    assert names(window) == "Go House Ground Shell Garden End"
    assert window.document.selection == ("dig", "pour", "frame", "roof")
    window.document.select(["roof"])
    assert "Frame Roof" in names(window)
    keys(window, "Alt+Shift+Right")
    write(window, "Top\n")
    assert window.document.plan.project.activity("roof").group == "House / Shell / Top"
    keys(window, "Alt+Shift+Left")
    assert window.document.plan.project.activity("roof").group == "House / Shell"
    keys(window, "Alt+Left")
    assert "Roof" not in names(window) and window.document.summaries == ("House / Shell",)


def test_the_filter_shows_itself_is_followed_and_is_cleared(show):
    window = show(house())
    view = window.tabs.page("plan")
    keys(window, "Ctrl+F")
    write(window, "shell")
    assert names(window) == "House Shell Frame Roof" and "2 of 7" in view.filter_bar.count.text()
    keys(window, "Tab", "Down", "Down")
    assert window.document.filter.description == "Containing “shell”, using Crew"
    keys(window, "Ctrl+2")
    tables = window.tabs.page("tables")
    assert read(tables.activities.sheet, "Id") == ["frame"] and tables.filter_bar.isVisible()
    type_in(tables.activities, 1, "Name", "Paint")
    assert read(tables.activities.sheet, "Name") == ["Frame", "Paint"]
    click(tables.filter_bar.clear)
    assert tables.activities.sheet.size == 8 and not tables.filter_bar.isVisible()


@pytest.mark.parametrize(
    ("criteria", "ids"),
    [
        (Criteria(group="House / Ground"), "dig pour"),
        (Criteria(window=(5, 8)), "pour"),
        (Criteria(window=(None, 5)), "go dig"),
        (Criteria(window=(14, 15)), "roof end"),
        (Criteria(window=(15, None)), ""),
        (Criteria(critical="links", resource="Crane"), "pour"),
    ],
)
def test_criteria(criteria, ids):
    assert criteria.passing(house()) == set(ids.split())
    assert criteria.passing(with_finer_periods(house(), 8)) == set(ids.split())


def test_a_trace_runs_through_hand_offs(show):
    window = show(house())
    click(gantt_of(window), bar(window, "shed").center())
    keys(window, "Ctrl+D")
    assert window.document.filter.ids == {"go", "dig", "pour", "shed"}
    keys(window, "Ctrl+Shift+F")
    assert window.document.filter.ids is None
    sheet = ActivitySheet(window.document.plan)
    assert (read(sheet, "Float")[5], read(sheet, "Driven by")[5]) == ("5d", "Hand-off from pour")


def test_a_sorted_list_holds_still_while_it_is_typed_down(show):
    window = show(house())
    table, header = table_of(window), table_of(window).horizontalHeader()
    window.document.filter.show_summaries(False)
    for _ in range(2):
        click(header.viewport(), QPointF(header.sectionViewportPosition(2) + 20, 10))
    assert names(window) == "Dig Frame Pour Roof Shed Go End"
    cell(table, 0, "Duration")
    write(window, "1\n4h\n1w\n")
    assert read(table.sheet, "Duration")[:4] == ["1d", "0.5d", "5d", "3d"]
    assert names(window) == "Dig Frame Pour Roof Shed Go End"


def test_typing_row_after_row_loses_nothing_and_one_value_fills_a_selection(show):
    window = show(house())
    table = table_of(window)
    cell(table, 7, "Name")
    write(window, "Paint\t2\nTile\t3d\nTidy\n")
    added = window.document.plan.project.activities[7:]
    assert [(a.name, a.duration) for a in added] == [("Paint", 2), ("Tile", 3), ("Tidy", 1)]
    cell(table, 2, "Weight")
    cell(table, 3, "Weight", SHIFT)
    write(window, "7\n")
    assert window.document.plan.project.arrays.weights[:5].tolist() == [1, 1, 7, 7, 1]
    type_in(table, 1, "Duration", "soon")
    assert window.focusWidget().selectedText() == "soon"


def test_columns_are_chosen_by_key_and_remembered(show, make_window):
    window = show(house())
    keys(window, "Alt+C")
    menu = QApplication.activePopupWidget()
    menu.setActiveAction(next(entry for entry in menu.actions() if entry.text() == "Successors"))
    QTest.keyClick(menu, Qt.Key.Key_Return)
    assert read(table_of(window).sheet, "Successors")[0] == "dig"
    assert make_window().tabs.page("plan").table.choice.is_shown("successors")


def test_a_date_is_picked_from_a_month(show):
    window = show(house())
    cell(table_of(window), 4, "Start")
    keys(window, "Return", "Alt+Down")
    month = QApplication.activePopupWidget().findChild(QCalendarWidget)
    assert month.selectedDate() == QDate(2027, 3, 17)
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Return):
        QTest.keyClick(month.focusWidget(), key)
    assert window.document.plan.schedule.start("roof") == 13


def test_keys_and_drags_move_by_days_unless_zoomed_in(show):
    window = show(with_finer_periods(house(), 32))
    drag_bar(window, "roof", 70)
    keys(window, "Right")
    assert window.document.plan.schedule.start("roof") == 15 * 32
    gantt_of(window).axis.show(14 * 32, 4 * 32)
    keys(window, "Left")
    assert window.document.plan.schedule.start("roof") == 15 * 32 - 4
    keys(window, "Ctrl+0", "Left", "Left", "Left")
    assert window.document.plan.schedule.start("roof") == 12 * 32 and not notice(window)


def test_people_lags_and_milestones_read_as_they_were_typed():
    plan = typed(house(), "roof", resources="1.5 crew, Crane[50%]", predecessors="frame SS+4h;dig")
    sheet = ActivitySheet(typed(plan, "go", pinned_start="1 Mar 2027"))
    assert read(sheet, "Resources")[3:5] == ["2 × Crew", "1.5 × Crew, 0.5 × Crane"]
    assert read(sheet, "Predecessors")[4] == "dig;frame SS+0.5d"
    assert read(ActivitySheet(house()), "Start")[::6] == ["1 Mar 2027", "19 Mar 2027"]
    assert typed(house(), "end", start="22 Mar 2027").schedule.start("end") == 16
    assert typed(house(), "roof", finish="22 Mar 2027").project.activity("roof").duration == 4


def test_progress_has_columns_only_once_it_is_used_and_takes_exceptions():
    titles = {"Actual start", "Actual finish", "Remaining", "Promised start", "Variance"}
    assert titles.isdisjoint(column.title for column in ActivitySheet(house()).columns)
    sheet = ActivitySheet(under_way())
    assert (read(sheet, "Remaining")[2], read(sheet, "Variance")[3]) == ("2d", "+2d")
    assert typed(under_way(), "pour", remaining="1w").schedule.start("frame") == 11
    done = typed(under_way(), "pour", actual_finish="8 Mar 2027")
    assert done.schedule.finish("pour") == 6 and done.allocation is not None
    assert typed(done, "pour", actual_finish="").project == under_way().project


@pytest.mark.parametrize(
    ("id", "texts", "message"),
    [
        ("pour", {"actual_finish": "9 Mar 2027"}, "lies in the work that is left, from 9 Mar"),
        ("pour", {"actual_finish": "2 Mar 2027"}, "before its actual start"),
        ("pour", {"remaining": "0"}, "Type its actual finish"),
        ("pour", {"start": "15 Mar 2027"}, "already started"),
        ("dig", {"actual_start": ""}, "Clear its actual finish first"),
        ("roof", {"actual_finish": "2 Mar 2027"}, "Type its actual start first"),
        ("roof", {"remaining": "2"}, "no actual start"),
        ("shed", {"start": "2 Mar 2027"}, "before the status date, 9 Mar 2027"),
    ],
)
def test_bad_progress_is_refused(id, texts, message):
    with pytest.raises(InputError, match=message):
        typed(under_way(), id, **texts)


def test_the_gantt_shows_progress_lateness_and_old_places(show):
    window = show(set_due(under_way(), 8, allow_late=True))
    gantt = gantt_of(window)
    flags = flags_of(gantt, window.document.plan)
    assert [flag.text for flag in flags] == ["Due · 7 days late", "Status"]
    assert not flags[0].box.intersects(flags[1].box)
    image, pour = gantt.grab().toImage(), bar(window, "pour")
    done, left = (
        image.pixelColor(round(gantt.x_of(t)), round(pour.center().y())) for t in (5.5, 7)
    )
    assert done.lightness() < left.lightness() - 40
    assert "missed by 1 day" in gantt.tooltip_at(bar(window, "frame").center())
    window.bench.set_ghosts({"shed": 2})
    assert gantt.grab().toImage() != image
    for id in ("dig", "pour"):
        drag_bar(window, id, 2)
    assert not window.document.modified


def test_a_long_duration_in_hours_reads_as_days_and_hours_and_back():
    plan = typed(house(), "roof", duration="65h")
    assert read(ActivitySheet(plan), "Duration")[4] == "8d 1h"
    assert typed(plan, "shed", duration="8d 1h").project.activity("shed").duration == 65


def test_only_a_folded_summary_stands_in_for_critical_work(show):
    window = show(house())
    gantt = gantt_of(window)
    window.tabs.page("plan").tools.critical_menu.actions()[1].trigger()
    keys(window, "Alt+2")
    red = [gantt.bar_colour(row) == theme().bad for row in range(len(gantt.rows))]
    assert names(window) == "Go House Ground Shell Garden Shed End"
    assert red == [True, False, True, True, False, False, True]


@settings(max_examples=25)
@given(projects_under_way(6))
def test_any_text_in_any_cell_is_refused_or_gives_a_valid_plan(project):
    rng = random.Random(len(project.links) + (project.status_date or 0))
    free = [replace(activity, pinned_start=None) for activity in project.activities]
    project = replace(project, activities=free, period="day", calendar=house().project.calendar)
    plan = allocate(make_baseline(Plan(project), "ciw"), "artigues")
    texts = ("", "0", "2", "4h", "1.5", "-1", "a0 SS+1", "1 Mar 2027", "4 Mar 2027", "2027-03-17")
    for _ in range(12):
        sheet = ActivitySheet(plan)
        rows = range(sheet.size)
        shown = {r: {c.key: sheet.text(r, n) for n, c in enumerate(sheet.columns)} for r in rows}
        assert sheet.write(shown) == plan
        key = rng.choice([column.key for column in sheet.columns if column.editable])
        with contextlib.suppress(InputError):
            plan = sheet.write({rng.randrange(sheet.size + 1): {key: rng.choice(texts)}})
        if plan.allocation is not None:
            assert Allocation(plan.schedule, plan.allocation.flows) == plan.allocation
