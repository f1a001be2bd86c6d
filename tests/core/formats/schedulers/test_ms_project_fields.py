"""Each field of MS Project XML that can move a date or a load. 1 March 2027 is a Monday."""

import datetime

import pytest

from robust_core import repair_baseline
from robust_core.formats.notes import ROUTINE, split_notes
from robust_core.wording.dates import planned_dates


def tag(name, *children, **values):
    inner = "".join(f"<{key}>{value}</{key}>" for key, value in values.items())
    return f"<{name}>{inner}{''.join(children)}</{name}>"


def at(day, hour=8):
    return f"2027-03-{day:02}T{hour:02}:00:00"


def task(uid, first, last, days, *children, **values):
    usual = {"UID": uid, "ID": uid, "Name": f"T{uid}", "Start": at(first), "Finish": at(last, 17)}
    return tag("Task", *children, **(usual | {"Duration": f"PT{8 * days}H0M0S"} | values))


def after(uid, **values):
    return tag("PredecessorLink", PredecessorUID=uid, **values)


def span(first, last):
    return tag("TimePeriod", FromDate=f"{first}T00:00:00", ToDate=f"{last}T23:59:00")


def calendar(uid, *children):
    return tag("Calendar", *children, UID=uid, Name=f"C{uid}", BaseCalendarUID=1 if uid > 1 else -1)


def days_off(first, last, **values):
    return tag("Exceptions", tag("Exception", span(first, last), DayWorking=0, **values))


WEEKEND = [tag("WeekDay", DayType=day, DayWorking=1) for day in (1, 7)]
EVERY_DAY = calendar(2, tag("WeekDays", *WEEKEND))


def project(*tasks, calendars=(), resources=(), assignments=(), **values):
    parts = {"Calendars": calendars, "Tasks": tasks, "Resources": resources}
    parts = [tag(name, *items) for name, items in (parts | {"Assignments": assignments}).items()]
    return tag("Project", *parts, **({"StartDate": at(1), "CalendarUID": 1} | values))


def crew(*children, **values):
    return [tag("Resource", *children, UID=1, Name="Crew", **values)]


def on(uid, **values):
    return tag("Assignment", TaskUID=uid, ResourceUID=1, **values)


@pytest.fixture
def plan_of(read):
    return lambda *tasks, **parts: read(project(*tasks, **parts), "plan.xml")


def days(plan, id):
    return tuple(date.day for date in planned_dates(plan.schedule, id))


def noted(plan, words):
    return any(words in note for note in plan.notes)


def running(uid, first, last, length, left, *children, **values):
    progress = {"ActualStart": at(first), "RemainingDuration": f"PT{8 * left}H0M0S"}
    return task(uid, first, last, length, *children, PercentComplete=20, **progress, **values)


def test_work_left_behind_the_status_date_moves_and_is_named(plan_of):
    tasks = running(1, 1, 5, 5, 4, Resume=at(2)), task(2, 8, 9, 2, after(1)), task(3, 15, 15, 1)
    plan = plan_of(*tasks, StatusDate=at(3, 17))
    assert (plan.project.status_date, plan.project.activity("1").remaining) == (3, 4)
    assert [days(plan, id) for id in "123"] == [(1, 9), (10, 11), (15, 15)]
    assert noted(plan, "another day than in the file (2): 1, 2.")


def test_a_split_pauses_running_work(plan_of):
    plan = plan_of(running(1, 1, 11, 5, 4, Resume=at(8)), StatusDate=at(1, 17))
    activity = plan.project.activity("1")
    assert (activity.remaining, activity.resume, days(plan, "1")) == (4, 5, (1, 11))


@pytest.mark.parametrize(("splits", "finish"), [(1, 11), (0, 5)])
def test_work_out_of_sequence_follows_the_setting(plan_of, splits, finish):
    tasks = running(1, 1, 5, 5, 4), running(2, 1, 5, 5, 4, after(1))
    plan = plan_of(*tasks, StatusDate=at(1, 17), SplitsInProgressTasks=splits)
    assert days(plan, "2") == (1, finish) and plan.schedule.is_feasible
    assert len(plan.project.links) == 1


@pytest.mark.parametrize(
    "saved", [{"LastSaved": "2027-02-01T08:00:00"}, {"CurrentDate": at(3)}, {}]
)
def test_planned_starts_written_as_actual_ones_start_nothing(plan_of, saved):
    first, second = task(1, 1, 5, 5, ActualStart=at(1)), task(2, 8, 9, 2, ActualStart=at(8))
    plan = plan_of(first, second, **saved)
    assert plan.project.status_date is None and noted(plan, "no work done")


