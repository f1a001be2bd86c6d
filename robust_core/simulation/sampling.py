"""Latin hypercube scenarios: how much longer than planned each activity takes in each run."""

import math
from enum import IntEnum

import numpy as np

from robust_core.errors import InputError
from robust_core.kernels.compiling import kernel, random_below, random_fraction, random_state
from robust_core.kernels.threads import share_out
from robust_core.model import Activity, Beta, Disturbance, Project, ThreePoint, Uncertainty
from robust_core.simulation.laws import beta_quantiles, key_of, three_point_quantiles
from robust_core.simulation.risk_draws import Subject, draw_risks, hits_of, project_of

REPLICATES = 16
"""Measuring scenarios come as this many independent hypercubes, whose spread gives the error."""

_MOST_DRAWS = 400_000_000
_LONG_ROW = 8192
_PLAIN, _ROUNDED, _DISTURBED = range(3)


class Stream(IntEnum):
    """Independent sets of scenarios, so that no plan is judged on those it was fitted to."""

    MEASURING = 0
    TRAINING = 1
    VALIDATION = 2


def draw_overruns(
    subject: Subject, count: int, seed: int, stream: Stream, cube: int | None = None
) -> np.ndarray:
    """`draw_variation`, with what the named risks add to it."""
    project = project_of(subject)
    overruns = draw_variation(project, count, seed, stream, cube)
    if not project.live_risks:
        return overruns
    risks = draw_risks(project, cube_bounds(count, stream, cube), stream_key(seed, stream))
    return risks.add_to(overruns, hits_of(subject))


def draw_variation(
    project: Project, count: int, seed: int, stream: Stream, cube: int | None = None
) -> np.ndarray:
    """Real minus planned duration, by activity and scenario, with a last row of 0 for the finish.

    An activity's draws depend on its id, not on its place or on the other activities, so plans
    that differ by an edit are still compared on the same runs. Scenarios that are not for
    measuring form one hypercube, or one for every `cube` of them.
    """
    if count * len(project.nodes) > _MOST_DRAWS:
        raise InputError(
            "scenarios",
            f"{count:,} scenarios of {len(project.nodes):,} activities need too much memory",
            f"Use at most {_MOST_DRAWS // len(project.nodes):,} (--scenarios)",
        )
    cubes, base = cube_bounds(count, stream, cube), stream_key(seed, stream)
    overruns = np.zeros((len(project.nodes) + 1, count), np.float32)

    def draw(first: int, end: int) -> None:
        state = np.zeros(1, np.uint64)
        for activity, row in zip(project.nodes[first:end], overruns[first:end], strict=True):
            law = _law(activity, project.uncertainty_of(activity))
            if law is not None:
                state[0] = base ^ key_of(activity.id)
                _draw(state, cubes, *law, float(activity.duration), row)

    # Short rows would have the threads queue for the GIL between them.
    share_out(draw, len(project.nodes), count if count > _LONG_ROW else 0)
    absences = slice(len(project.activities), len(project.nodes))
    # Units that leave late still return on time.
    overruns[absences] = -np.array([node.duration for node in project.nodes[absences]])[:, None]
    return overruns


def replicate_bounds(count: int) -> np.ndarray:
    """Where each independent hypercube among `count` measuring scenarios begins and ends."""
    replicates = min(REPLICATES, count)
    return np.arange(replicates + 1) * count // replicates


def cube_bounds(count: int, stream: Stream, cube: int | None) -> np.ndarray:
    if stream is Stream.MEASURING:
        return replicate_bounds(count)
    return np.append(np.arange(0, count, cube or count), count)


def stream_key(seed: int, stream: Stream) -> int:
    return int(random_state(seed, stream)[0])


def _law(
    activity: Activity, uncertainty: Uncertainty
) -> tuple[int, np.ndarray, float, float] | None:
    """The kind, quantiles, base and spread that `_draw` takes; None if the duration is certain."""
    duration = float(activity.duration)
    match uncertainty:
        case Beta(rounded) if duration:
            kind = _ROUNDED if rounded else _PLAIN
            return kind, beta_quantiles(2, 5), 0.5 * duration, 1.75 * duration
        case Disturbance(probability) if duration and probability:
            return _DISTURBED, beta_quantiles(1, 1), probability, duration
        case ThreePoint(low, _, high, _, relative):
            unit = duration if relative else 1.0
            return _PLAIN, three_point_quantiles(uncertainty), low * unit, (high - low) * unit
    return None


@kernel
def _draw(
    state: np.ndarray,
    cubes: np.ndarray,
    kind: int,
    quantiles: np.ndarray,
    base: float,
    spread: float,
    duration: float,
    overruns: np.ndarray,
) -> None:
    """Draw from each stratum of each cube, shuffled. For a disturbance `base` is its chance."""
    cells = len(quantiles) - 1
    for cube in range(len(cubes) - 1):
        first = cubes[cube]
        strata = cubes[cube + 1] - first
        for stratum in range(strata):
            share = min((stratum + random_fraction(state)) / strata, 1 - 1e-12)
            if kind == _DISTURBED:
                overrun = max(0.0, -spread * math.log((1 - share) / base))
            else:
                cell = int(share * cells)
                within = share * cells - cell
                quantile = quantiles[cell] + within * (quantiles[cell + 1] - quantiles[cell])
                drawn = base + spread * quantile
                overrun = (max(1.0, math.floor(drawn)) if kind == _ROUNDED else drawn) - duration
            swapped = first + random_below(state, stratum + 1)
            overruns[first + stratum] = overruns[swapped]
            overruns[swapped] = overrun
