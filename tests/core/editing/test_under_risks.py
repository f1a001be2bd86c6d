"""Edits, updates and imports with a risk register."""

from dataclasses import replace

import pytest

from robust_core import Options, load, planning
from robust_core.editing import edits
from robust_core.editing.drags import shift
from robust_core.editing.gauge import Gauge
from robust_core.editing.rescaling import with_finer_periods
from robust_core.formats.risk_table import load_risks
from robust_core.model import Activity, Conditions, Link, NamedRisk, Plan, Project, Schedule
from robust_core.model.register import with_risks
from robust_core.tracking.replanning import propose
from tests.cli.test_plan import run
from tests.cli.test_risks import REGISTER
from tests.core.playback.test_risk_effects import series
from tests.support.registers import added


@pytest.fixture
def risky(footbridge):
    plan = with_risks(footbridge, load_risks(REGISTER, footbridge.project).risks)
    return planning.allocate(replace(plan, scenarios=256), "artigues")


@pytest.mark.parametrize("execution", ["railway", "early"])
def test_the_gauge_follows_every_edit(risky, execution):
    gauge, plan = Gauge(), replace(risky, conditions=Conditions(execution=execution))
    for edit in (
        lambda plan: plan,
        lambda plan: shift(plan, ["P1"], 9).plan,
        lambda plan: edits.change_activity(plan, "W2", duration=8),
        lambda plan: edits.change_activity(plan, "P3", demands={"Labourers": 1}),
        lambda plan: edits.change_activity(plan, "A3", id="Cables"),
        lambda plan: with_risks(plan, plan.project.risks[1:]),
        lambda plan: with_risks(plan, ()),
        lambda plan: edits.change_activity(plan, "W2", duration=4),
    ):
        plan = edit(plan)
        assert gauge.measure(plan) == planning.measure(plan)
        assert all("hits no planned work" in caution for caution in planning.cautions(plan))


def test_finer_periods_leave_the_forecast_as_it_is(risky):
    finer = planning.measure(with_finer_periods(risky, 8))
    assert finer.p80_finish == pytest.approx(8 * planning.measure(risky).p80_finish, rel=1e-4)


def test_breakdown_runs_reckon_windows_by_the_plans_starts():
    risk = NamedRisk("R", 1, added(5), ["B"], opens=25)
    plan = series(risk, starts=(0, 20), conditions=Conditions(breakdowns=True), scenarios=4)
    assert set(planning.runs(plan).finishes) == {35}


def test_a_replan_keeps_work_out_of_a_costly_window():
    risks = NamedRisk("S", 0.9, added(2), ["A"]), NamedRisk("W", 0.9, added(30), ["B"], opens=10)
    activities = [Activity("A", 5), Activity("B", 5, weight=9)]
    project = Project(activities, [Link("A", "B")], risks=risks)
    plan = Plan(project, Schedule(project, [0, 5], 20))
    assert propose(plan, Options(), notice=0.1).replanned.plan.schedule.start("B") == 5
    small = with_risks(plan, risks[:1])
    assert propose(small, Options(), notice=0.1).replanned.plan.schedule.start("B") >= 7


def test_a_register_beside_the_tasks_is_offered_and_replan_reads_it(tmp_path):
    path = tmp_path / "both.csv"
    path.write_text(
        "Task ID,Duration (days),Predecessors,Risk ID,Risk delay,Affected tasks,Risk probability\n"
        "A,5,,R1,3,B,50%\nB,4,A,,,,\n"
    )
    assert "lists 1 risk; --risks" in load(path).notes[0]
    result = run("replan", path, "--risks", path)
    assert "1 open risk puts" in result.stdout
    assert "lists 1 risk" not in result.stdout
