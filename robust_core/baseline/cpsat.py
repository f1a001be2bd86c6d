"""The project as a CP-SAT model, to improve schedules and to prove them the best."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from robust_core.methods import Watch
from robust_core.model import Project


class Answer(NamedTuple):
    starts: np.ndarray | None
    bound: int
    """No schedule has a lower objective."""
    impossible: bool


class ScheduleModel:
    """Feasible starts within a horizon; `minimise_…` adds the objective."""

    def __init__(self, project: Project, horizon: int, hint: np.ndarray | None) -> None:
        self.arrays = arrays = project.arrays
        self.horizon = horizon
        self.model = model = cp_model.CpModel()
        earliest = arrays.earliest_starts
        latest = np.maximum(earliest, arrays.latest_starts(horizon))
        windows = zip(earliest.tolist(), latest.tolist(), strict=True)
        self.starts = starts = [model.new_int_var(low, high, "") for low, high in windows]

        links = np.column_stack((arrays.predecessors, arrays.successors, arrays.offsets))
        for before, after, offset in links.tolist():
            model.add(starts[after] >= starts[before] + offset)
        intervals = [
            model.new_fixed_size_interval_var(start, duration, "")
            for start, duration in zip(starts, arrays.durations.tolist(), strict=True)
        ]
        for demands, capacity in zip(arrays.demands.T, arrays.capacities.tolist(), strict=True):
            users = np.flatnonzero(demands)
            model.add_cumulative([intervals[j] for j in users], demands[users].tolist(), capacity)

        if hint is not None:
            for start, value in zip(starts, hint.tolist(), strict=True):
                model.add_hint(start, value)

    def minimise_makespan(self, bound: int) -> None:
        makespan = self.model.new_int_var(bound, self.horizon, "")
        durations = self.arrays.durations[: self.arrays.activities].tolist()
        for start, duration in zip(self.starts, durations, strict=False):
            self.model.add(makespan >= start + duration)
        self.model.minimize(makespan)

    def minimise_movement(self, wanted: np.ndarray, costs: np.ndarray) -> None:
        moves = [self.model.new_int_var(0, self.horizon, "") for _ in self.starts]
        for move, start, target in zip(moves, self.starts, wanted.tolist(), strict=True):
            self.model.add(move >= start - target)
            self.model.add(move >= target - start)
        self.model.minimize(cp_model.LinearExpr.weighted_sum(moves, costs.tolist()))

    def solve(
        self, watch: Watch, effort: float, message: str, meanwhile: Callable[[], None] | None = None
    ) -> Answer:
        """Search until the watch's limit or, if it has none, for `effort` deterministic seconds.

        The solver has a thread of its own; this one watches the clock and repeats `meanwhile`.
        """
        solver = cp_model.CpSolver()
        solver.parameters.random_seed = watch.options.seed % 2**31
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 0
        solver.parameters.catch_sigint_signal = False
        if watch.limit is None:
            solver.parameters.max_deterministic_time = effort
        else:
            solver.parameters.max_time_in_seconds = watch.remaining
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(solver.solve, self.model)
            try:
                while not running.done() and not watch.expired():
                    if meanwhile is None:
                        watch.report(message)
                        wait([running], timeout=0.05)
                    else:
                        meanwhile()
            finally:
                # A request to stop is lost if it comes before the search has begun.
                while not running.done():
                    solver.stop_search()
                    wait([running], timeout=0.01)
        status = running.result()
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Answer(None, 0, status == cp_model.INFEASIBLE)
        starts = np.array([solver.value(start) for start in self.starts], np.int64)
        return Answer(starts, round(solver.best_objective_bound), False)


def safe_horizon(project: Project) -> int:
    """A time by which some schedule finishes, if any exists."""
    arrays = project.arrays
    changes = [time for resource in project.resources for time, _ in resource.availability]
    latest_fixed = np.maximum(arrays.earliest, arrays.pinned).max(initial=max(changes, default=0))
    return int(latest_fixed + arrays.work.sum() + np.maximum(arrays.lags, 0).sum())
