"""The hand-offs that every allocation of a schedule has (Deblaere et al. 2006, Eq. 9)."""

import numpy as np

from robust_core.allocation.artigues import artigues
from robust_core.allocation.feasibility import possible_arcs, route
from robust_core.methods import Options
from robust_core.model import POOL, Schedule


def unavoidable_arcs(schedule: Schedule) -> np.ndarray:
    """The (supplier, receiver) pairs, by place or `POOL`, that must carry some resource.

    A receiver needs a supplier when the units that it leaves spare, with those that others could
    have taken from the supplier in between, are fewer than the supplier releases. Every allocation
    has all such arcs, so the flows of any one are the only candidates.
    """
    arrays = schedule.project.arrays
    flows = artigues(schedule, Options()).allocation.table
    suppliers, receivers, resources, _ = flows.T
    amounts = np.vstack((arrays.demands, arrays.capacities))
    released = np.append(schedule.finish_array, 0)[suppliers]
    needed = np.append(schedule.start_array, schedule.finish_array.max(initial=0))[receivers]

    def demand_before(times: np.ndarray, limits: np.ndarray) -> np.ndarray:
        order = np.argsort(times)
        totals = np.vstack((np.zeros_like(arrays.capacities), arrays.demands[order].cumsum(axis=0)))
        return totals[np.searchsorted(times[order], limits), resources]

    from_others = (
        arrays.capacities[resources]
        + demand_before(schedule.finish_array, needed + 1)
        - demand_before(schedule.start_array, released)
        - amounts[suppliers, resources]
    )
    return np.unique(flows[from_others < amounts[receivers, resources], :2], axis=0)


def unavoidable_hand_offs(schedule: Schedule) -> np.ndarray:
    """The unavoidable arcs between real activities."""
    arcs = unavoidable_arcs(schedule)
    return arcs[(arcs != POOL).all(axis=1)]


def unavoidable_by_maximum_flow(
    schedule: Schedule, allowed: np.ndarray | None = None
) -> np.ndarray:
    """The hand-offs without which no allocation exists over the `allowed` arcs.

    With every possible arc allowed this agrees with Eq. 9, which is Hall's condition for that
    case. It is slower, and also exact once some arcs are ruled out.
    """
    allowed = possible_arcs(schedule) if allowed is None else allowed.copy()
    allocation = route(schedule, allowed)
    if allocation is None:
        raise ValueError("the allowed arcs admit no allocation")
    unavoidable = np.zeros(len(allocation.arcs), np.bool_)
    for place, (supplier, receiver) in enumerate(allocation.arcs):
        allowed[supplier, receiver] = False
        unavoidable[place] = route(schedule, allowed, allocation) is None
        allowed[supplier, receiver] = True
    return allocation.arcs[unavoidable]
