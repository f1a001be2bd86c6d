import datetime
from dataclasses import replace

import pytest
from hypothesis import given, settings

from robust_core import (
    Activity,
    Calendar,
    InputError,
    Link,
    Plan,
    Project,
    Resource,
    Schedule,
    Step,
    ThreePoint,
    allocate,
    load,
    save,
)
from robust_core.reports.workbook import workbook_bytes
from robust_core.tracking.updates import (
    as_planned,
    set_status_date,
    update_from_export,
    update_from_file,
)
from robust_core.wording.dates import planned_dates
from tests.support.projects import random_project, random_schedule, seeds
from tests.support.under_way import check_under_way, with_absences, with_progress

HEADER = "id,actual_start,actual_finish,remaining\n"


def march(day):
    return datetime.date(2027, 3, day)


@pytest.fixture
def plan():
    """From Monday 1 March: A for 3 days, B after it for 4, C on A's crane for 2, then D."""
    activities = [
        Activity("A", 3, demands={"Crane": 1}),
        Activity("B", 4, weight=7, uncertainty=ThreePoint(2, 4, 8)),
        Activity("C", 2, demands={"Crane": 1}),
        Activity("D", 1, demands={"Crane": 1}),
    ]
    links = [Link("A", "B"), Link("B", "D")]
    project = Project(
        activities, links, [Resource("Crane", 1)], period="day", calendar=Calendar(march(1))
    )
    plan = Plan(project, Schedule(project, [0, 3, 4, 8]), baseline=Step("shortest"), scenarios=64)
    return allocate(plan, "artigues")


@pytest.fixture
def table(tmp_path):
    def write(text, name="progress.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def promises(plan):
    return [activity.promised_start for activity in plan.project.activities]


def hand_offs(plan):
    return {flow[:2] for flow in plan.allocation.flows if None not in flow[:2]}


def test_a_status_date_pushes_what_has_not_started_and_keeps_the_promises(plan):
    later = set_status_date(plan, march(3)).plan
    assert (later.schedule.starts, promises(later)) == ((2, 5, 5, 9), [0, 3, 4, 8])
    assert (later.schedule.due, later.schedule.lateness) == (9, 1)
    assert hand_offs(later) == hand_offs(plan)
    assert [(f.status_date, f.planned_finish, f.due) for f in later.forecasts] == [
        (0, 9, 9),
        (2, 10, 9),
    ]
    with pytest.raises(InputError, match="2 Mar 2027 is before the plan's status date, 3 Mar"):
        set_status_date(later, march(2))


def test_all_as_planned(plan):
    update = as_planned(plan, 5)
    facts = [
        (a.actual_start, a.actual_finish, a.left_at(5)) for a in update.plan.project.activities
    ]
    assert facts == [(0, 3, 0), (3, None, 2), (4, None, 1), (None, None, 1)]
    assert update.headline.startswith("Status date 8 Mar 2027: 1 finished, 2 started.")
    assert update.plan.schedule.finish_array.tolist() == plan.schedule.finish_array.tolist()


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "A,0,4,\nB,4,,5\n",
        HEADER + "A,2027-03-01,2027-03-04,\nB,5 Mar 2027,,1w\nC,,,\n",
        "Task Name;Activity ID;Actual Start;Actual Finish;Remaining Duration (h)\n"
        "x;A;01/03/2027 08:00 A;04/03/2027 17:00 A;0\ny;B;05/03/2027;NA;40\nz;D;NA;NA;8\n",
        "Week 1\nStarted\tFinished\tDays left\tID\n3/1/27\t3/4/27\t\tA\n3/5/27\t\t5\tB\n",
    ],
)
def test_a_table_in_any_usual_spelling(plan, table, text):
    later = update_from_file(plan, table(text), march(8)).plan
    assert later.project.status_date == 5
    assert later.schedule.starts == (0, 4, 5, 10)
    assert (later.schedule.finish("A"), later.schedule.finish("B")) == (4, 10)


