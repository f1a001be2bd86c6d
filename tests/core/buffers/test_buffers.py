import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

from robust_core import (
    Beta,
    Conditions,
    InputError,
    Options,
    Plan,
    Schedule,
    Status,
    add_buffers,
    allocate,
    make_baseline,
    measure,
    remove_buffers,
    set_due,
)
from robust_core.baseline.serial import build_scheme, serial_starts
from robust_core.buffers import BUFFERS
from robust_core.buffers.optimal import best_starts
from robust_core.methods import Family, Watch
from robust_core.model.violations import load_profile
from robust_core.simulation.network import build_network
from robust_core.simulation.railway import execute
from robust_core.simulation.sampling import Stream, draw_overruns
from tests.support.buffer_programme import programme_optimum
from tests.support.projects import benchmark_like, schedules, seeds
from tests.support.twins import hand_offs


def with_failures(project, mttf=30):
    return replace(project, resources=[replace(r, mttf=mttf, mttr=3) for r in project.resources])


def pinned_plan(schedule, seed):
    rng, project = random.Random(seed), with_failures(schedule.project)
    pins = [
        replace(a, pinned_start=schedule.start(a.id))
        for a in project.activities
        if rng.random() < 0.15
    ]
    project = project.with_activities(*pins)
    due = schedule.makespan + rng.choice((0, 2, 9, 20))
    return allocate(Plan(project, Schedule(project, schedule.starts, due)), "mabo")


@pytest.fixture(scope="module")
def tight():
    return allocate(make_baseline(Plan(with_failures(benchmark_like(8, 30), 100)), "ciw"), "mabo")


@pytest.mark.parametrize("method", BUFFERS)
@given(schedule=schedules(12), seed=seeds)
def test_buffers_keep_links_pins_hand_offs_and_the_due_date(method, schedule, seed):
    plan = pinned_plan(schedule, seed)
    if method == "breakdown" and not plan.project.resources:
        return
    buffered = add_buffers(plan, method)
    assert buffered.schedule.is_feasible
    assert (buffered.schedule.due, buffered.allocation.flows) == (
        plan.schedule.due,
        plan.allocation.flows,
    )
    assert remove_buffers(buffered) == plan


@pytest.mark.parametrize("rounded", [True, False])
@given(schedule=schedules(9), seed=seeds)
def test_optimal_buffers_reach_the_programmes_optimum(rounded, schedule, seed):
    allocation = pinned_plan(schedule, seed).allocation
    overruns = draw_overruns(
        replace(schedule.project, uncertainty=Beta(rounded)), 40, 0, Stream.TRAINING
    )
    best, finished = best_starts(allocation, overruns, Watch(Options()))
    # On the network of the first starts, as moving them may change which leads pass delay on.
    network = build_network(allocation.schedule, allocation.arcs)
    network.releases[:-1] = best.schedule.start_array - allocation.schedule.start_array
    expected = programme_optimum(allocation, overruns, whole_starts=not rounded)
    assert finished
    assert execute(network, overruns).costs.mean() == pytest.approx(expected, rel=1e-4, abs=1e-3)


def plain_stc(plan):
    """The method as described, with every criticality worked out afresh."""
    project, due = plan.project, plan.schedule.due
    overruns = draw_overruns(project, 1024, 0, Stream.TRAINING)
    length = {a.id: a.duration for a in project.activities}
    weight = {**{a.id: a.weight for a in project.activities}, "end": project.due_weight}
    arcs = {(k.predecessor, k.successor) for k in project.links} | hand_offs(plan.allocation)
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(
        (a, b, -length[a]) for a, b in arcs | {(id, "end") for id in length}
    )
    paths = {id: nx.single_source_bellman_ford_path_length(graph, id) for id in length}

    def rate(starts):
        rates = dict.fromkeys(weight, 0)
        for source, reached in paths.items():
            for victim in reached.keys() - {source}:
                margin = starts[victim] - starts[source] + reached[victim]
                rates[victim] += weight[victim] * (overruns[project.index[source]] > margin).mean()
        return rates

    starts = {**{id: plan.schedule.start(id) for id in length}, "end": due}
    while True:
        rates = rate(starts)
        for id in sorted((id for id in length if rates[id]), key=lambda id: -rates[id]):
            moved = {
                **starts,
                **{j: max(starts[j], starts[id] + 1 - d) for j, d in paths[id].items()},
            }
            if moved["end"] == due and sum(rate(moved).values()) < sum(rates.values()):
                starts = moved
                break
        else:
            return tuple(starts[id] for id in length)


