import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from robust_core import Disturbance, Options, Project, Schedule
from robust_core.allocation.chaining import chaining
from robust_core.measures import floats, shocks, structure
from robust_core.measures.stability import Scenarios
from robust_core.measures.structure import FlowNetwork
from tests.support import allocations
from tests.support.allocations import printed
from tests.support.projects import benchmark_like, random_schedule, schedules
from tests.support.twins import all_allocations, plain_cost, plain_run, real_durations


@pytest.fixture
def figures(deblaere):
    flows = allocations.DEBLAERE_FIGURE_2, allocations.DEBLAERE_FIGURE_3
    return [FlowNetwork.of(printed(deblaere.schedule, text)) for text in flows]


def some_flow(schedule):
    """A flow network, and its hand-offs by id."""
    flow = FlowNetwork.of(chaining(schedule, Options()).allocation)
    ids = list(schedule.project.index)
    return flow, [(ids[supplier], ids[receiver]) for supplier, receiver in flow.hand_offs]


def lengthened(project, **extra):
    return {a.id: a.duration + extra.get(a.id, 0) for a in project.activities}


def start_delays(schedule, arcs, durations):
    start, finish = plain_run(schedule, arcs, durations)
    late = max(0, max(finish.values()) - schedule.due)
    return late + sum(start[id] - schedule.start(id) for id in start)


def test_deblaeres_two_flows_have_the_printed_measures(figures):
    assert [structure.flexibility(flow) for flow in figures] == [22, 22]
    assert [round(floats.fluidity(flow), 1) for flow in figures] == [43.4, 46.3]
    assert [structure.extra_arcs(flow) for flow in figures] == [4, 4]
    assert [(shocks.f1(flow), shocks.f2(flow)) for flow in figures] == [(14, 17)] * 2


def test_the_pairwise_floats_of_section_3_3_2(figures):
    def matrix(flow):
        ((_, delays),) = shocks.float_shocks(flow.schedule).delays(flow.network)
        return shocks.FLOAT_CAP - delays[0:-2:2].T

    second, third = map(matrix, figures)
    assert [second[i - 1, 8] for i in (3, 7, 5, 4)] == [5, 5, 10, 10]
    assert [third[i - 1, 8] for i in (3, 7, 5, 4, 1)] == [10, 10, 1, 1, 1]
    assert (second != third).sum() == 4
    assert shocks.pairwise_floats(figures[0]) - shocks.pairwise_floats(figures[1]) == 8


def test_klimeks_flow_has_the_fewest_arcs_and_the_known_measures(klimek):
    flow = FlowNetwork.of(printed(klimek.schedule, allocations.KLIMEK_FIGURE_2))
    own_arcs = structure.direct_arcs(FlowNetwork(klimek.schedule, flow.pairs[:0]))
    every = [structure.direct_arcs(FlowNetwork.of(a)) for a in all_allocations(klimek.schedule)]
    assert own_arcs == 12
    assert structure.direct_arcs(flow) - own_arcs == min(every) - own_arcs == 8
    assert structure.arc_flexibility(flow) == pytest.approx(1 - 20 / 28)
    assert (shocks.f1(flow), shocks.f2(flow)) == (21, 30)


def test_leuss_second_flow_gives_activity_3_a_period_of_float():
    schedule = allocations.leus_figure_1(uncertainty=Disturbance(0.5))
    texts = allocations.LEUS_FIGURE_2A, allocations.LEUS_FIGURE_2B
    first, second = (FlowNetwork.of(printed(schedule, text)) for text in texts)
    assert (structure.extra_arcs(first), structure.extra_arcs(second)) == (1, 0)
    assert (floats.total_float(first), floats.total_float(second)) == (0, 2)  # 1 precedes 3.

    # Eq. 3.3 by hand: ω = 0.6, and an activity of one period keeps 0.025 × 0.5 for itself.
    by_hand = [(1.6 - 0.0125, 1), (0.6 - 0.0125, 2), (1.6, 1), (0.6, 1)]
    expected = sum(0.5 * (1 - np.exp(-room / duration)) for room, duration in by_hand)
    assert floats.float_protection(second) == pytest.approx(expected)


