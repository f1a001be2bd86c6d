"""The stability cost and the finish of a plan, by simulating its execution."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from robust_core.model import DEFAULT_SCENARIOS, Allocation, Schedule
from robust_core.simulation.early import Execution
from robust_core.simulation.railway import Runs
from robust_core.simulation.risk_draws import Subject, project_of
from robust_core.simulation.sampling import Stream, replicate_bounds
from robust_core.simulation.scenario_sets import Sample

# Student's t at 97.5% for 1 to 15 degrees of freedom.
_T = (12.71, 4.3, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26, 2.23, 2.2, 2.18, 2.16, 2.14, 2.13)
_ROUNDING = 1e-4


@dataclass(frozen=True)
class Measures:
    """Means over the scenarios. A margin is half the width of a 95% confidence interval."""

    stability: float
    """The expected weighted delay of all starts and of the finish."""
    stability_margin: float
    unweighted_stability: float
    unweighted_margin: float
    expected_finish: float
    p80_finish: float
    on_time: float
    """The chance of finishing by the due date."""
    makespan: int
    due: int
    on_promised_day: float = 1.0
    """The share of the starts to come that happen on their planned day. Milestones aside.

    Under early execution those count too that happen before it.
    """


class Scenarios:
    """The runs on which plans of one project are measured. Draw them once to measure many plans."""

    def __init__(
        self,
        subject: Subject,
        count: int = DEFAULT_SCENARIOS,
        seed: int = 0,
        certain: bool = False,
        early: bool = False,
    ) -> None:
        self._subject, self.early = subject, early
        self.sample = Sample(project_of(subject), count, seed, Stream.MEASURING)
        if certain:
            self.sample.variation[:] = self.sample.risks.effects[:] = 0
            self.sample.risks.struck[:] = False

    @cached_property
    def overruns(self) -> np.ndarray:
        """For the schedule that they were drawn for."""
        return self.sample.overruns(self._subject)

    def overruns_for(self, schedule: Schedule) -> np.ndarray:
        """With the risks' windows reckoned by the schedule's own starts."""
        return self.sample.overruns(schedule) if schedule.project.live_risks else self.overruns

    def redrawn(self, subject: Subject, rows: Sequence[int], few: "Scenarios") -> "Scenarios":
        """For an edited project with the same risks, whose activities in `rows` are `few`'s."""
        variation = self.sample.variation.copy()
        variation[list(rows)] = few.sample.variation[:-1]
        scenarios = copy.copy(self)
        scenarios._subject, scenarios.sample = subject, self.sample.with_variation(variation)
        vars(scenarios).pop("overruns", None)
        return scenarios

    def runs(self, allocation: Allocation) -> Runs:
        return Execution(allocation, self.early).runs(self.overruns_for(allocation.schedule))

    def measure(self, allocation: Allocation) -> Measures:
        return summarise(self.runs(allocation), allocation.schedule)


def summarise(runs: Runs, schedule: Schedule) -> Measures:
    """The measures of any simulator's runs on measuring scenarios."""
    project, due = schedule.project, schedule.due
    promised = np.count_nonzero(project.is_waiting & (project.arrays.work > 0))
    return Measures(
        stability=float(runs.costs.mean()),
        stability_margin=margin(runs.costs),
        unweighted_stability=float(runs.delays.mean()),
        unweighted_margin=margin(runs.delays),
        expected_finish=float(runs.finishes.mean()),
        p80_finish=float(np.quantile(runs.finishes, 0.8)),
        on_time=float(on_time(runs, due).mean()),
        makespan=schedule.makespan,
        due=due,
        on_promised_day=1 - float(runs.late_starts.mean() / max(1, promised)),
    )


def on_time(runs: Runs, due: int) -> np.ndarray:
    """For each run, whether it ended by the due date."""
    return runs.finishes <= due + _ROUNDING


def margin(values: np.ndarray) -> float:
    """Half the 95% interval of the mean of one value a scenario, or of two plans' differences.

    Draws within a hypercube are not independent, so the error comes from the hypercubes' means.
    """
    bounds = replicate_bounds(len(values))
    means = np.add.reduceat(values, bounds[:-1]) / np.diff(bounds)
    return float(_T[len(means) - 2] * means.std(ddof=1) / np.sqrt(len(means)))