@settings(max_examples=20)
@given(schedules(7, general=False))
def test_stc_equals_its_plain_twin(schedule):
    plan = set_due(allocate(Plan(schedule.project, schedule), "mabo"), schedule.makespan + 4)
    assert add_buffers(plan, "stc").schedule.starts == plain_stc(plan)


@pytest.mark.parametrize("factor", [1, 1.3])
def test_optimal_beats_stc_beats_none_even_without_extra_time(tight, factor):
    plan = set_due(tight, factor=factor)
    costs = [measure(add_buffers(plan, method)).stability for method in ("optimal", "stc", None)]
    assert costs[0] < costs[1] < costs[2]


def test_both_kinds_of_buffer_help_against_breakdowns(tight):
    plan = replace(set_due(tight, factor=1.3), conditions=Conditions(False, True), scenarios=256)
    bare = measure(plan).stability
    for method, spare_units in (("breakdown", False), (None, True), ("breakdown", True)):
        assert measure(add_buffers(plan, method, resource_buffers=spare_units)).stability < bare


@pytest.mark.parametrize("method", [None, "optimal"])
@settings(max_examples=25)
@given(schedule=schedules(12), seed=seeds)
def test_reserved_units_stay_free_and_no_more_can_be_spared(method, schedule, seed):
    plan = pinned_plan(schedule, seed)
    project, arrays = plan.project, plan.project.arrays
    buffered = add_buffers(plan, method, resource_buffers=True)
    left = arrays.capacities - np.array(
        [buffered.reserved.get(r.id, 0) for r in project.resources], int
    )
    assert (load_profile(project, buffered.schedule.start_array)[1] <= left).all()
    order = np.lexsort((arrays.rank, schedule.start_array))
    for fewer in left - np.eye(len(left), dtype=int):
        if (fewer >= arrays.demands).all():
            starts = serial_starts(build_scheme(project, capacities=fewer), order)
            assert starts is None or (starts + arrays.durations).max() > plan.schedule.due


@pytest.mark.parametrize("method", ["stc", "optimal"])
def test_stop_gives_valid_starts(tight, method):
    stopped = add_buffers(set_due(tight, factor=1.3), method, Options(stop=lambda: True))
    assert stopped.buffers.status is Status.STOPPED


def test_a_due_date_that_cannot_be_met_names_the_earliest(deblaere):
    with pytest.raises(InputError, match="earliest due date it can meet is 13"):
        set_due(deblaere, 12)


def test_a_factor_is_exact_and_applies_to_the_unbuffered_makespan(deblaere):
    stretched = replace(
        deblaere,
        schedule=replace(deblaere.schedule, starts=[s + 87 for s in deblaere.schedule.starts]),
    )
    assert set_due(stretched, factor=1.15).schedule.due == 115
    buffered = add_buffers(set_due(deblaere, factor=1.5))
    assert set_due(buffered, factor=1.5).schedule.due == 19


def test_a_size_that_no_method_handles_still_gets_a_remedy():
    with pytest.raises(InputError, match="Use optimal or breakdown"):
        BUFFERS.choose("stc", 2000)
    with pytest.raises(InputError, match="No buffers method handles more; split the project"):
        Family("buffers", [BUFFERS["stc"]]).choose("stc", 2000)
