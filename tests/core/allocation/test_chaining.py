from collections import Counter

import pytest
from hypothesis import given

from robust_core import Allocation, Flow, Options, Status
from robust_core.allocation import ALLOCATORS
from robust_core.allocation.chaining import chaining, ish, ish2
from robust_core.allocation.worst_case import worst_case
from robust_core.measures import floats, shocks, structure
from tests.support.allocations import one_resource
from tests.support.projects import benchmark_like, random_schedule, schedules, seeds
from tests.support.twins import all_allocations

MEASURES = {
    "flexibility": (structure.flexibility, max),
    "fluidity": (floats.fluidity, max),
    "arc-flexibility": (structure.arc_flexibility, max),
    "f1": (shocks.f1, min),
    "f2": (shocks.f2, min),
}


def once(method, schedule, seed):
    return method(schedule, Options(seed=seed, criterion="none")).allocation


def suppliers(allocation, receiver):
    return {flow.supplier: flow.units for flow in allocation.flows if flow.receiver == receiver}


def two_holders(units=1, links=()):
    """Activity 3 takes two parts of the three that 1 has and the one that 2 has."""
    return one_resource(4 * units, [(1, 3 * units, 0), (1, units, 0), (1, 2 * units, 1)], links)


@given(schedules(14), seeds)
def test_every_rule_gives_a_valid_allocation_that_the_seed_fixes(schedule, seed):
    for method in chaining, ish, ish2:
        allocation = once(method, schedule, seed)
        assert Allocation(schedule, allocation.flows) == once(method, schedule, seed)


def test_chaining_draws_units_evenly():
    drawn = Counter(len(suppliers(once(chaining, two_holders(), s), "3")) for s in range(400))
    assert drawn[2] / 400 == pytest.approx(1 / 2, abs=0.07)


def test_ish_empties_the_holder_of_its_first_unit():
    drawn = Counter(len(suppliers(once(ish, two_holders(), s), "3")) for s in range(400))
    assert drawn[2] / 400 == pytest.approx(1 / 4, abs=0.07)


def test_ish2_begins_with_a_predecessor(deblaere):
    for seed in range(20):
        assert suppliers(once(ish2, two_holders(links=["23"]), seed), "3") == {"1": 1, "2": 1}
        allocation = once(ish2, deblaere.schedule, seed)
        assert suppliers(allocation, "5") == {"1": 3}
        assert suppliers(allocation, "6")["2"] == 3


def test_ish2_follows_orders_beyond_the_first_word_of_bits():
    rows = [(1, 1, start) for start in range(140) for _ in "ab"]
    links = [(str(id), str(id + 2)) for id in range(1, 279)]
    flow = structure.FlowNetwork.of(once(ish2, one_resource(2, rows, links), 0))
    assert structure.extra_arcs(flow) == 0


@pytest.mark.parametrize("criterion", ALLOCATORS["ish"].criteria)
def test_sampling_finds_the_best_of_a_small_case(deblaere, criterion):
    measure, best = MEASURES[criterion]
    values = [measure(structure.FlowNetwork.of(a)) for a in all_allocations(deblaere.schedule)]
    result = ish(deblaere.schedule, Options(criterion=criterion))
    assert measure(structure.FlowNetwork.of(result.allocation)) == best(values)
    assert result.detail == f"best of 100 by {criterion}"


def test_a_stop_keeps_the_first_sample():
    result = ish(random_schedule(benchmark_like(0, 20), 0), Options(stop=lambda: True))
    assert (result.status, result.detail) == (Status.STOPPED, "best of 1 by flexibility")


@pytest.mark.parametrize("method", [chaining, ish, ish2, worst_case])
def test_a_vast_capacity_is_dealt_in_counts(method):
    allocation = once(method, two_holders(10**8), 0)
    assert sum(suppliers(allocation, "3").values()) == 2 * 10**8


@given(schedules(14))
def test_the_worst_case_deals_single_units_in_rotation(schedule):
    flows = []
    for resource in schedule.project.resources:
        holders, turn = [None] * resource.capacity, 0
        for activity in sorted(schedule.project.activities, key=lambda a: schedule.start(a.id)):
            needed = activity.demands.get(resource.id, 0)
            while needed:
                holder = holders[turn]
                if holder is None or schedule.finish(holder) <= schedule.start(activity.id):
                    flows.append(Flow(holder, activity.id, resource.id, 1))
                    holders[turn], needed = activity.id, needed - 1
                turn = (turn + 1) % resource.capacity
        flows += [Flow(holder, None, resource.id, 1) for holder in holders]
    assert worst_case(schedule, Options()).allocation == Allocation(schedule, flows)
