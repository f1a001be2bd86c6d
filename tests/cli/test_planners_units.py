import json
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

from robust_core import load, save
from steadyplan.cli import main

SETTINGS = {
    "period": "hour",
    "calendar": {"start": "2027-06-21", "periods_per_day": 8},
    "resources": {"Crew": {"scale": 2}},
}
HOURLY = (
    "id,duration,predecessors,start,settings,Crew\n"
    f'capacity,,,,"{json.dumps(SETTINGS).replace(chr(34), 2 * chr(34))}",3\n'
    "Dig,40,,0,,3\nPour,20,Dig,40,,1\nCure,20,,{},,2\n"
)


@pytest.fixture
def site(tmp_path):
    def write(cure_starts=40):
        (tmp_path / "site.csv").write_text(HOURLY.replace("Cure,20,,{}", f"Cure,20,,{cure_starts}"))
        return tmp_path / "site.csv"

    return write


def run(*arguments):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    return result.exit_code, " ".join((result.stdout + result.stderr).split())


def test_the_summary_and_the_list_speak_in_dates_and_days(site, tmp_path):
    status, text = run("plan", site(), "--due", "2 Jul 2027", "--list", "-o", tmp_path / "p.json")
    figures = json.loads((tmp_path / "p.json").read_text())["metrics"]
    assert (status, figures["due"]) == (0, 80)
    assert "Planned finish 30 Jun 2027 7.5 days Due date 2 Jul 2027" in text
    assert f"Stability cost {figures['stability'] / 8:.1f}" in text
    assert "Dig 5d 21 Jun 2027 25 Jun 2027 Pour 2.5d 28 Jun 2027 30 Jun 2027" in text


@pytest.mark.parametrize(
    ("due", "period"), [("2027-07-02", 80), ("80", 80), ("2w", 80), ("9d", 72)]
)
def test_a_due_date_is_a_date_a_length_or_a_period(site, tmp_path, due, period):
    run("plan", site(), "--due", due, "-o", tmp_path / "p.json")
    assert load(tmp_path / "p.json").schedule.due == period


@pytest.mark.parametrize("due", ["soon", "02/07/2027", "80.5", "2020-01-01"])
def test_a_doubtful_due_date_is_refused(site, due):
    status, text = run("plan", site(), "--due", due)
    assert status == 2 and "--due" in text


def test_a_late_plan_is_measured_when_that_is_meant_and_stays_late(site, tmp_path):
    status, text = run("plan", site(), "--due", "2027-06-25")
    assert status == 2 and "2.5 days late" in text and "--allow-late" in text
    run("plan", site(), "--due", "2027-06-25", "--allow-late", "-o", tmp_path / "late.json")
    status, text = run("optimize", tmp_path / "late.json")
    assert status == 0 and "Due date 25 Jun 2027 2.5 days late" in text


def test_an_unlimited_resource_opens_the_door(site, tmp_path):
    status, text = run("plan", site(0))
    assert status == 2 and "Crew is overloaded by 1 from 21 Jun 2027 to 23 Jun 2027" in text
    assert "Crew needs 2.5 and has 1.5 on 21 Jun 2027. Levelled alone: " in text
    for name in ("crew", "all"):
        assert run("plan", site(0), "--unlimited", name, "-o", tmp_path / "p.json")[0] == 0
        assert load(tmp_path / "p.json").schedule.starts == (0, 40, 0)
    assert "no resource 'Crane'" in run("plan", site(0), "--unlimited", "Crane")[1]
    run("plan", site(), "-o", tmp_path / "p.json")
    assert run("plan", tmp_path / "p.json", "--unlimited", "Crew")[0] == 0


def test_the_chance_on_time_is_kept_or_a_date_that_works_is_named(site, tmp_path):
    options = "--buffers", "optimal", "--on-time", 0.8, "-o", tmp_path / "p.json"
    status, text = run("plan", site(), "--due", "2027-06-30", *options)
    earliest = text.partition("that works for it is ")[2].partition(".")[0]
    assert status == 0 and "No plan was found that is on time in 80%" in text
    status, text = run("plan", site(), "--due", earliest, *options)
    assert status == 0 and "No plan" not in text
    assert json.loads((tmp_path / "p.json").read_text())["metrics"]["on_time"] >= 0.8
    assert "add --buffers" in run("plan", site(), "--on-time", 0.8)[1]


def test_a_planner_gets_the_outside_view_and_deadlines_and_a_benchmark_does_not(site, tmp_path):
    plan = load(site())
    project = plan.project.with_activities(replace(plan.project.activity("Dig"), deadline=800))
    save(plan.with_project(project), tmp_path / "p.json")
    text = run("plan", tmp_path / "p.json")[1]
    assert "Going by how real projects ended" in text and "29 real projects" in text
    assert "Dig 5 Nov 2027 25 Jun 2027" in text
    benchmark = Path(__file__).parents[1] / "core" / "formats" / "samples" / "shed.sm"
    assert "real projects" not in run("plan", benchmark)[1]


@pytest.mark.parametrize("command", ["plan", "optimize", "replan"])
def test_every_planning_command_takes_progress_and_spares_its_file(site, tmp_path, command):
    table = tmp_path / "week.csv"
    table.write_text("id,actual_start,remaining\nDig,2027-06-21,3d\n")
    options = command, site(), "--progress", table, "--status-date", "2027-06-25"
    assert run(*options, "-o", tmp_path / "p.json")[0] == 0
    plan = load(tmp_path / "p.json")
    assert (plan.project.status_date, plan.schedule.finish("Dig")) == (32, 56)
    assert plan.forecasts[-1].planned_finish == plan.schedule.makespan
    status, text = run(*options, "-o", table)
    assert status == 2 and "would overwrite" in text and table.read_text().startswith("id,actual")
