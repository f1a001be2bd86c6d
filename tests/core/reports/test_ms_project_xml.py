"""The MS Project XML export, read back by our reader and by MPXJ."""

import datetime
import json
import random
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given

from robust_core import (
    Activity,
    Calendar,
    Link,
    Plan,
    Project,
    Resource,
    Schedule,
    allocate,
    load,
    planning,
    repair_baseline,
    save,
    set_due,
)
from robust_core.wording.dates import planned_dates
from tests.support.java import need_mpxj
from tests.support.projects import random_project, random_schedule, schedules, seeds
from tests.support.under_way import project_under_way

MONDAY = datetime.date(2027, 3, 1)
NAMES = ["=1+1", "<b>x</b>", "基礎 & $title"]


@pytest.fixture
def plan():
    """One crane goes from A to C over a weekend and a holiday, and B has a lead."""
    project = Project(
        [
            Activity("A", 4, name=NAMES[0], demands={"Crane": 1, "@Crew": 1}, group="<i>"),
            Activity("B", 3, name=NAMES[1], demands={"@Crew": 3}, weight=2.5, group="<i>"),
            Activity("C", 2, name=NAMES[2], demands={"Crane": 1}),
        ],
        [Link("A", "B", "FS", -2)],
        [Resource("Crane", 1, unit_names=("Big Blue",)), Resource("@Crew", 4, scale=2)],
        name="</title><script>",
        period="day",
        calendar=Calendar(datetime.date(2027, 3, 1), holidays=(datetime.date(2027, 3, 8),)),
    )
    return allocate(Plan(project, Schedule(project, [0, 2, 5])), "artigues")


@pytest.fixture
def export(tmp_path):
    def export(plan, extension):
        save(plan, tmp_path / f"plan{extension}")
        return tmp_path / f"plan{extension}"

    return export


@given(schedule=schedules())
def test_any_schedule_comes_back_from_ms_project_xml(export, schedule):
    again = load(export(allocate(Plan(schedule.project, schedule), "artigues"), ".xml"))
    assert again.schedule.starts == schedule.starts and again.schedule.is_feasible
    assert again.project.links == schedule.project.links
    assert [a.demands for a in again.project.activities] == [
        a.demands for a in schedule.project.activities
    ]


@pytest.mark.parametrize(("period", "per_day"), [("half-day", 2), ("hour", 10), ("hour", 24)])
def test_finer_periods_come_back_from_ms_project_xml(plan, export, period, per_day):
    calendar = replace(plan.project.calendar, periods_per_day=per_day)
    plan = plan.with_project(replace(plan.project, period=period, calendar=calendar))
    again = load(export(plan, ".xml"))
    assert (again.project.period, again.project.calendar) == (period, calendar)
    assert again.schedule.starts == plan.schedule.starts


def test_mpxj_reads_and_recalculates_the_same_dates(plan, footbridge, tmp_path):
    need_mpxj()
    buffered = planning.add_buffers(allocate(set_due(footbridge, factor=1.2), "mabo"), "stc")
    plans = [plan, buffered]
    for seed in range(20):
        schedule = random_schedule(random_project(seed, 15), seed)
        plans.append(allocate(Plan(schedule.project, schedule), "artigues"))
    plans += map(rich_plan, range(30))
    paths = [tmp_path / f"{number}.xml" for number in range(len(plans))]
    for each, path in zip(plans, paths, strict=True):
        save(each, path)
    script = Path(__file__).with_name("mpxj_check.py")
    output = subprocess.run([sys.executable, script, *paths], capture_output=True, text=True)
    assert output.returncode == 0, output.stderr
    results = json.loads(output.stdout.splitlines()[-1])
    assert results[0]["stored"]["C"] == ["2027-03-09T08:00", "2027-03-10T17:00"]
    assert ["B", "@Crew", 150] in results[0]["assignments"]
    for each, found in zip(plans, results, strict=True):
        project = each.project
        assert sorted(found["names"]) == sorted(activity.label for activity in project.activities)
        for activity, goes_on in zip(project.activities, each.schedule.start_array, strict=False):
            # MPXJ's scheduler closes the split in work that pauses.
            if not activity.is_started or goes_on <= project.status_date:
                assert found["recalculated"][activity.id] == found["stored"][activity.id]
        assert found["started"] == {a.id: a.is_finished for a in project.activities if a.is_started}
        assert set(found["promised"]) == {
            a.id for a in project.activities if a.promised_start is not None
        }
        assert found["groups"] == {a.id: a.group for a in project.activities}
        assert found["dated"] == [r.id for r in project.resources if r.availability]
        assert len(found["assignments"]) == sum(len(a.demands) for a in each.project.activities)
        hand_offs = {
            flow[:2] for flow in each.allocation.flows if set(flow[:2]) <= {*project.index}
        }
        assert hand_offs <= {(first, second) for first, second, _ in found["links"]}