def test_a_stale_status_date_gives_way(plan_of):
    assert plan_of(task(1, 1, 5, 5), StatusDate=at(10)).project.status_date is None
    plan = plan_of(task(1, 1, 5, 5, PercentComplete=100), task(2, 8, 9, 2), StatusDate=at(2))
    assert plan.project.status_date == 5 and noted(plan, "taken from the progress: 8 Mar 2027")


def test_baseline_priority_deadlines_and_due_date(plan_of):
    baselines = tag("Baseline", Number=3, Start=at(9)), tag("Baseline", Number=0, Start=at(2))
    plan = plan_of(
        task(1, 3, 5, 3, *baselines, Priority=900, Deadline=at(4, 17)),
        task(2, 3, 5, 3, ConstraintType=5, ConstraintDate=at(8)),
        task(3, 3, 5, 3, ConstraintType=7, ConstraintDate=at(8, 17)),
        ScheduleFromStart=0,
        FinishDate=at(4, 17),
    )
    first = plan.project.activity("1")
    assert (first.promised_start, first.priority) == (1, 900)
    assert [a.deadline for a in plan.project.activities] == [4, 8, 6]
    assert (plan.schedule.due_date, plan.schedule.lateness) == (4, 1)


def test_a_baseline_before_the_start_frees_no_earlier_time(plan_of):
    plan = plan_of(task(1, 1, 5, 5, tag("Baseline", Start="2027-02-22T08:00:00")))
    activity = plan.project.activity("1")
    assert (activity.promised_start, activity.earliest_start, days(plan, "1")) == (0, 5, (1, 5))


@pytest.mark.parametrize(("day", "hour", "marks"), [(8, 8, "start"), (5, 17, "finish")])
@pytest.mark.parametrize("link", ["", after(1)])
def test_a_milestone_stays_on_its_day(plan_of, day, hour, marks, link):
    milestone = task(2, 1, 1, 0, link, Start=at(day, hour), Finish=at(day, hour))
    plan = plan_of(task(1, 1, 5, 5), milestone)
    assert (days(plan, "2"), plan.project.activity("2").marks) == ((day, day), marks)


def test_no_name_merges_or_splits_summaries(plan_of):
    rows = [("In / out", 1), ("a", 2), ("Floor", 1), ("b", 2), ("Floor", 1), ("Floor", 2), ("c", 3)]
    tasks = [task(n, 1, 1, 1, Name=name, OutlineLevel=k) for n, (name, k) in enumerate(rows, 1)]
    groups = [a.group for a in plan_of(*tasks).project.activities]
    assert groups == ["In/out", "Floor", "Floor (2) / Floor"]


def test_the_deadline_of_a_summary_goes_to_its_last_work(plan_of):
    work = task(2, 1, 2, 2, OutlineLevel=2), task(3, 3, 5, 3, after(2), OutlineLevel=2)
    plan = plan_of(task(1, 1, 5, 5, Summary=1, Deadline=at(8, 17)), *work)
    assert [a.deadline for a in plan.project.activities] == [None, 6]


def test_inserted_subprojects_are_read_or_stand_as_one_activity(plan_of):
    inner = project(
        task(1, 1, 2, 2), task(2, 3, 5, 3, after(1)), resources=crew(), assignments=[on(2)]
    )
    plan = plan_of(
        task(1, 1, 5, 5, inner, Summary=1, IsSubproject=1),
        task(2, 8, 12, 5, after(1), Summary=1, IsSubproject=1),
        resources=crew(MaxUnits=3),
    )
    assert [(a.id, a.group, a.duration) for a in plan.project.activities] == [
        *(("1.1", "T1", 2), ("1.2", "T1", 3), ("2", "", 5))
    ]
    assert list(map(str, plan.project.links)) == ["1.1 → 1.2", "1.2 → 2"]
    assert [(r.id, r.capacity) for r in plan.project.resources] == [("Crew", 3)]
    assert noted(plan, "does not hold are each one activity (1): T2")


def test_a_task_of_another_project_imposes_its_date(plan_of):
    link = after(1, CrossProject=1, LinkLag=4800)
    plan = plan_of(task(1, 1, 3, 3, ExternalTask=1), task(2, 10, 10, 1, link))
    assert plan.project.activity("2").earliest_start == 4


