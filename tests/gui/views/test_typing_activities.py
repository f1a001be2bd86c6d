"""Typing days, dates, people and progress, and moving work by days."""

import contextlib
import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from PySide6.QtCore import QDate, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCalendarWidget

from robust_core import (
    Allocation,
    InputError,
    Plan,
    allocate,
    make_baseline,
)
from robust_core.editing.rescaling import with_finer_periods
from robust_core.wording.amounts import span_text
from steadyplan.gui.views.tables.activity_sheet import ActivitySheet
from tests.gui.driving import cell, drag_bar, gantt_of, notice, type_in
from tests.gui.views.house_plan import house, keys, read, table_of, typed, under_way, write
from tests.support.under_way import projects_under_way

SHIFT = Qt.KeyboardModifier.ShiftModifier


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


def test_a_long_duration_in_hours_reads_as_days_and_hours_and_back():
    plan = typed(house(), "roof", duration="65h")
    assert read(ActivitySheet(plan), "Duration")[4] == "8d 1h"
    assert typed(plan, "shed", duration="8d 1h").project.activity("shed").duration == 65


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


def test_indenting_several_rows_asks_for_the_name_of_their_summary(show):
    window = show(house())
    names = [activity.name for activity in window.document.plan.project.activities]
    cell(table_of(window), 1, "Name")
    keys(window, "Shift+Down", "Alt+Shift+Right")
    write(window, "Early\n")
    activities = window.document.plan.project.activities
    assert [activity.name for activity in activities] == names
    assert [a.id for a in activities if a.group.endswith("Early")] == ["dig", activities[2].id]


def test_a_column_and_a_message_count_hours_alike():
    plan = typed(typed(house(), "roof", duration="4d 7h"), "dig", duration="2.5d")
    assert {"4d 7h", "2d 4h"} <= set(read(ActivitySheet(plan), "Duration"))
    assert span_text(plan.project, 39) == "4 days 7 hours"