def rich_plan(seed):
    """Progress, absences, an outline, deadlines and milestones, on some calendar."""
    rng = random.Random(seed)
    project = project_under_way(seed, rng.randint(1, 9), rng.randint(0, 2))
    period, per_day = rng.choice([("day", 1), ("half-day", 2), ("hour", 8), ("hour", 10)])
    week = rng.choice([(0, 1, 2, 3, 4), (0, 1, 2, 3, 6), tuple(range(7))])
    calendar = Calendar(MONDAY, week, (datetime.date(2027, 3, 9),), per_day)
    activities = [
        replace(
            a,
            group=rng.choice(("", "Site", "Site / East", "Site / West", "Shop / East")),
            marks=rng.choice((None, "start", "finish")) if a.is_milestone else None,
            priority=rng.choice((0, 500, 900)),
            deadline=rng.choice((None, rng.randint(1, 30))),
        )
        for a in project.activities
    ]
    project = replace(project, activities=activities, period=period, calendar=calendar)
    plan = allocate(
        repair_baseline(Plan(project, Schedule(project, [0] * len(activities)))), "artigues"
    )
    return set_due(plan, rng.randint(1, 40), allow_late=True)


def tasks_of(path):
    tasks = ElementTree.parse(path).iterfind("{*}Tasks/{*}Task")
    return [{child.tag.partition("}")[2]: child.text for child in task} for task in tasks]


@given(seed=seeds)
def test_a_plan_under_way_comes_back_whole(export, seed):
    def essence(plan):
        project, schedule = plan.project, plan.schedule
        now = project.status_date or 0
        activities = {
            a.id: (
                *(a.duration, a.group, a.priority, a.deadline, a.promised_start, a.left_at(now)),
                *(a.actual_start, a.actual_finish, a.demands, planned_dates(schedule, a.id)),
                *(schedule.start(a.id), schedule.finish(a.id)),
            )
            for a in project.activities
        }
        used = {id for a in project.activities for id in a.demands}
        units = {id: [project.resource(id).units_at(t) for t in range(now, 450)] for id in used}
        settings = project.calendar, project.period, project.retained_logic, schedule.due_date
        return activities, set(project.links), units, now, settings

    plan = rich_plan(seed)
    again = load(export(plan, ".xml"))
    assert essence(again) == essence(plan)
    assert again.schedule.is_feasible


@given(seed=seeds)
def test_the_file_has_the_dates_that_are_shown(export, seed):
    plan = rich_plan(seed)
    ids = [activity.id for activity in plan.project.activities]
    for task in tasks_of(export(plan, ".xml")):
        if task["Summary"] == "0":
            shown = planned_dates(plan.schedule, ids[int(task["UID"]) - 1])
            assert [task["Start"][:10], task["Finish"][:10]] == list(map(str, shown))


def test_summaries_nest_and_span_their_work(plan, export):
    groups = ("Site / East", "Shop", "Site / West")
    work = [replace(a, group=g) for a, g in zip(plan.project.activities, groups, strict=True)]
    tasks = tasks_of(export(plan.with_project(plan.project.with_activities(*work)), ".xml"))
    assert [(task["Name"], int(task["OutlineLevel"])) for task in tasks] == [
        *(("Site", 1), ("East", 2), (NAMES[0], 3), ("West", 2), (NAMES[2], 3)),
        *(("Shop", 1), (NAMES[1], 2)),
    ]
    assert (tasks[0]["Start"], tasks[0]["Finish"]) == ("2027-03-01T08:00:00", "2027-03-10T17:00:00")


def test_pins_and_earliest_starts_come_back_but_not_the_holds(plan, export):
    _, b, c = plan.project.activities
    project = plan.project.with_activities(replace(b, pinned_start=2), replace(c, earliest_start=3))
    path = export(plan.with_project(project), ".xml")
    limits = [(a.earliest_start, a.pinned_start) for a in load(path).project.activities]
    assert limits == [(0, None), (0, 2), (3, None)]
    # A constraint that the planner changed in MS Project is the planner's own.
    text = path.read_text("utf-8").replace(
        "<ConstraintDate>2027-03-09", "<ConstraintDate>2027-03-05"
    )
    path.write_text(text, "utf-8")
    assert load(path).project.activity("C").earliest_start == 4


def test_resource_names_hold_nothing_that_ms_project_reserves(export):
    names = ["Smith, J [site]", "Smith J (site)", "Smith; J [site]"]
    resources = [Resource(name, 1, unlimited=name == names[0]) for name in names]
    project = Project([Activity("A", 1, demands=dict.fromkeys(names, 1))], [], resources)
    path = export(Plan(project, Schedule(project, [0])), ".xml")
    root = ElementTree.parse(path)
    written = [name.text for name in root.iterfind("*/{*}Resource/{*}Name")]
    assert len(set(written)) == 3 and not set("".join(written)) & set(",;[]")
    assert root.findtext("{*}CurrencyCode")
    assert load(path).project.resources == project.resources
