from dataclasses import replace

import pytest

from robust_core import (
    Activity,
    Conditions,
    InputError,
    Options,
    Plan,
    Project,
    Status,
    add_buffers,
    allocate,
    make_baseline,
    measure,
    optimize,
    set_due,
)
from robust_core.annealing import parts
from robust_core.buffers import on_time
from robust_core.methods import Watch
from robust_core.optimization.joint import improve
from robust_core.tracking.replanning import propose
from tests.support.projects import random_project
from tests.support.under_way import check_under_way, with_progress
from tests.support.work_packages import programme


@pytest.fixture(autouse=True)
def tiny_parts(monkeypatch):
    monkeypatch.setattr(parts, "LARGE", 20)
    monkeypatch.setattr(parts, "_PART", 15)


def scheduled(staffed):
    plan = make_baseline(Plan(programme(2, 80, staffed, 20)), "ciw")
    return allocate(set_due(plan, factor=1.1), "mabo")


def test_it_beats_buffers_alone_and_reports_a_falling_cost():
    plan, reports = scheduled(0.8), []
    found = improve(plan, Options(progress=reports.append), 0.1)
    assert found.schedule.makespan <= found.schedule.due == plan.schedule.due
    assert measure(found).stability < 0.9 * measure(add_buffers(plan)).stability
    costs = [report.best for report in reports if report.best is not None]
    assert costs == sorted(costs, reverse=True) != []


def test_a_plan_without_resources_gets_its_buffers():
    plan = scheduled(0)
    expected = measure(add_buffers(plan)).stability
    assert measure(optimize(plan)).stability == pytest.approx(expected, rel=0.03)


def test_stop_keeps_the_best_so_far():
    plan, reports = scheduled(0.8), []
    cost = measure(plan).stability
    options = Options(
        time_limit=600,
        progress=reports.append,
        stop=lambda: any(r.best and r.best < 0.9 * cost for r in reports),
    )
    found = optimize(plan, options)
    assert found.allocator.status is Status.STOPPED
    assert measure(found).stability < measure(plan).stability


def test_a_chance_on_time_is_kept():
    plan = set_due(scheduled(0.4), factor=1.25)
    assert measure(improve(plan, Options(), 0.05, 0.9)).on_time >= 0.9


def test_replan_by_parts_beats_pushing():
    plan = make_baseline(Plan(with_progress(random_project(4, 70), 7)), "ciw")
    proposal = propose(plan, effort=0.02)
    check_under_way(proposal.replanned.plan.schedule)
    assert proposal.replanned.cost < proposal.pushed.cost


def test_breakdowns_keep_a_limit():
    plan = Plan(Project([Activity(str(id), 1) for id in range(5001)]))
    with pytest.raises(InputError, match="under breakdowns it handles up to 5,000 activities"):
        optimize(replace(plan, conditions=Conditions(breakdowns=True)))


def test_stop_keeps_some_buffers_when_the_chance_calls_for_cutting_them_back(monkeypatch):
    monkeypatch.setattr(on_time, "_LARGE", 20)
    plan = scheduled(0.8)
    buffered = add_buffers(plan).allocation
    assurance = on_time.Assurance(plan, 0.999, 0)
    held = assurance.hold(buffered, None, Watch(Options(stop=lambda: True))).allocation
    costs = [assurance.cost(each) for each in (buffered, held, on_time.without_slack(buffered))]
    assert costs[0] < costs[1] < costs[2]
