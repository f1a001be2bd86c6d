from hypothesis import given, settings

from robust_core import Plan, allocate
from robust_core.allocation.feasibility import possible_arcs, route
from robust_core.allocation.unavoidable import (
    unavoidable_arcs,
    unavoidable_by_maximum_flow,
    unavoidable_hand_offs,
)
from tests.support.projects import random_project, random_schedule, schedules, seeds
from tests.support.twins import all_allocations


def named(schedule, arcs):
    ids = [*schedule.project.index, None]
    return {(ids[supplier], ids[receiver]) for supplier, receiver in arcs}


def test_deblaeres_eight_arcs(deblaere):
    arcs = named(deblaere.schedule, unavoidable_arcs(deblaere.schedule))
    printed = {(None, "1"), (None, "2"), (None, "3"), *map(tuple, ("37", "15", "54", "48", "69"))}
    # The paper leaves out the arcs into the finish.
    assert {arc for arc in arcs if arc[1] is not None} == printed


def test_klimeks_seven_arcs(klimek):
    arcs = named(klimek.schedule, unavoidable_arcs(klimek.schedule))
    # His set holds only what is not in the project's network already, dummies included.
    network = {(link.predecessor, link.successor) for link in klimek.project.links}
    network |= {(None, id) for id in "1235"} | {("1", None), ("8", None)}
    assert arcs - network == {*map(tuple, ("12", "13", "36", "45", "65")), ("5", None), ("7", None)}


@given(seeds)
def test_equation_9_names_exactly_the_arcs_that_all_allocations_share(seed):
    schedule = random_schedule(random_project(seed, 6, resources=1), seed)
    used = [{flow[:2] for flow in allocation.flows} for allocation in all_allocations(schedule)]
    assert named(schedule, unavoidable_arcs(schedule)) == set.intersection(*used)


@given(schedules(14))
def test_equation_9_agrees_with_the_maximum_flow_test(schedule):
    assert (
        unavoidable_hand_offs(schedule).tolist() == unavoidable_by_maximum_flow(schedule).tolist()
    )


@settings(max_examples=30)
@given(seeds)
def test_routing_succeeds_exactly_when_some_allocation_fits(seed):
    schedule = random_schedule(random_project(seed, 6, resources=1), seed)
    near = allocate(Plan(schedule.project, schedule), "artigues").allocation
    allowed = possible_arcs(schedule)
    allowed[tuple(near.arcs[::2].T)] = False
    exists = any(allowed[tuple(other.arcs.T)].all() for other in all_allocations(schedule))
    routed = route(schedule, allowed, near)
    assert (routed is not None) == exists
    assert routed is None or allowed[tuple(routed.arcs.T)].all()
