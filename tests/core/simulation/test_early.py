from dataclasses import replace

import numpy as np

from robust_core import Activity, Project, Schedule
from robust_core.simulation.early import as_early_as_possible, crash
from robust_core.simulation.network import build_network
from robust_core.simulation.railway import event_delays
from tests.support.allocations import one_resource


def chain(length):
    links = [(str(id), str(id + 1)) for id in range(1, length)]
    return one_resource(1, [(1, 1, start) for start in range(length)], links)


def test_only_earliest_and_pinned_starts_hold_work_back():
    work = Activity("free", 1)
    held = replace(work, id="earliest", earliest_start=2), replace(work, id="pin", pinned_start=5)
    schedule = Schedule(Project([work, *held]), [5, 5, 5])
    network = as_early_as_possible(schedule, build_network(schedule))
    times = network.planned + event_delays(network, np.zeros((4, 1), np.float32))[:, 0]
    assert times[::2].tolist() == [0, 2, 5, 6]


def test_each_of_the_first_overruns_protects_its_nearest_successors():
    # Twenty nodes allow two operations of four activities each.
    overruns = np.append(np.ones(19), 0).reshape(-1, 1)
    left = crash(chain(19), overruns)[:-1, 0]
    assert left.tolist() == [1, 0, 0, 0, 0] * 2 + [1] * 9
    assert overruns[:-1].all()


def test_runs_are_crashed_apart_and_early_finishes_are_kept():
    overruns = np.zeros((10, 2))
    overruns[[0, 1, 2, 3], 0] = 2, -0.5, 3, 4
    overruns[[2, 3], 1] = 3, 4
    left = crash(chain(9), overruns)
    assert left[:4].T.tolist() == [[2, -0.5, 0, 4], [0, 0, 3, 0]]
