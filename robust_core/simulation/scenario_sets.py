"""Sets of scenarios that see the named risks wherever work is planned, however rare they are."""

import copy

import numpy as np

from robust_core.model import Project
from robust_core.simulation.risk_draws import Subject, draw_risks, hits_of, project_of
from robust_core.simulation.sampling import Stream, cube_bounds, draw_variation, stream_key

_STRIKES = 2
"""How often, at least, each large risk strikes in the scenarios that a method is fitted to."""
_MOST_RUNS = 4096
_MOST_DRAWS = 2_100_000
_LARGE = 0.5
"""Of the mean duration: what a risk must be able to add in all to be worth more scenarios."""


class Sample:
    """Scenarios that are drawn once, and serve every schedule of the project."""

    def __init__(
        self, project: Project, count: int, seed: int, stream: Stream, cube: int | None = None
    ) -> None:
        self.variation = draw_variation(project, count, seed, stream, cube)
        """The overruns without the risks."""
        self.risks = draw_risks(project, cube_bounds(count, stream, cube), stream_key(seed, stream))
        self._last: tuple[list[bytes], np.ndarray] | None = None

    def overruns(self, subject: Subject) -> np.ndarray:
        """As `draw_overruns` gives them. They may be shared, so leave them as they are."""
        if not len(self.risks.effects):
            return self.variation
        hits, last = hits_of(subject), self._last
        key = [column.tobytes() for column in hits]
        if last is None or last[0] != key:
            self._last = last = key, self.risks.add_to(self.variation.copy(), hits)
        return last[1]

    def with_variation(self, variation: np.ndarray) -> "Sample":
        sample = copy.copy(self)
        sample.variation, sample._last = variation, None
        return sample


def fitting_sample(
    project: Project,
    count: int,
    seed: int,
    stream: Stream = Stream.TRAINING,
    cube: int | None = None,
) -> Sample:
    """`count` scenarios, followed by as many more as the rarest large risk needs to show.

    Every scenario keeps the same weight and every risk its true chance, so no cost is biased.
    """
    cube = cube or count
    rarest, size = _rarest_chance(project), max(1, len(project.nodes))
    needed = cube
    while needed * rarest < _STRIKES and 2 * needed <= min(_MOST_RUNS, _MOST_DRAWS // size):
        needed *= 2
    return Sample(project, max(count, needed), seed, stream, cube)


def training_overruns(subject: Subject, count: int, seed: int) -> np.ndarray:
    """The overruns of `fitting_sample`, which may have more than `count` columns."""
    return fitting_sample(project_of(subject), count, seed).overruns(subject)


def _rarest_chance(project: Project) -> float:
    if not project.live_risks:
        return np.inf
    work, (nodes, risks) = project.arrays.work, project.exposed
    count, typical = len(project.live_risks), work.sum() / max(1, np.count_nonzero(work))
    sizes, lengths = np.bincount(risks, minlength=count), np.bincount(risks, work[nodes], count)
    chances = [
        risk.chance
        for risk, size, length in zip(project.live_risks, sizes, lengths, strict=True)
        if (risk.effect.pessimistic - risk.effect.relative)
        * (length if risk.effect.relative else size)
        > _LARGE * typical
    ]
    return min(chances, default=np.inf)
