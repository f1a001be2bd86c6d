"""The range of every flow, narrowed by flow and schedule consistency (Leus and Herroelen, §5)."""

from typing import NamedTuple

import numpy as np

from robust_core.allocation.flow_limits import flow_limits, idle_units
from robust_core.kernels.compiling import inline_kernel, kernel
from robust_core.model import POOL, Schedule
from robust_core.model.arrays import group_starts

LOWER, UPPER = 0, 1
TOP, NODE = 0, 1


class Domains(NamedTuple):
    """Flows go by resource, supplier and receiver, with the pool last. Each sum has a total."""

    ranges: np.ndarray
    """By `LOWER` or `UPPER`, then as the flows go."""
    cells: np.ndarray
    """`ranges` as one row, followed by cells that the search keeps here to have them undone."""
    flows: int
    first_member: np.ndarray
    members: np.ndarray
    """The flows of each sum."""
    totals: np.ndarray
    first_sum: np.ndarray
    sums: np.ndarray
    """The sums of each flow."""
    unsettled: np.ndarray
    """The sums with a flow whose range has changed."""
    trail: np.ndarray
    """Rows of a cell and its value before the node that changed it."""
    stamps: np.ndarray
    """For each cell, the node that last put it on the trail."""
    counters: np.ndarray
    """The `TOP` of the trail, and the number of the current `NODE`."""


def open_domains(schedule: Schedule, extra_cells: int = 0) -> Domains:
    """Each flow's widest range, with the sums of Eq. 2.1, 2.2 and 2.4, all yet to be settled."""
    arrays = schedule.project.arrays
    amounts = np.vstack((arrays.demands, arrays.capacities)).T
    upper = np.minimum(amounts[:, :, None], amounts[:, None, :])
    upper[:, :POOL, :POOL] = flow_limits(schedule)
    numbers = np.arange(upper.size, dtype=np.int32).reshape(upper.shape)
    released = np.append(schedule.finish_array, 0)
    needed = np.append(schedule.start_array, schedule.finish_array.max(initial=0) + 1)

    groups, totals = [np.zeros(0, np.int32)], [0]
    for resource, (flows, is_open) in enumerate(zip(numbers, upper > 0, strict=True)):
        for node in np.flatnonzero(amounts[resource]).tolist():
            groups += [flows[node, is_open[node]], flows[is_open[:, node], node]]
            totals += [amounts[resource, node]] * 2
        times = np.unique(schedule.start_array[arrays.demands[:, resource] > 0])
        for time, idle in zip(times, idle_units(schedule, times)[:, resource], strict=True):
            groups.append(flows[is_open & (released[:, None] <= time) & (time < needed)])
            totals.append(idle)
    sizes = [len(group) for group in groups]
    members = np.concatenate(groups)
    owners = np.repeat(np.arange(len(groups), dtype=np.int32), sizes)

    cells = np.concatenate((np.zeros(upper.size, np.int64), upper.ravel(), [0] * extra_cells))
    cells = cells.astype(np.int64)
    return Domains(
        ranges=cells[: 2 * upper.size].reshape(2, *upper.shape),
        cells=cells,
        flows=upper.size,
        first_member=np.append(0, np.cumsum(sizes)),
        members=members,
        totals=np.array(totals, np.int64),
        first_sum=group_starts(members, upper.size),
        sums=owners[np.argsort(members, kind="stable")],
        unsettled=np.ones(len(groups), np.bool_),
        trail=np.zeros((2 * len(cells), 2), np.int64),
        stamps=np.zeros(len(cells), np.int64),
        counters=np.zeros(2, np.int64),
    )


@inline_kernel
def assign(domains: Domains, cell: int, value: int) -> None:
    """Change a cell so that `undo` can restore it. Node 0, the root, is never undone."""
    if domains.stamps[cell] != domains.counters[NODE]:
        domains.stamps[cell] = domains.counters[NODE]
        domains.trail[domains.counters[TOP], 0] = cell
        domains.trail[domains.counters[TOP], 1] = domains.cells[cell]
        domains.counters[TOP] += 1
    domains.cells[cell] = value


@kernel
def narrow(domains: Domains, side: int, flow: int, value: int) -> None:
    assign(domains, side * domains.flows + flow, value)
    for place in range(domains.first_sum[flow], domains.first_sum[flow + 1]):
        domains.unsettled[domains.sums[place]] = True


@kernel
def undo(domains: Domains, top: int) -> None:
    """Go back to the settled state in which the trail was that high."""
    for entry in range(domains.counters[TOP] - 1, top - 1, -1):
        domains.cells[domains.trail[entry, 0]] = domains.trail[entry, 1]
    domains.counters[TOP] = top
    domains.unsettled[:] = False


@kernel
def settle(domains: Domains, sweeps: int) -> bool:
    """Apply Eq. 5.1–5.6 until nothing changes, or for `sweeps`. False if a sum cannot hold."""
    lower, upper = domains.cells[: domains.flows], domains.cells[domains.flows :]
    members, first = domains.members, domains.first_member
    for _ in range(sweeps):
        changed = False
        for group in range(len(domains.totals)):
            if not domains.unsettled[group]:
                continue
            above = below = domains.totals[group]
            widest = 0
            for place in range(first[group], first[group + 1]):
                flow = members[place]
                above -= lower[flow]
                below -= upper[flow]
                widest = max(widest, upper[flow] - lower[flow])
            if above < 0 or below > 0:
                return False
            if widest > min(above, -below):
                changed = True
                for place in range(first[group], first[group + 1]):
                    flow = members[place]
                    least, most = lower[flow], upper[flow]
                    if most + below > least:
                        narrow(domains, LOWER, flow, most + below)
                    if least + above < most:
                        narrow(domains, UPPER, flow, least + above)
            # One pass settles a sum (Theorem 5).
            domains.unsettled[group] = False
        if not changed:
            break
    return True
