"""Each field of an XER file that can move a date or a load. 1 March 2027 is a Monday."""

import pytest

from robust_core import make_baseline
from robust_core.wording.dates import planned_dates


def at(day, hour=8):
    return f"2027-03-{day:02} {hour:02}:00"


def calendar(id, weekdays=range(2, 7), shift="s|08:00|f|16:00", **values):
    days = "".join(f"(0||{day}()((0||0({shift})())))" for day in weekdays)
    return {
        "clndr_id": id,
        "clndr_data": f"(0||CalendarData()((0||DaysOfWeek()({days}))))",
        **values,
    }


def task(id, first, last, days, **values):
    return {
        **{"task_id": id, "task_code": id, "proj_id": 1, "clndr_id": 1},
        **{"target_drtn_hr_cnt": 8 * days, "remain_drtn_hr_cnt": 8 * days},
        **{"early_start_date": at(first), "early_end_date": at(last, 16), **values},
    }


def link(first, second, hours=0):
    return {"pred_task_id": first, "task_id": second, "pred_type": "PR_FS", "lag_hr_cnt": hours}


@pytest.fixture
def plan_of(read):
    def plan_of(*tasks, project=(), options=(), choose=None, **tables):
        usual = {"proj_id": 1, "proj_short_name": "P", "clndr_id": 1, "plan_start_date": at(1)}
        tables = {
            "CALENDAR": [calendar(1), calendar(2, range(1, 8))],
            "SCHEDOPTIONS": [{"proj_id": 1, **dict(options)}],
            "TASK": tasks,
            **tables,
            "PROJECT": [usual | dict(project), *tables.get("PROJECT", ())],
        }
        lines = ["ERMHDR\t19.12"]
        for name, rows in tables.items():
            keys = list(dict.fromkeys(key for row in rows for key in row))
            lines += [f"%T\t{name}", "\t".join(["%F", *keys])]
            lines += ["\t".join(["%R", *(str(row.get(key, "")) for key in keys)]) for row in rows]
        return read("\n".join([*lines, "%E"]), "plan.xer", project=choose)

    return plan_of


def days(plan, id):
    return tuple(date.day for date in planned_dates(plan.schedule, id))


def running(id, first, resumes, last, left):
    return task(id, resumes, last, 5, status_code="TK_Active", act_start_date=at(first)) | {
        "remain_drtn_hr_cnt": 8 * left
    }


def test_the_data_date_counts_before_anything_has_started(plan_of):
    plan = plan_of(task("A", 15, 16, 2), project={"last_recalc_date": at(10)})
    assert days(make_baseline(plan, "shortest"), "A") == (10, 11)
    assert (
        plan_of(task("A", 1, 2, 2), project={"last_recalc_date": at(1)}).project.status_date is None
    )


@pytest.mark.parametrize(("override", "resumes", "last"), [("N", 8, 9), ("Y", 4, 5)])
def test_work_out_of_sequence_follows_the_setting(plan_of, override, resumes, last):
    plan = plan_of(
        running("A", 1, 4, 5, 2),
        running("B", 2, resumes, last, 2),
        TASKPRED=[link("A", "B")],
        project={"last_recalc_date": at(4)},
        options={"sched_progress_override": override},
    )
    second = plan.project.activity("B")
    assert (second.duration, second.remaining, second.resume) == (5, 2, None)
    assert days(plan, "B") == (2, last) and plan.schedule.is_feasible


def test_limits_on_dates_priorities_and_the_due_date(plan_of):
    plan = plan_of(
        task("A", 1, 5, 5, cstr_type="CS_MEOB", cstr_date=at(4, 16), priority_type="PT_Top"),
        task("B", 3, 4, 2, external_early_start_date=at(3), external_late_end_date=at(9, 16)),
        project={"plan_end_date": at(4, 0)},
    )
    found = [(a.earliest_start, a.deadline, a.priority) for a in plan.project.activities]
    assert found == [(0, 4, 900), (2, 7, 500)]
    assert (plan.schedule.due_date, plan.schedule.lateness) == (3, 2)


