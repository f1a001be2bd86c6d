"""Which sets of suppliers can serve one activity, by Hall's condition."""

from typing import NamedTuple

import numpy as np

from robust_core.model import Schedule


class Need(NamedTuple):
    """In each row, the `units` of the candidates that supply `receiver` must reach `shortage`."""

    receiver: int
    candidates: np.ndarray
    units: np.ndarray
    shortage: np.ndarray


def need_of(schedule: Schedule, receiver: int, free: np.ndarray) -> Need | None:
    """What `receiver` must take from activities other than the `free` ones, if anything.

    Units released since some moment, by activities that do not supply the receiver, must go to
    others that start since then or lie idle. There is a row for each such moment and resource.
    """
    arrays = schedule.project.arrays
    starts, finishes, demands = schedule.start_array, schedule.finish_array, arrays.demands
    now = starts[receiver]
    idle = arrays.capacities - demands[(starts <= now) & (finishes > now)].sum(axis=0)
    others = np.flatnonzero((starts <= now) & (np.arange(len(starts)) != receiver))
    others = others[np.argsort(-starts[others])]
    candidates = np.flatnonzero((finishes <= now) & ~free & demands.any(axis=1))
    candidates = candidates[np.argsort(-finishes[candidates], kind="stable")]
    taken = np.vstack((np.zeros_like(idle), demands[others].cumsum(axis=0)))
    since = np.searchsorted(-starts[others], -finishes[candidates], "right")
    shortages = demands[candidates].cumsum(axis=0) - taken[since] - idle
    # A row says nothing new unless it asks for more than every row with fewer candidates.
    asked = np.maximum.accumulate(np.vstack((np.zeros_like(idle), shortages)), axis=0)
    lasts, resources = np.nonzero(shortages > asked[:-1])
    if not len(lasts):
        return None
    candidates = candidates[: lasts[-1] + 1]
    units = demands[candidates][:, resources].T * (np.arange(len(candidates)) <= lasts[:, None])
    return Need(receiver, candidates, units, shortages[lasts, resources])
