"""Artigues, MABO and the total allocation to units."""

import itertools
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from robust_core import Options, Plan, Status, allocate, make_baseline, measure
from robust_core.allocation.cover import cheapest_cover
from robust_core.allocation.units import assign_units
from robust_core.measures.stability import Scenarios
from robust_core.planning import metrics
from robust_core.simulation.network import build_network
from robust_core.simulation.railway import execute
from robust_core.simulation.trials import start_trials
from tests.support.projects import benchmark_like, random_project, random_schedule, schedules, seeds


def allocated(schedule, method, options=None):
    return allocate(Plan(schedule.project, schedule), method, options)


@pytest.mark.parametrize("method", ["artigues", "mabo", "search"])
@given(schedule=schedules(12))
def test_flows_are_conserved_in_time_and_cost_at_least_lb0(method, schedule):
    plan = allocated(schedule, method)
    sent, received = Counter(), Counter()
    for supplier, receiver, resource, units in plan.allocation.flows:
        sent[supplier, resource] += units
        received[receiver, resource] += units
        assert None in (supplier, receiver) or schedule.finish(supplier) <= schedule.start(receiver)
    needs = Counter({(None, r.id): r.capacity for r in schedule.project.resources})
    needs.update({(a.id, r): n for a in schedule.project.activities for r, n in a.demands.items()})
    assert sent == received == needs
    figures = metrics(plan)
    assert figures["lb0"] <= figures["stability"] + 1e-3


def test_artigues_follows_algorithm_1_worked_by_hand(deblaere):
    flows = allocate(deblaere, "artigues").allocation.flows
    handed = {f.supplier + f.receiver: f.units for f in flows if f.supplier and f.receiver}
    assert handed == {
        "37": 2,
        "15": 3,
        "16": 2,
        "26": 2,
        "24": 1,
        "54": 3,
        "48": 3,
        "49": 1,
        "69": 4,
    }


def test_mabo_takes_the_steps_of_the_papers_illustration(deblaere):
    flows = {flow[:2]: flow.units for flow in allocate(deblaere, "mabo").allocation.flows}
    assert [flows[tuple(arc)] for arc in ("37", "15", "26", "69")] == [2, 3, 3, 4]
    assert flows.get(("7", "6"), 0) + flows.get(("1", "6"), 0) == 1
    assert ("4", "9") not in flows


@given(seeds)
def test_the_cheapest_cover_equals_the_best_of_all_subsets(seed):
    schedule = random_schedule(random_project(seed, 9, general=False), seed)
    receiver = int(schedule.start_array.argmax())
    candidates = np.flatnonzero(schedule.finish_array <= schedule.starts[receiver])
    held = schedule.project.arrays.demands.copy()
    shortage = (held[candidates].sum(axis=0) + 1) // 2
    if not shortage.any():
        return
    overruns = Scenarios(schedule.project, 32).overruns

    def cost(suppliers):
        arcs = np.array([(supplier, receiver) for supplier in suppliers])
        return execute(build_network(schedule, arcs), overruns).costs.mean()

    network = build_network(schedule, room=np.full(9, 9))
    trials = start_trials(network, overruns)
    cover = cheapest_cover(network, trials, receiver, candidates, held, shortage, 10**6)
    subsets = (s for n in range(1, 9) for s in itertools.combinations(candidates, n))
    best = min(cost(s) for s in subsets if (held[list(s)].sum(axis=0) >= shortage).all())
    assert (held[cover].sum(axis=0) >= shortage).all()
    assert cost(cover) == pytest.approx(best, rel=1e-4)


def test_mabo_beats_artigues_and_says_when_it_was_stopped():
    plan = make_baseline(Plan(benchmark_like(4, 60)), "ciw")
    assert measure(allocate(plan, "mabo")).stability < measure(allocate(plan, "artigues")).stability
    assert allocate(plan, "mabo", Options(stop=lambda: True)).allocator.status is Status.STOPPED


@given(schedules(12))
def test_bands_cover_every_unit_and_add_up_to_the_flows(schedule):
    allocation = allocated(schedule, "mabo").allocation
    bands = assign_units(allocation)
    carried = Counter()
    for band in bands:
        for arc in itertools.pairwise((None, *band.activities, None)):
            carried[*arc, band.resource] += len(band.units)
    assert carried == {flow[:3]: flow.units for flow in allocation.flows}
    for resource in schedule.project.resources:
        units = [unit for band in bands if band.resource == resource.id for unit in band.units]
        assert units == list(range(resource.capacity))


def test_a_huge_capacity_gives_no_more_bands(deblaere):
    project = deblaere.project
    huge = replace(
        project,
        activities=[
            replace(a, demands={"Crew": a.demands["Crew"] * 10**7}) for a in project.activities
        ],
        resources=[replace(project.resources[0], capacity=10**8)],
    )
    small, large = (
        assign_units(allocate(plan, "mabo").allocation)
        for plan in (deblaere, deblaere.with_project(huge))
    )
    assert [band.activities for band in large] == [band.activities for band in small]
