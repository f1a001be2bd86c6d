import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from robust_core import Activity, InputError, Options, Project, Resource, Schedule, Status
from robust_core.allocation.integer import models, programme, solver
from robust_core.allocation.integer.models import maxpf, minea, mined, possible_extra_arcs
from robust_core.allocation.mabo import mabo
from robust_core.allocation.unavoidable import unavoidable_hand_offs
from robust_core.allocation.worst_case import worst_case
from robust_core.measures.shocks import estimated_disruption, pairwise_floats
from robust_core.measures.structure import FlowNetwork, extra_arcs
from tests.support.allocations import listed, roomy

COSTS = {
    minea: lambda flow: extra_arcs(flow, unavoidable_hand_offs(flow.schedule)),
    maxpf: lambda flow: -pairwise_floats(flow),
    mined: estimated_disruption,
}


def cost(method, result):
    return COSTS[method](FlowNetwork.of(result.allocation))


@pytest.fixture(scope="module")
def hard():
    return roomy(2, 60)


@pytest.fixture
def processes(monkeypatch):
    """The solver processes that the test takes."""
    taken, take = [], solver._take_process
    monkeypatch.setattr(solver, "_take_process", lambda: taken.append(take()) or taken[-1])
    return taken


def test_the_possible_extra_arcs_of_section_3_3_1(deblaere):
    found = {f"{i}{j}" for i, j in np.argwhere(possible_extra_arcs(deblaere.schedule)) + 1}
    printed = "16 19 24 28 34 35 36 38 39 49 59 74 75 76 78 79"
    assert found == set(printed.split())


@pytest.mark.parametrize("method", COSTS)
@pytest.mark.parametrize("seed", range(40))
def test_each_model_reaches_its_optimum_even_from_a_bad_start(method, seed, monkeypatch):
    monkeypatch.setattr(models, "mabo", worst_case)
    schedule, flows = listed(seed)
    result = method(schedule, Options())
    assert (result.status, result.gap) == (Status.OPTIMAL, 0)
    assert cost(method, result) == pytest.approx(min(map(COSTS[method], flows)))


@pytest.mark.parametrize("method", COSTS)
@pytest.mark.parametrize("seed", range(8))
def test_solving_by_windows_first_gives_true_bounds_and_the_optimum(method, seed, monkeypatch):
    told = []

    def solve_here(statement, expired):
        programme.solve(statement, told.append)
        yield from told

    monkeypatch.setattr(models, "mabo", worst_case)
    monkeypatch.setattr(models, "solve", solve_here)
    monkeypatch.setattr(programme, "_FEW_ARCS", 0)
    monkeypatch.setattr(programme, "_WINDOW", 2)
    schedule, flows = listed(seed)
    result = method(schedule, Options())
    assert result.status is Status.OPTIMAL
    assert cost(method, result) == pytest.approx(min(map(COSTS[method], flows)))
    assert all(news.bound <= told[-1].bound + 1 for news in told)


@pytest.mark.parametrize("method", COSTS)
def test_a_stop_before_the_search_returns_the_start_and_says_so(method, hard, processes):
    result = method(hard, Options(stop=lambda: True))
    assert result.status is Status.STOPPED
    assert result.detail.endswith("still its MABO start")
    assert result.gap > 0
    assert not processes


def test_a_stop_during_the_search_ends_the_process_and_is_no_worse_than_mabo(hard, processes):
    polls = iter(range(10))
    threads = threading.active_count()
    result = mined(hard, Options(stop=lambda: bool(processes) and next(polls, None) is None))
    assert result.status is Status.STOPPED
    assert cost(mined, result) <= cost(mined, mabo(hard, Options()))
    assert processes[0].poll() is not None
    assert threading.active_count() == threads


def test_a_solver_that_dies_is_reported(hard, processes):
    def kill_it():
        for process in processes:
            process.kill()

    with pytest.raises(InputError, match="process ended"):
        maxpf(hard, Options(stop=kill_it))


def test_a_finished_process_is_used_again_unless_it_has_died(deblaere, processes):
    first = minea(deblaere.schedule, Options())
    assert minea(deblaere.schedule, Options()) == first
    assert processes[0] is processes[1]
    processes[0].kill()
    processes[0].wait()
    assert minea(deblaere.schedule, Options()) == first


def test_threads_may_solve_at_once():
    schedules = [roomy(seed, 12) for seed in range(4)]
    with ThreadPoolExecutor(2) as threads:
        together = list(threads.map(lambda schedule: minea(schedule, Options()), schedules))
    assert together == [minea(schedule, Options()) for schedule in schedules]


def test_a_script_can_use_or_tools_too_and_ends_cleanly():
    script = (
        "from ortools.sat.python import cp_model\n"
        "from robust_core import allocate, load\n"
        "from steadyplan.samples import SAMPLES\n"
        "cp_model.CpSolver().solve(cp_model.CpModel())\n"
        "print(allocate(load(SAMPLES['deblaere'].path), 'minea').allocator.status)"
    )
    done = subprocess.run(
        [sys.executable, "-X", "dev", "-c", script], capture_output=True, text=True
    )
    assert (done.returncode, done.stdout) == (0, "optimal\n")
    assert "ResourceWarning" not in done.stderr


def test_too_many_flows_are_refused_before_any_is_made():
    project = Project(
        [Activity(str(id), 1) for id in range(250)], [], [Resource(f"R{k}", 1) for k in range(70)]
    )
    with pytest.raises(InputError, match="too many to solve exactly"):
        minea(Schedule(project, [0] * 250), Options())