def test_a_workbook_with_its_own_status_date(plan, tmp_path):
    rows = [
        ["ID", "Actual start", "Actual finish", "Data date"],
        ["A", march(1), march(4), march(4)],
    ]
    (tmp_path / "p.xlsx").write_bytes(workbook_bytes({"Progress": rows}))
    # Work finished on the status day, so all of that day is past.
    assert update_from_file(plan, tmp_path / "p.xlsx").plan.project.status_date == 4


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,3,2,", "line 2, activity A: its actual finish, 2 Mar 2027, is before its actual start"),
        (
            "A,2027-03-03,2027-03-02,",
            "line 2, activity A: its actual finish, 2 Mar 2027, is before",
        ),
        ("A,0,3,\nZ,1,,2", "line 3: the plan has no activity 'Z'"),
        ("A,0,3,\nA,0,4,", "line 3: A is also in line 2"),
        ("A,0,6,", "line 2, activity A: its actual finish, 8 Mar 2027, is after the status date"),
        ("A,2027-03-09,,1", "line 2, activity A: its actual start, 9 Mar 2027, is after"),
        ("", "line 1: no row follows the headings"),
        ("A,,3,", "line 2, activity A: it has an actual finish but no actual start"),
        ("A,0,3,2", "line 2, activity A: it has an actual finish, but also remaining work"),
        ("A,0,,-1", "line 2: the remaining duration is negative"),
        ("A,soon,,", "line 2: 'soon' is not a date"),
        ("A,0,,some", "line 2: the remaining duration 'some' is not a length of time"),
        ("A,03/04/2027,,", "line 2: the date '03/04/2027' may have the day or the month first"),
    ],
)
def test_bad_progress_is_refused_with_its_line(plan, table, rows, message):
    with pytest.raises(InputError) as caught:
        update_from_file(plan, table(f"{HEADER}{rows}\n"), 5)
    assert f"progress.csv, {message}" in str(caught.value)


def test_a_table_needs_a_status_date_that_does_not_go_back(plan, table):
    with pytest.raises(InputError, match="does not say up to when"):
        update_from_file(plan, table(HEADER + "A,0,,3\n"))
    with pytest.raises(InputError, match=r"progress.csv, line 1, status date: .* is before"):
        update_from_file(as_planned(plan, 5).plan, table(f"Status date,2\n{HEADER}A,0,,3\n"))


def test_a_correction_replaces_the_forecast_and_takes_the_push_back(plan, table):
    wrong = update_from_file(plan, table(HEADER + "A,0,,20\n"), 2).plan
    right = update_from_file(wrong, table(HEADER + "A,,,1\n"), 2).plan
    assert wrong.schedule.starts == (0, 22, 22, 26)
    assert right.schedule.starts == plan.schedule.starts
    assert [(f.status_date, f.planned_finish) for f in right.forecasts] == [(0, 9), (2, 9)]


def test_work_that_began_before_the_first_day_moves_that_day_and_no_other(plan, table):
    later = update_from_file(plan, table(HEADER + "A,2027-02-25,,1\n"), march(2)).plan
    assert planned_dates(later.schedule, "A") == (datetime.date(2027, 2, 25), march(2))
    assert planned_dates(later.schedule, "D") == planned_dates(plan.schedule, "D")
    assert later.schedule.lateness == 0


def test_a_pin_that_cannot_hold_and_a_lock_that_is_over_are_reported(plan, table):
    project = plan.project.with_activities(replace(plan.project.activity("D"), pinned_start=8))
    plan = plan.with_project(replace(project, locked=[("A", "C"), ("C", "D")]))
    update = update_from_file(plan, table(HEADER + "A,0,3,\nB,3,,6\n"), 4)
    assert (update.plan.schedule.start("D"), update.plan.project.locked) == (10, (("C", "D"),))
    assert update.notes == (
        "D cannot start as pinned, on 11 Mar 2027, and is now unpinned.",
        "The lock on the hand-off A → C has lapsed.",
    )
    export = Plan(update.plan.project.with_activities(project.activity("D")))
    assert update_from_export(update.plan, export).plan == update.plan