@given(schedules())
def test_counts_of_orders_match_a_transitive_closure(schedule):
    flow, arcs = some_flow(schedule)
    project = schedule.project
    links = nx.DiGraph(
        (k.predecessor, k.successor) for k in project.links if k.type == "FS" and k.lag >= 0
    )
    links.add_nodes_from(project.index)
    closure = nx.transitive_closure(nx.compose(links, nx.DiGraph(arcs))).to_undirected()
    assert structure.flexibility(flow) == len(list(nx.non_edges(closure)))
    assert structure.extra_arcs(flow) == sum(not nx.has_path(links, *arc) for arc in arcs)


@given(schedules())
def test_shock_measures_match_plain_runs(schedule):
    flow, arcs = some_flow(schedule)
    project = schedule.project
    work = [a for a in project.activities if a.duration]
    all_longer = lengthened(project, **{a.id: 1 for a in work})
    assert shocks.f1(flow) == start_delays(schedule, arcs, all_longer)
    _, finishes = plain_run(schedule, arcs, all_longer)
    assert shocks.lengthened_makespan(flow) == max(finishes.values())
    assert shocks.f2(flow) == sum(
        start_delays(schedule, arcs, lengthened(project, **{a.id: 1})) for a in work
    )
    assert shocks.estimated_disruption(flow) == pytest.approx(
        sum(plain_cost(schedule, arcs, lengthened(project, **{a.id: a.duration})) for a in work)
    )


@given(schedules(general=False))
def test_pairwise_floats_are_shortest_paths_of_gaps(schedule):
    flow, arcs = some_flow(schedule)
    graph = nx.DiGraph()
    graph.add_nodes_from(schedule.project.index)
    for before, after in [*arcs, *((k.predecessor, k.successor) for k in schedule.project.links)]:
        graph.add_edge(before, after, weight=schedule.start(after) - schedule.finish(before))
    gaps = dict(nx.all_pairs_dijkstra_path_length(graph))
    assert shocks.pairwise_floats(flow) == sum(
        min(10, gaps[before].get(after, 10))
        for before, after in itertools.permutations(graph, 2)
        if schedule.finish(before) <= schedule.start(after)
    )


@given(schedules())
def test_total_float_is_how_late_each_may_end(schedule):
    flow, arcs = some_flow(schedule)
    project, far = schedule.project, 1000
    expected = 0
    for id in project.index:
        finish = plain_run(schedule, arcs, lengthened(project, **{id: far}))[1]
        expected += far - (max(finish.values()) - schedule.due)
    assert floats.total_float(flow) == expected


@given(schedules())
def test_early_finishes_match_plain_runs(schedule):
    flow, arcs = some_flow(schedule)
    overruns = Scenarios(schedule.project, 3).overruns
    durations = (real_durations(schedule.project, overruns, run) for run in range(3))
    expected = [max(plain_run(schedule, arcs, real, False)[1].values()) for real in durations]
    assert floats.early_finishes(flow, overruns) == pytest.approx(expected, abs=1e-3)


def test_shocks_are_the_same_in_any_size_of_block(monkeypatch):
    flow, _ = some_flow(random_schedule(benchmark_like(1, 20), 1))
    whole = shocks.pairwise_floats(flow), shocks.f2(flow)
    monkeypatch.setattr(shocks, "_BLOCK", 7)
    assert (shocks.pairwise_floats(flow), shocks.f2(flow)) == whole


def test_an_empty_project_has_nothing_to_measure():
    flow, _ = some_flow(Schedule(Project([]), []))
    measures = floats.fluidity, floats.total_float, floats.float_protection, shocks.f1, shocks.f2
    assert [measure(flow) for measure in (*measures, structure.flexibility)] == [0] * 6
