import itertools
import math

import numpy as np
import pytest

from robust_core import Options
from robust_core.allocation import bounds
from robust_core.allocation.bounds import Bounds, lower_bounds
from robust_core.allocation.feasibility import possible_arcs, route
from robust_core.allocation.mabo import mabo
from robust_core.allocation.needs import need_of
from robust_core.measures.stability import Scenarios
from robust_core.simulation.railway import execute
from tests.support.allocations import listed, roomy


def against_brute_force(seed):
    schedule, flows = listed(seed)
    scenarios = Scenarios(schedule.project, 32, seed)
    best = min(execute(flow.network, scenarios.overruns).costs.mean() for flow in flows)
    return lower_bounds(schedule, scenarios), best


def test_the_bounds_rise_to_no_more_than_the_optimum():
    results = [against_brute_force(seed) for seed in range(60)]
    for found, best in results:
        assert found.lb0 <= found.lb1 <= found.lb2 <= best * (1 + 1e-5)
    assert sum(found.lb1 > found.lb0 for found, _ in results) >= 10
    assert sum(found.lb2 > found.lb1 for found, _ in results) >= 2


@pytest.mark.parametrize("budget", [0, 1, 3])
def test_the_bounds_hold_when_the_search_is_capped(monkeypatch, budget):
    monkeypatch.setattr(bounds, "_COMBINATIONS", budget)
    monkeypatch.setattr(bounds, "_SETS_FOR_ONE_ACTIVITY", budget + 1)
    for found, best in map(against_brute_force, range(30)):
        assert found.lb0 <= found.lb1 <= found.lb2 <= best * (1 + 1e-5)


@pytest.mark.parametrize("seed", range(12))
def test_an_activitys_need_is_met_by_just_the_suppliers_that_admit_a_flow(seed):
    schedule, _ = listed(seed)
    nobody = np.zeros(len(schedule.starts), np.bool_)
    for receiver in range(len(nobody)):
        need = need_of(schedule, receiver, nobody)
        earlier = np.flatnonzero(possible_arcs(schedule)[:, receiver])
        for count in range(3):
            for suppliers in itertools.combinations(earlier, count):
                allowed = possible_arcs(schedule)
                allowed[:, receiver] = np.isin(np.arange(len(nobody)), suppliers)
                met = need is None or all(
                    need.units @ np.isin(need.candidates, suppliers) >= need.shortage
                )
                assert met == (route(schedule, allowed) is not None)


def test_a_larger_plan_is_bounded_and_a_stop_leaves_lb0():
    schedule = roomy(3, 25)
    scenarios = Scenarios(schedule.project, 64)
    found = lower_bounds(schedule, scenarios)
    assert found.complete
    assert (
        found.lb0 < found.lb2 <= scenarios.measure(mabo(schedule, Options()).allocation).stability
    )
    stopped = lower_bounds(schedule, scenarios, Options(stop=lambda: True))
    assert stopped == Bounds(found.lb0, found.lb0, found.lb0, complete=False)


def test_excess_is_a_share_of_the_best_bound():
    assert Bounds(50, 80, 100).excess(125) == 0.25
    assert Bounds(50, 80, 100).excess(99.9999) == Bounds(0, 0, 0).excess(0) == 0
    assert Bounds(0, 0, 0).excess(1) == math.inf
