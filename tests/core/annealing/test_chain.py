import numpy as np
import pytest
from hypothesis import given

from robust_core import Plan, allocate, set_due
from robust_core.annealing.chain import Chain, Mix
from robust_core.annealing.objective import stability
from robust_core.simulation.network import baseline_only_links, build_network
from robust_core.simulation.railway import execute
from tests.support.projects import schedules

MOVING = Mix(relocate=0.25, shift=0.25, exchange=0.25, stride=2, padding=2, reach=20)


@pytest.mark.parametrize("mix", [Mix(relocate=0.3), MOVING])
@given(schedule=schedules(14))
def test_any_walk_stays_feasible_and_keeps_count_of_its_cost(mix, schedule):
    plan = set_due(allocate(Plan(schedule.project, schedule), "artigues"), schedule.makespan + 3)
    objective = stability(schedule.project, 0)
    overruns = np.ascontiguousarray(objective.training[:, :128])
    chain = Chain(plan.allocation, objective, mix, (1,))
    cost = chain.simulate(overruns) + chain.anneal(1500, 20.0)
    assert chain.simulate(overruns) == pytest.approx(cost, rel=1e-3, abs=0.05)

    allocation = chain.allocation()  # Checks links, capacities, flows and the due date.
    assert mix.stride or allocation.schedule == plan.schedule
    if not len(chain.board.loose) and not baseline_only_links(allocation.schedule):
        network = build_network(allocation.schedule, allocation.arcs)
        assert execute(network, overruns).costs.mean() == pytest.approx(cost, rel=1e-3, abs=0.05)
