from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from robust_core import Activity, Link, Plan, Project, Schedule, allocate, measure
from robust_core.measures.risk import NOBODY, assess, event_weights, trace
from robust_core.planning import scenarios_of
from robust_core.playback.player import Player
from robust_core.simulation.network import build_network
from robust_core.simulation.railway import execute
from tests.support.projects import schedules


def planned(schedule, scenarios=32):
    return allocate(Plan(schedule.project, schedule, scenarios=scenarios), "artigues")


def test_a_chain_worked_by_hand():
    # A overruns by 3 and B by 1; a period of slack lies between them. D has nothing to do with it.
    weights = {"A": 1, "B": 2, "C": 5, "D": 7}
    activities = [Activity(id, 2, weight=weight) for id, weight in weights.items()]
    project = Project(activities, [Link("A", "B"), Link("B", "C")], finish_weight=10)
    schedule = Schedule(project, (0, 3, 5, 0), 8)
    overruns = np.array([[3], [1], [0], [1], [0]], np.float32)
    risk = assess(schedule, trace(build_network(schedule), overruns), np.array([10.0]))
    assert risk.suffered.tolist() == [0, 4, 15, 0]
    assert risk.finish_cost == 20
    assert risk.caused == pytest.approx([4 + 35 * 3 / 4, 35 / 4, 0, 0])
    assert risk.criticality.tolist() == [1, 1, 1, 0]
    assert risk.start_ranges.tolist() == [[0, 0], [5, 5], [8, 8], [0, 0]]


def test_chains_that_tie_are_all_critical():
    project = Project([Activity(id, 2) for id in "ABC"], [Link("A", "C"), Link("B", "C")])
    network = build_network(Schedule(project, (0, 0, 2)))
    assert trace(network, np.zeros((4, 1), np.float32)).critical.all()


@given(schedules())
def test_causes_and_sufferers_each_add_up_to_the_stability_cost(schedule):
    plan = planned(schedule)
    risk, measures = Player(plan).risk(), measure(plan)
    cost = pytest.approx(measures.stability, rel=1e-4, abs=1e-3)
    assert risk.caused.sum() == cost
    assert risk.suffered.sum() + risk.finish_cost == cost
    assert risk.finish_by(0.8) == measures.p80_finish
    assert risk.chance_by(schedule.due) == measures.on_time


@given(schedules())
def test_blame_equals_a_walk_along_each_chain(schedule):
    plan = planned(schedule, 4)
    traces = trace(build_network(schedule, plan.allocation.arcs), scenarios_of(plan).overruns)
    expected = np.zeros(len(schedule.starts) + 1)
    for late, drivers in zip(np.maximum(traces.delays, 0).T, traces.drivers.T, strict=True):
        for event, weight in enumerate(event_weights(schedule.project)):
            cost, added = weight * late[event], {}
            while event != NOBODY:
                before = 0 if drivers[event] == NOBODY else late[drivers[event]]
                added[event], event = max(0, late[event] - before), drivers[event]
            for link, amount in added.items():
                expected[link // 2] += cost and cost * amount / sum(added.values()) / 4
    assert Player(plan).risk().caused == pytest.approx(expected[:-1], rel=1e-4, abs=1e-4)


@given(schedules(general=False))
def test_critical_means_that_a_little_more_would_delay_the_end(schedule):
    plan = planned(schedule, 8)
    network = build_network(schedule, plan.allocation.arcs)
    overruns = np.round(scenarios_of(plan).overruns * 4) / 4
    ends = execute(network, overruns).finishes
    for place, critical in enumerate(trace(network, overruns).critical):
        longer = overruns.copy()
        longer[place] += 0.125
        assert ((execute(network, longer).finishes > ends) == critical).all()


def test_under_breakdowns_the_causes_add_up_too(footbridge):
    conditions = replace(footbridge.conditions, breakdowns=True)
    plan = replace(footbridge, conditions=conditions, scenarios=64)
    risk = Player(plan).risk()
    assert risk.traced == 64
    assert risk.caused.sum() == pytest.approx(measure(plan).stability, rel=1e-6)
    assert risk.criticality[plan.project.index["F7"]] > 0.5