@pytest.mark.parametrize(("kind", "day", "hour"), [("TT_FinMile", 5, 16), ("TT_Mile", 8, 8)])
def test_a_milestone_stays_on_its_day(plan_of, kind, day, hour):
    dates = dict.fromkeys(("early_start_date", "early_end_date"), at(day, hour))
    assert days(plan_of(task("M", 1, 1, 0, task_type=kind, **dates)), "M") == (day, day)


def test_a_baseline_in_the_file_gives_promises_and_is_no_choice(plan_of):
    plan = plan_of(
        task("A", 8, 9, 2),
        task("old", 2, 3, 2, task_code="A", proj_id=2),
        project={"sum_base_proj_id": 2},
        PROJECT=[{"proj_id": 2, "orig_proj_id": 1}],
    )
    assert plan.project.activity("A").promised_start == 1


def test_a_predecessor_in_another_project_imposes_its_date(plan_of):
    tasks = task("A", 10, 10, 1), task("X", 1, 3, 3, proj_id=2)
    plan = plan_of(*tasks, TASKPRED=[link("X", "A", 8)], choose="P")
    assert plan.project.activity("A").earliest_start == 4


@pytest.mark.parametrize(
    ("setting", "lag"),
    [("rcal_Predecessor", 9), ("rcal_ProjDefault", 9), ("rcal_Successor", 5), ("rcal_24Hour", 1)],
)
def test_the_lag_calendar(plan_of, setting, lag):
    """72 hours from Friday evening."""
    plan = plan_of(
        *(task("A", 1, 5, 5), task("B", 29, 29, 1, clndr_id=2), task("C", 1, 1, 1)),
        TASKPRED=[link("A", "B", 72)],
        options={"sched_calendar_on_relationship_lag": setting},
    )
    assert plan.project.links[0].lag == lag


@pytest.mark.parametrize("shift", ["s|8:00 AM|f|4:00 PM", "f|4:00 p.m.|s|8:00 a.m."])
def test_twelve_hour_times_and_doubled_quotes(plan_of, shift):
    work = task("A", 1, 5, 5, task_name='Lay 6"" pipe', early_end_date="2027-03-05 4:00 PM")
    project = plan_of(work, CALENDAR=[calendar(1, shift=shift)]).project
    assert (project.period, project.activities[0].duration) == ("day", 5)
    assert project.activities[0].name == 'Lay 6" pipe'


@pytest.mark.parametrize(
    ("key", "holders", "limits"),
    [("rsrc", "RSRC", "RSRCRATE"), ("role", "ROLES", "ROLELIMIT"), ("role", "ROLES", "ROLERATE")],
)
def test_limits_by_effective_date(plan_of, key, holders, limits):
    id = {f"{key}_id": 7}
    rows = [
        id | {"start_date": at(d, 0), "max_qty_per_hr": n} for d, n in ((8, 3), (2, 1), (10, 2))
    ]
    tables = {holders: [id | {f"{key}_name": "Welder"}], limits: rows}
    tables["TASKRSRC"] = [id | {"task_id": "A", "target_qty_per_hr": 1}]
    [early] = plan_of(task("A", 1, 5, 5), **tables).project.resources
    assert (early.id, early.capacity, early.availability) == ("Welder", 3, ((0, 1), (5, 3), (7, 2)))
    [late] = plan_of(task("A", 3, 5, 3), **tables).project.resources
    assert late.availability == ((0, 0), (1, 1), (5, 3), (7, 2))


def test_an_assignment_with_dates_of_its_own(plan_of):
    job = {"task_id": "A", "rsrc_id": 7, "restart_date": at(3), "reend_date": at(4, 16)}
    project = plan_of(task("A", 1, 4, 4), TASKRSRC=[job | {"remain_qty_per_hr": 4}]).project
    assert project.activities[0].demands == {"Resource 7": 2}


def test_the_outline_follows_the_wbs(plan_of):
    nodes = [(1, 20, "Level"), (2, 10, "In / out"), (3, 20, "Level")]
    wbs = [{"proj_id": 1, "wbs_id": id, "seq_num": n, "wbs_name": name} for id, n, name in nodes]
    tasks = [task(f"A{id}", 1, 1, 1, wbs_id=id) for id in (3, 2, 1)]
    found = [(a.id, a.group) for a in plan_of(*tasks, PROJWBS=wbs).project.activities]
    assert found == [("A2", "In/out"), ("A1", "Level"), ("A3", "Level (2)")]
