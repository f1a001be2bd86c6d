"""Mend an allocation after its starts or demands changed, keeping every flow that still fits."""

from collections.abc import Iterable

import numpy as np

from robust_core.kernels.compiling import kernel
from robust_core.model import POOL, Allocation, Schedule
from robust_core.model.arrays import group_starts

_PROMISED, _FREE, _SPARE, _TAKEN, _LOCKED, _FORBIDDEN = range(6)
"""Where a receiver looks for units, best first. Free ones come from an activity it follows."""


def mend_flows(schedule: Schedule, table: np.ndarray) -> Allocation:
    """An allocation of a feasible schedule that is close to the rows of `table`.

    It undoes a locked hand-off or uses a forbidden one only when it finds no other units.
    """
    project = schedule.project
    arrays, size = project.arrays, len(project.nodes)
    rows = table[table[:, 1] != POOL]
    locked, forbidden = (_pair_keys(schedule, p) for p in (project.locked, project.forbidden))
    is_locked = np.isin(rows[:, 0] * size + rows[:, 1], locked)
    order = np.lexsort((~is_locked, rows[:, 0] % (size + 1), rows[:, 2]))
    promises = np.column_stack((rows, is_locked))[order]
    groups = promises[:, 2] * (size + 1) + promises[:, 0] % (size + 1)
    mended = _sweep(
        schedule.start_array,
        np.append(schedule.finish_array, 0),
        np.vstack((arrays.demands, arrays.capacities)),
        promises,
        group_starts(groups, len(project.resources) * (size + 1)),
        arrays.predecessors[arrays.strict],
        group_starts(arrays.successors[arrays.strict], size),
        np.append(forbidden, size * size + size),
        np.argsort(schedule.start_array, kind="stable"),
        np.append(size, np.argsort(schedule.finish_array, kind="stable")),
    )
    return Allocation.from_table(schedule, mended)


def _pair_keys(schedule: Schedule, pairs: Iterable[tuple[str, str]]) -> np.ndarray:
    """One number for each pair of ids, sorted."""
    index = schedule.project.node_index
    return np.array(sorted(index[a] * len(index) + index[b] for a, b in pairs), np.int64)


@kernel
def _sweep(
    starts: np.ndarray,
    finishes: np.ndarray,
    amounts: np.ndarray,
    promises: np.ndarray,
    first_promise: np.ndarray,
    predecessors: np.ndarray,
    first_link: np.ndarray,
    forbidden: np.ndarray,
    by_start: np.ndarray,
    by_finish: np.ndarray,
) -> np.ndarray:
    """Serve the receivers in order of time from a shelf of idle parcels. The pool is the last.

    A parcel is a supplier's units, promised to one receiver or to none. The shelf never holds
    more parcels than there are idle units, so the work grows with the number of flows.
    """
    size, resources = len(starts), amounts.shape[1]
    room = len(promises) + size + 1
    owner, promised = np.empty(room, np.int64), np.empty(room, np.int64)
    units, locked = np.empty(room, np.int64), np.empty(room, np.int64)
    follows, served = np.full(size + 1, -1), np.full(size, -1)
    flows = np.empty((len(promises) + 2 * (size + 1) * resources, 4), np.int64)
    count = 0
    for resource in range(resources):
        shelf = released = 0
        for receiver in by_start:
            needed = amounts[receiver, resource]
            if needed == 0:
                continue
            while released <= size and finishes[by_finish[released]] <= starts[receiver]:
                supplier = by_finish[released]
                released += 1
                left, group = amounts[supplier, resource], resource * (size + 1) + supplier
                for row in range(first_promise[group], first_promise[group + 1] + 1):
                    is_rest = row == first_promise[group + 1]
                    share = left if is_rest else min(left, promises[row, 3])
                    if share > 0:
                        owner[shelf], units[shelf] = supplier, share
                        promised[shelf] = -1 if is_rest else promises[row, 1]
                        locked[shelf] = 0 if is_rest else promises[row, 4]
                        left -= share
                        shelf += 1
            for link in range(first_link[receiver], first_link[receiver + 1]):
                follows[predecessors[link]] = receiver
            while needed > 0:
                best, best_rank, best_wait = 0, _FORBIDDEN + 1, 0
                for parcel in range(shelf):
                    supplier, heir = owner[parcel], promised[parcel]
                    wait = 0
                    if heir == receiver:
                        rank, wait = _PROMISED, locked[parcel]
                    elif heir < 0 or served[heir] == resource or amounts[heir, resource] == 0:
                        rank = _FREE if follows[supplier] == receiver else _SPARE
                        wait = -finishes[supplier]
                    else:
                        # The heir that starts last has the most other suppliers to turn to.
                        rank, wait = _LOCKED if locked[parcel] else _TAKEN, starts[heir]
                    key = supplier * size + receiver
                    if len(forbidden) > 1 and forbidden[np.searchsorted(forbidden, key)] == key:
                        rank = _FORBIDDEN
                    if rank < best_rank or (rank == best_rank and wait > best_wait):
                        best, best_rank, best_wait = parcel, rank, wait
                supplier, taken = owner[best], min(needed, units[best])
                flows[count, 0], flows[count, 1] = POOL if supplier == size else supplier, receiver
                flows[count, 2], flows[count, 3] = resource, taken
                count += 1
                follows[supplier] = receiver
                needed -= taken
                units[best] -= taken
                if units[best] == 0:
                    shelf -= 1
                    owner[best], promised[best] = owner[shelf], promised[shelf]
                    units[best], locked[best] = units[shelf], locked[shelf]
            served[receiver] = resource
    return flows[:count]
