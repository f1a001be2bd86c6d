import csv
import json
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from robust_core import InputError, Options, Plan, allocate, measure, planning, set_due
from robust_core.comparison import COLUMNS, Row, Standing, running, standings
from robust_core.model import Conditions
from robust_core.reports.comparisons import save_comparison
from tests.support.allocations import DEBLAERE_FIGURE_2, one_resource, printed, roomy

COLUMN = {column.key: column for column in COLUMNS}


@pytest.fixture
def plan():
    schedule = roomy(4, 12)
    return Plan(schedule.project, schedule, seed=3, scenarios=64)


def failing(plan):
    resources = [replace(resource, mttf=40, mttr=2) for resource in plan.project.resources]
    plan = plan.with_project(replace(plan.project, resources=resources))
    return replace(plan, conditions=Conditions(overruns=False, breakdowns=True))


def test_a_row_has_the_papers_figures_for_the_papers_flow(deblaere):
    plan = deblaere.with_allocation(printed(deblaere.schedule, DEBLAERE_FIGURE_2))
    row = running.row_of(plan, "Figure 2")
    expected = {"flexibility": 22, "f1": 14, "f2": 17, "extra_arcs": 4, "avoidable_arcs": 2}
    assert {key: row.values[key] for key in expected} == expected
    assert COLUMN["fluidity"].text(row.values["fluidity"]) == "43.4"
    assert row.values["stability"] == measure(plan).stability
    for key, values in row.samples.items():
        assert values.mean() == pytest.approx(row.values[key])


def test_each_exact_allocator_leads_the_column_that_it_aims_at(plan):
    aims = {
        "minea": "avoidable_arcs",
        "maxpf": "pairwise_floats",
        "mined": "estimated_disruption",
        "ptf": "float_protection",
    }
    names = [*aims, "mabo", "ish2", "worst-case"]
    bounds = running.bounds_of(plan)
    rows = list(running.compare(plan, names, bounds, Options(seed=plan.seed)))
    for place, key in enumerate(aims.values()):
        assert rows[place].status == "optimal"
        assert standings(rows, COLUMN[key])[place] is Standing.BEST
    for name, row in zip(names, rows, strict=True):
        assert row.step.method == name
        assert set(COLUMN) <= set(row.values)
        assert row.values["stability"] == pytest.approx(bounds.lb2 * (1 + row.values["excess"]))


def test_noise_is_judged_scenario_by_scenario():
    random = np.random.default_rng(0)
    shared, jitter = random.normal(100, 50, 512), random.normal(0, 5, 512)
    costs = shared, shared + jitter - jitter.mean() + 0.01, shared + 0.5, shared
    rows = [Row("", values={"stability": c.mean()}, samples={"stability": c}) for c in costs]
    assert standings([*rows, Row("refused")], COLUMN["stability"]) == [
        Standing.BEST,
        Standing.WITHIN_NOISE,
        Standing.BEHIND,
        Standing.BEST,
        None,
    ]


def test_a_method_that_cannot_take_the_plan_gets_a_row_that_says_why():
    schedule = one_resource(1, [(1, 1, start) for start in range(151)])
    row = running.run_allocator(Plan(schedule.project, schedule), "pe")
    assert (row.label, row.status, row.values) == ("PE", "not run", {})
    assert "up to 150 activities" in row.verdict


def test_baselines_and_buffers_are_compared_under_the_plans_conditions(plan):
    plan = set_due(allocate(failing(plan), "mabo"), factor=1.5)
    assert running.bounds_of(plan) is None
    baseline, buffered = running.compare(plan, ["crm", "breakdown"], None, Options(seed=plan.seed))
    both = running.run_buffers(plan, "breakdown", resource_buffers=True)
    assert [row.step.method for row in (baseline, buffered)] == ["crm", "breakdown"]
    assert baseline.plan.allocator.method == "mabo"
    assert both.label.endswith("+ Resource buffers")
    for row in baseline, buffered, both:
        assert row.values["stability"] == planning.runs(row.plan).costs.mean()
        assert row.plan.conditions.breakdowns


def test_progress_names_the_method_and_a_stop_starts_no_more(plan):
    messages = []
    options = Options(progress=lambda p: messages.append(p.message), stop=lambda: bool(messages))
    rows = list(running.compare(plan, ["ish", "mabo"], None, options))
    assert [(row.label, row.status) for row in rows] == [("ISH", "stopped")]
    assert messages[0].startswith("ISH: ")


def test_the_three_exports_agree_and_keep_text_as_text(plan, tmp_path):
    row = running.run_allocator(plan, "mabo")
    unbounded = replace(row, label="=1+1", values={**row.values, "excess": float("inf")})
    for extension in "csv", "json", "xlsx":
        rows = [unbounded, Row("PE", refusal="too large")]
        save_comparison(rows, tmp_path / f"c.{extension}", {"lb2": 1.5})

    first, refused, bound = csv.DictReader((tmp_path / "c.csv").read_text().splitlines())
    document = json.loads((tmp_path / "c.json").read_text(), parse_constant=pytest.fail)
    header, cells, *_ = openpyxl.load_workbook(tmp_path / "c.xlsx").active.rows
    assert list(first) == list(document["rows"][0]) == [cell.value for cell in header]
    assert set(COLUMN) <= set(first)
    assert (first["label"], document["rows"][0]["label"]) == ("'=1+1", "=1+1")
    assert (cells[0].value, cells[0].data_type) == ("=1+1", "s")
    assert float(first["stability"]) == document["rows"][0]["stability"] == row.values["stability"]
    assert (first["excess"], document["rows"][0]["excess"]) == ("", None)
    assert (refused["status"], refused["detail"]) == ("not run", "too large")
    assert (bound["label"], bound["stability"], document["bounds"]) == ("LB2", "1.5", {"lb2": 1.5})


@pytest.mark.parametrize("name", ["c.pdf", "missing/c.csv"])
def test_a_file_that_cannot_be_written_is_refused(tmp_path, name):
    with pytest.raises(InputError, match=name):
        save_comparison([], tmp_path / name)


def test_columns_added_since_the_first_release_go_last():
    last = ["seconds", "due", "detail", "on_promised_day", "lengthened_makespan"]
    assert list(Row("").record())[-5:] == last
