"""Progress typed cell by cell gives the plan that the same table gives as a file."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings

from robust_core import InputError, Plan, add_buffers, allocate, set_due
from robust_core.editing import edits
from robust_core.formats.progress_table import Entry, ProgressTable
from robust_core.tracking import updates
from robust_core.tracking.recording import promised
from robust_core.tracking.typed_progress import Intent, recorded
from robust_core.wording.dates import finish_text, start_text
from robust_core.wording.parsing import parse_date
from steadyplan.gui.views.progress.updating import updater_of
from steadyplan.gui.views.tables.activity_sheet import ActivitySheet
from tests.gui.driving import notice, press, type_in
from tests.gui.views.house_plan import house, read, typed
from tests.gui.views.test_progress_tab import WEEK_FOUR, confirm
from tests.support.projects import random_project, random_schedule, seeds
from tests.support.under_way import with_progress

TITLES = "Actual start", "Actual finish", "Remaining"


@settings(max_examples=25, deadline=None)
@given(seeds)
def test_any_order_and_corrected_mistakes_leave_no_trace(seed):
    rng, project = random.Random(seed), random_project(seed, 7, 2)
    before = promised(allocate(Plan(project, random_schedule(project, seed), scenarios=8), "mabo"))
    truth = with_progress(project, seed)
    begun, now = [a for a in truth.activities if a.is_started], truth.status_date
    entries = [
        Entry("", a.id, a.actual_start, a.actual_finish, a.remaining and Fraction(a.remaining))
        for a in begun
    ]
    filed = updates.update_from_table(before, ProgressTable(entries, now, "", ())).plan

    plan, intent, rows = updates.set_status_date(before, now).plan, Intent(before), {}
    for a in begun:
        last = ("actual_finish", a.actual_finish) if a.is_finished else ("remaining", a.remaining)
        slip = [("remaining", 20)] * rng.randint(0, 1)
        cells = [("actual_start", rng.randint(0, now)), *slip, ("actual_start", a.actual_start)]
        rows[a.id] = [last] if a.is_milestone else [*cells, last]

    def record(old, project):
        nonlocal intent
        new, intent = recorded(old, project, intent)
        return new

    while rows:
        id = rng.choice(sorted(rows))
        key, value = rows[id].pop(0)
        plan = ActivitySheet(plan, record=record).write({project.index[id]: {key: str(value)}})
        rows = {id: cells for id, cells in rows.items() if cells}
    assert plan.schedule.start_array.tolist() == filed.schedule.start_array.tolist()
    assert plan.schedule.finish_array.tolist() == filed.schedule.finish_array.tolist()
    assert plan.allocation.flows == filed.allocation.flows


def test_week_four_typed_into_tables_is_week_four_from_its_file(show, settle, footbridge):
    before = add_buffers(set_due(allocate(footbridge, "mabo"), 81), "stc")
    window, filed = show(before), updates.update_from_file(before, WEEK_FOUR).plan
    updater_of(window.bench).set_status_date()
    confirm(window, settle, "30 Mar 2027")
    assert "pushed by up to" in window.status.currentMessage()
    assert "Replan" in window.notices.shown["late"].buttons
    window.bench.show_view("tables")
    table, index = window.tabs.page("tables").activities, before.project.index
    for line in WEEK_FOUR.read_text().splitlines()[2:]:
        id, _, *texts = line.split(",")
        for title, text in zip(TITLES, texts, strict=True):
            if text:
                type_in(table, index[id], title, text)
    assert not window.status.currentMessage()
    assert window.document.plan == filed
    type_in(table, index["E2"], "Remaining", "40")
    assert notice(window, "late")
    type_in(table, index["W2"], "Name", "Piles")
    type_in(table, index["E2"], "Remaining", "2")
    assert window.document.plan.schedule.starts == filed.schedule.starts

    type_in(table, index["E2"], "Remaining", "soon")
    assert notice(window)
    press(window, "Escape")
    assert not notice(window)


def running(plan, **progress):
    return plan.project.with_activities(replace(plan.project.activity("dig"), **progress))


def test_work_comes_back_to_where_the_planner_put_it_and_to_its_pin():
    plan = updates.as_planned(house(), 1).plan
    start = plan.schedule.start("roof") + 3
    moved = edits.move_to(plan, "roof", start)
    for base in (moved, edits.pin(moved, ["roof"], True)):
        late, intent = recorded(base, running(base, remaining=30), Intent())
        assert late.schedule.start("roof") > start
        back, _ = recorded(late, running(late, remaining=1), intent)
        assert back.schedule.start("roof") == start
        assert back.project.activity("roof") == base.project.activity("roof")


def test_the_duration_of_started_work_runs_from_its_start_to_its_finish():
    plan = updates.as_planned(house(), 1).plan
    row = plan.project.index["dig"]
    assert read(ActivitySheet(typed(plan, "dig", remaining="9")), "Duration")[row] == "10d"
    assert typed(plan, "dig", duration="12").project.activity("dig").remaining == 11
    with pytest.raises(InputError, match="already finished"):
        typed(updates.as_planned(house(), 12).plan, "dig", duration="1")


def test_actuals_on_days_off_are_noted():
    entry = Entry("", "dig", parse_date("2027-03-06"), parse_date("2027-03-07"), None)
    update = updates.update_from_table(house(), ProgressTable([entry], 10, "", ()))
    assert any("no work on 6 Mar 2027 or 7 Mar 2027, so dig is" in note for note in update.notes)


def test_the_first_typed_date_gives_a_new_plan_its_calendar(window):
    window.files.new()
    table = window.tabs.page("plan").table
    type_in(table, 0, "Name", "Dig")
    type_in(table, 0, "Start", "3 Mar 2021")
    plan = window.document.plan
    assert start_text(plan.project, 0) == finish_text(plan.project, plan.schedule.makespan)
    assert start_text(plan.project, 0) == "3 Mar 2021"
    window.document.undo_stack.undo()
    assert window.document.plan.project.calendar is None


def test_without_its_history_pushed_work_comes_back_to_its_promise(footbridge):
    before = add_buffers(set_due(allocate(footbridge, "mabo"), 81), "stc")
    filed = updates.update_from_file(before, WEEK_FOUR).plan
    reopened = updates.set_status_date(before, filed.project.status_date).plan
    assert recorded(reopened, filed.project, Intent())[0].schedule == filed.schedule


def test_a_changed_duration_comes_with_what_the_reader_said_of_durations():
    notes = ("Durations are taken from the stored dates (1): roof.",)
    longer = edits.change_activity(house(), "roof", duration=9)
    for newer, is_told in ((longer, True), (house(), False)):
        update = updates.update_from_export(house(), replace(newer, notes=notes))
        assert (notes[0] in update.notes) == is_told


def test_float_is_in_sight_beside_progress(show):
    table = show(updates.as_planned(house(), 5).plan).tabs.page("plan").table
    number = [column.key for column in table.sheet.columns].index("float")
    assert table.columnViewportPosition(number) + table.columnWidth(number) <= table.width()