def test_availability_periods_become_dated_capacities(plan_of):
    periods = [
        tag("AvailabilityPeriod", AvailableFrom=first, AvailableTo=last, AvailableUnits=units)
        for first, last, units in (
            (at(15, 0), "2049-12-31T23:59:00", 3),
            (at(3, 0), "2027-03-09T23:59:00", 1),
        )
    ]
    resources = crew(tag("AvailabilityPeriods", *periods), MaxUnits=0)
    plan = plan_of(task(1, 1, 2, 2), resources=resources, assignments=[on(1, Units=2)])
    [resource] = plan.project.resources
    assert (resource.capacity, resource.availability) == (3, ((0, 0), (2, 1), (7, 0), (10, 3)))
    assert days(repair_baseline(plan), "1") == (15, 16)


def test_days_off_are_absences_unless_the_work_already_pauses(plan_of):
    parts = {"resources": crew(CalendarUID=2), "assignments": [on(1)]}
    parts["calendars"] = calendar(1), calendar(2, days_off("2027-03-04", "2027-03-08"))
    [resource] = plan_of(task(1, 1, 2, 2), **parts).project.resources
    assert resource.availability == ((3, 0), (6, 1))
    stretched = plan_of(task(1, 1, 10, 5), **parts)
    assert stretched.schedule.is_feasible and noted(stretched, "Days off in the middle")


def test_an_assignment_to_part_of_a_task_keeps_its_work(plan_of):
    assignments = [on(1, Start=at(1), Finish=at(1, 17)), on(2, Start=at(2), Finish=at(5, 17))]
    plan = plan_of(task(1, 1, 5, 5), task(2, 1, 5, 5), resources=crew(), assignments=assignments)
    assert [a.demands["Crew"] for a in plan.project.activities] == [1, 4]
    assert plan.schedule.is_feasible and "part of an activity" in " ".join(
        split_notes(plan.notes)[0]
    )


def test_weekend_work_pushes_nothing(plan_of):
    tasks = task(1, 1, 5, 5), task(2, 6, 7, 2, after(1), CalendarUID=2), task(3, 8, 9, 2, after(2))
    plan = plan_of(*tasks, calendars=[calendar(1), EVERY_DAY])
    assert days(plan, "3") == (8, 9) and noted(plan, "another day than in the file (1): 2.")


def test_a_lag_runs_on_the_calendar_of_the_successor(plan_of):
    late = task(2, 16, 16, 1, after(1, LinkLag=3 * 4800), CalendarUID=2)
    plan = plan_of(task(1, 1, 5, 5), late, task(3, 1, 1, 1), calendars=[calendar(1), EVERY_DAY])
    assert plan.project.links[0].lag == 1


@pytest.mark.parametrize(
    ("values", "holidays"),
    [
        ({"Type": 3, "Month": 4, "MonthItem": 4, "MonthPosition": 4}, ["05-31"]),
        ({"Type": 3, "Month": 3, "MonthItem": 7, "MonthPosition": 3}, ["04-22"]),
        ({"Type": 4, "MonthDay": 31}, ["03-31", "04-30", "05-31"]),
        ({"Type": 5, "MonthItem": 1, "MonthPosition": 0, "Period": 2}, ["03-01", "05-03"]),
        ({"Type": 6, "DaysOfWeek": 32, "Period": 6}, ["03-05", "04-16", "05-28"]),
        ({"Type": 7, "Period": 45}, ["03-01", "04-15"]),
    ],
)
def test_recurring_holidays(plan_of, values, holidays):
    calendars = [calendar(1, days_off("2027-03-01", "2027-05-31", **values))]
    found = plan_of(task(1, 2, 2, 1), calendars=calendars).project.calendar.holidays
    assert found == tuple(datetime.date.fromisoformat(f"2027-{day}") for day in holidays)


def test_a_special_working_week(plan_of):
    no_fridays = tag("WeekDays", tag("WeekDay", DayType=6, DayWorking=0))
    weeks = tag("WorkWeeks", tag("WorkWeek", span("2027-03-08", "2027-03-21"), no_fridays))
    holidays = plan_of(task(1, 1, 1, 1), calendars=[calendar(1, weeks)]).project.calendar.holidays
    assert [date.day for date in holidays] == [12, 19]


def test_the_report_names_every_changed_date_and_ends_with_the_routine(plan_of):
    waiting = [task(uid, 2, 2, 1) for uid in range(2, 32)]
    plan = plan_of(task(1, 1, 1, 1, PercentComplete=100), *waiting, StatusDate=at(3))
    assert noted(plan, f"in the file (30): {', '.join(map(str, range(2, 32)))}.")
    marks = [note.startswith(ROUTINE) for note in plan.notes]
    assert "another day" in " ".join(split_notes(plan.notes)[0][:2])
    assert not any("became" in note for note in split_notes(plan.notes)[0])
    assert marks == sorted(marks) and "The status date is 3 Mar 2027." in split_notes(plan.notes)[1]
