"""The MS Project XML export, read back by our reader and by MPXJ."""

import datetime
import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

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
    save,
    set_due,
)
from tests.support.projects import random_project, random_schedule, schedules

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
    """MPXJ_PYTHON names an interpreter that has the packages mpxj and JPype1, and finds Java."""
    python = os.environ.get("MPXJ_PYTHON", sys.executable)
    if subprocess.run([python, "-c", "import mpxj"], capture_output=True).returncode:
        pytest.skip("MPXJ is not installed")
    buffered = planning.add_buffers(allocate(set_due(footbridge, factor=1.2), "mabo"), "stc")
    plans = [plan, buffered]
    for seed in range(20):
        schedule = random_schedule(random_project(seed, 15), seed)
        plans.append(allocate(Plan(schedule.project, schedule), "artigues"))
    paths = [tmp_path / f"{number}.xml" for number in range(len(plans))]
    for each, path in zip(plans, paths, strict=True):
        save(each, path)
    script = Path(__file__).with_name("mpxj_check.py")
    output = subprocess.run([python, script, *paths], capture_output=True, text=True)
    assert output.returncode == 0, output.stderr
    results = json.loads(output.stdout.splitlines()[-1])
    assert results[0]["stored"]["C"] == ["2027-03-09T08:00", "2027-03-10T17:00"]
    assert ["B", "@Crew", 150] in results[0]["assignments"]
    for each, found in zip(plans, results, strict=True):
        assert found["names"] == [activity.label for activity in each.project.activities]
        assert found["recalculated"] == found["stored"]
        assert len(found["assignments"]) == sum(len(a.demands) for a in each.project.activities)
        hand_offs = {flow[:2] for flow in each.allocation.flows if None not in flow}
        assert hand_offs <= {(first, second) for first, second, _ in found["links"]}
