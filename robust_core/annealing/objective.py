"""What annealing lowers: a weighted sum of start delays over some scenarios."""

import math
from dataclasses import dataclass

import numpy as np

from robust_core.annealing.promises import Promises
from robust_core.kernels.vector_lanes import LANES
from robust_core.model import Allocation, Project
from robust_core.simulation.early import as_early_as_possible
from robust_core.simulation.network import build_network
from robust_core.simulation.railway import execute
from robust_core.simulation.sampling import Stream, draw_overruns

_DRAWS = 1_000_000
"""Scenarios times activities, for training and again for validation."""
_ROUGH, _FINE = LANES, 4 * LANES


@dataclass(frozen=True, eq=False)
class Objective:
    weights: np.ndarray
    """For each activity and the finish."""
    training: np.ndarray
    """Overruns, in whole lanes."""
    validation: np.ndarray
    """Overruns on which candidates are compared."""
    is_sampled: bool = True
    """Otherwise the scenarios define the measure, and all of them always count."""
    is_railway: bool = True
    """Otherwise activities start as early as they can."""
    absences: int = 0
    """How many of the nodes are absences, whose overruns only cancel their length."""
    promises: Promises | None = None
    """What moving the planned starts costs, besides."""

    def scenarios(self, turn: int, fine: bool) -> np.ndarray:
        """Training overruns for one slice of a run, new each turn so that none is overfitted."""
        if not self.is_sampled:
            return self.training
        width = _FINE if fine else _ROUGH
        first = turn % (self.training.shape[1] // width) * width
        return self.training[:, first : first + width]

    def costs(self, allocation: Allocation) -> np.ndarray:
        """For each validation scenario."""
        schedule = allocation.schedule
        network = build_network(schedule, allocation.arcs)
        network.weights[:] = self.weights
        if self.is_railway:
            moves = self.promises.costs(schedule.start_array).sum() if self.promises else 0
            return execute(network, self.validation).costs + moves
        return execute(as_early_as_possible(schedule, network), self.validation).finishes

    def heat(self, cost: float) -> float:
        """The size of a typical change in a plan of that cost, which sets the temperatures.

        It is the geometric mean of the cost of an activity and of a typical weighted overrun.
        """
        if not self.is_sampled:
            return 4.0
        sizes = np.abs(self.training[:, :_FINE])
        sizes[len(sizes) - 1 - self.absences :] = 0
        # Certain durations still leave a cost where a plan is late or moves its promises.
        overrun = float(sizes.mean()) or 1.0
        delay = cost if self.is_railway else overrun * len(self.weights) ** 0.5
        return math.sqrt(delay / len(self.weights) * self.weights.mean() * overrun / 5)


def stability(project: Project, seed: int) -> Objective:
    return Objective(
        project.node_weights(),
        *_draws(project, seed),
        absences=len(project.nodes) - len(project.activities),
    )


def expected_makespan(project: Project, seed: int) -> Objective:
    weights = np.append(np.zeros(len(project.nodes)), 1)
    draws = _draws(project, seed)
    for overruns in draws:
        # With no planned starts to wait for, only its full length keeps work out of an absence.
        overruns[len(project.activities) :] = 0
    return Objective(weights, *draws, is_railway=False)


def f1(project: Project, seed: int) -> Objective:
    """Every activity lasts one period longer."""
    takes_time = np.append(project.arrays.work > 0, 0).astype(np.float32)[:, None]
    # Each lane repeats the one scenario, so the mean over the lanes is F1 itself.
    return Objective(np.ones(len(takes_time)), takes_time.repeat(LANES, 1), takes_time, False)


def f2(project: Project, seed: int) -> Objective:
    """Each activity in turn lasts one period longer."""
    late = np.flatnonzero(project.arrays.work)
    width = max(1, -(-len(late) // LANES)) * LANES
    overruns = np.zeros((len(project.nodes) + 1, width), np.float32)
    overruns[late, np.arange(len(late))] = 1
    return Objective(np.full(len(overruns), width), overruns, overruns, False)


def _draws(project: Project, seed: int) -> tuple[np.ndarray, np.ndarray]:
    count = _FINE * min(32, max(2, _DRAWS // _FINE // max(1, len(project.nodes))))
    return (
        draw_overruns(project, count, seed, Stream.TRAINING, cube=_ROUGH),
        draw_overruns(project, min(count, 4096), seed, Stream.VALIDATION),
    )
