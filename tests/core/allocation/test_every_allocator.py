from dataclasses import replace

import pytest

from robust_core import Activity, InputError, Options, Project, Resource, Schedule
from robust_core.allocation import ALLOCATORS
from tests.support.allocations import one_resource

METHODS = pytest.mark.parametrize("method", ALLOCATORS.values(), ids=ALLOCATORS)


@METHODS
@pytest.mark.parametrize(
    "project",
    [
        Project([]),
        Project([], [], [Resource("R", 2)]),
        Project([Activity("A", 2), Activity("B", 0)]),
        Project([Activity("A", 0)], [], [Resource("R", 0), Resource("S", 3)]),
    ],
)
def test_with_nothing_to_hand_on_every_unit_stays_in_the_pool(method, project):
    allocation = method(Schedule(project, [0] * len(project.activities)), Options()).allocation
    assert all(flow.supplier is flow.receiver is None for flow in allocation.flows)


@METHODS
def test_an_overload_is_refused(method):
    with pytest.raises(InputError, match="planned starts"):
        method(one_resource(1, [(2, 1, 0), (2, 1, 1)]), Options())


@METHODS
def test_vast_capacities_and_horizons_cost_nothing(method, deblaere):
    project = deblaere.project
    activities = [
        replace(a, duration=a.duration * 10**5, demands={"Crew": a.demands["Crew"] * 10**4})
        for a in project.activities
    ]
    vast = Project(activities, project.links, [Resource("Crew", 10**5)])
    schedule = Schedule(vast, [start * 10**5 for start in deblaere.schedule.starts])
    result = method(schedule, Options())
    assert result.status != "stopped"
    assert [4, 3] in result.allocation.arcs.tolist()  # The unavoidable arc from 5 to 4.
