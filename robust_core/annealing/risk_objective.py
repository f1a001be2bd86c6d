"""An objective under named risks, whose windows move with the starts that a search tries."""

from dataclasses import dataclass, replace

import numpy as np

from robust_core.annealing.objective import Objective
from robust_core.kernels.vector_lanes import LANES
from robust_core.model import Allocation, Schedule
from robust_core.simulation.sampling import Stream
from robust_core.simulation.scenario_sets import Sample, fitting_sample


@dataclass(frozen=True, eq=False, kw_only=True)
class _Reckoning(Objective):
    """Judges every candidate with the windows reckoned by its own starts."""

    sample: Sample

    def costs(self, allocation: Allocation) -> np.ndarray:
        reckoned = replace(self, validation=self.sample.overruns(allocation.schedule))
        return Objective.costs(reckoned, allocation)


def facing_risks(objective: Objective, schedule: Schedule, seed: int) -> Objective:
    """The objective on scenarios that hold the rare risks too, trained at these starts."""
    project = schedule.project
    if not project.live_risks or not objective.is_sampled:
        return objective

    def drawn(old: np.ndarray, stream: Stream, cube: int | None) -> Sample:
        sample = fitting_sample(project, old.shape[1], seed, stream, cube)
        # Each objective has its own way with absences, which is the same in every run.
        sample.variation[len(project.activities) :] = old[len(project.activities) :, :1]
        return sample

    sample = drawn(objective.validation, Stream.VALIDATION, None)
    training = drawn(objective.training, Stream.TRAINING, LANES).overruns(schedule)
    objective = replace(objective, training=training, validation=sample.overruns(schedule))
    return _Reckoning(**vars(objective), sample=sample) if project.has_risk_windows else objective