def test_a_newer_export_in_other_periods_units_and_days(plan):
    plan = plan.with_project(replace(plan.project, locked=[("C", "D")]))
    calendar = Calendar(march(2), holidays=(march(10),), periods_per_day=2)
    activities = [
        Activity("A", 6, demands={"Crane": 2}, actual_start=0, remaining=3),
        Activity("C", 3, demands={"Crane": 1}),
        Activity("D", 2, demands={"Crane": 2}),
        Activity("B", 16),
        Activity("E", 2),
    ]
    links = [Link("A", "B"), Link("D", "E", lag=1)]
    resources = [Resource("Crane", 8, scale=2)]
    newer = Plan(
        Project(activities, links, resources, period="half-day", calendar=calendar, status_date=4)
    )
    update = update_from_export(plan, newer)
    project, schedule = update.plan.project, update.plan.schedule
    assert (project.period, project.calendar.start, project.status_date) == (
        "half-day",
        march(1),
        6,
    )
    assert (project.resource("Crane").capacity, project.resource("Crane").scale) == (2, 2)
    assert (project.activity("B").weight, project.locked) == (7, (("C", "D"),))
    assert project.activity("B").uncertainty == ThreePoint(8, 16, 32)
    assert planned_dates(schedule, "A") == (march(2), march(5))
    assert planned_dates(schedule, "D") == planned_dates(plan.schedule, "D") == (march(11),) * 2
    assert schedule.due == schedule.finish("D")
    assert {("A", "C"), ("C", "D")} <= hand_offs(update.plan)
    assert (update.added, update.removed) == (("E",), ())
    assert "C: lasts 1.5 days, not 2 days; needs 0.5 × Crane, not 1 × Crane" in update.changed
    assert "D: lost the link B → D" in update.changed
    assert update_from_export(update.plan, newer).plan == update.plan


def test_an_export_may_drop_work_but_must_be_of_the_same_project(plan):
    fewer = replace(plan.project, activities=plan.project.activities[:2], links=[Link("A", "B")])
    assert update_from_export(plan, Plan(fewer), 1).removed == ("C", "D")
    with pytest.raises(InputError, match="only 0 of its 1 ids"):
        update_from_export(plan, Plan(Project([Activity("other", 1)])))


def test_overloads_of_a_file_stay_for_the_planner_to_settle(plan):
    crowded = Plan(plan.project, Schedule(plan.project, [0, 3, 0, 8]), scenarios=64)
    update = set_status_date(crowded, 1)
    assert update.plan.schedule.starts == (1, 4, 1, 8)
    assert "1 conflict" in update.notes[0]
    assert update.plan.forecasts[-1].planned_finish == 9


@settings(max_examples=24)
@given(seed=seeds)
def test_an_update_keeps_every_rule_and_a_second_one_changes_nothing(seed, tmp_path_factory):
    project = random_project(seed, 9)
    if seed % 2:
        project = with_absences(project, seed)
    bare = replace(project, resources=random_project(seed, 9).resources)
    plan = Plan(bare, random_schedule(bare, seed), baseline=Step("shortest"), scenarios=16)
    plan, later = allocate(plan, "artigues"), with_progress(project, seed)
    path = tmp_path_factory.mktemp("update") / ("week.json" if seed % 3 else "week.csv")
    if seed % 3:
        save(Plan(later), path)
    else:
        facts = ((a.id, a.actual_start, a.actual_finish, a.remaining) for a in later.activities)
        rows = (",".join("" if cell is None else str(cell) for cell in row) for row in facts)
        path.write_text(HEADER + "\n".join(rows) + "\n")
    once = update_from_file(plan, path, later.status_date).plan
    check_under_way(once.schedule)
    for ours, theirs in zip(once.project.activities, later.activities, strict=True):
        assert ours == theirs
    assert once.schedule.due == plan.schedule.due
    again = update_from_file(once, path, later.status_date)
    assert (again.plan, again.sections()) == (once, {})
    save(once, path.with_name("saved.json"))
    assert load(path.with_name("saved.json")) == once
    check_under_way(as_planned(once, later.status_date + 3).plan.schedule)
