"""Priority rules on the serial scheme (Fallah 2015, §3)."""

import heapq

import numpy as np

from robust_core.baseline.pins import check_pins, pins_error
from robust_core.baseline.serial import build_scheme, serial_starts
from robust_core.kernels.compiling import kernel
from robust_core.methods import Options, ScheduleResult
from robust_core.model import Project, Schedule
from robust_core.model.arrays import group_starts

_WORDS = 16
"""Words of successors that one sweep of `_sum_over_successors` carries, which bounds its memory."""


def ciw(project: Project, options: Options) -> ScheduleResult:
    """An activity's weight and that of all its successors (Eq. 2)."""
    return _by_priority(project, cumulative(project, project.arrays.weights))


def trm(project: Project, options: Options) -> ScheduleResult:
    """Weight times duration times the sum of the demands (Eq. 3)."""
    arrays = project.arrays
    return _by_priority(project, arrays.weights * arrays.durations * arrays.demands.sum(axis=1))


def crm(project: Project, options: Options) -> ScheduleResult:
    """Weight times duration times the largest share of any resource (Eq. 4)."""
    return _by_priority(project, _critical_resource(project))


def ccrm(project: Project, options: Options) -> ScheduleResult:
    """Eq. 4 summed over an activity and all its successors (Eq. 5)."""
    return _by_priority(project, cumulative(project, _critical_resource(project)))


def _critical_resource(project: Project) -> np.ndarray:
    arrays = project.arrays
    shares = (arrays.demands / np.maximum(arrays.capacities, 1)).max(axis=1, initial=0)
    return arrays.weights * arrays.durations * shares


def _by_priority(project: Project, priorities: np.ndarray) -> ScheduleResult:
    check_pins(project)
    scheme = build_scheme(project)
    starts, detail = serial_starts(scheme, _priority_list(project, priorities)), ""
    if starts is None:
        order = np.lexsort((-priorities, project.arrays.pin_deadlines))
        starts = serial_starts(scheme, _priority_list(project, -np.argsort(order)))
        detail = "the predecessors of pinned activities went first"
    if starts is None:
        raise pins_error(project, proven=False)
    return ScheduleResult(Schedule(project, starts.tolist()), detail=detail)


def _priority_list(project: Project, priorities: np.ndarray) -> np.ndarray:
    """Of the activities whose predecessors are listed, always the highest; ties go by place."""
    arrays = project.arrays
    # Numbered by priority, the heap holds plain numbers.
    ranked = np.argsort(-priorities.round(9), kind="stable")
    ranks = np.argsort(ranked)
    before, after = ranks[arrays.predecessors], ranks[arrays.successors]
    counts = np.bincount(after, minlength=len(ranks))
    waiting, eligible = counts.tolist(), np.flatnonzero(counts == 0).tolist()
    first = group_starts(before, len(ranks)).tolist()
    successors = after[np.argsort(before)].tolist()
    order = []
    while eligible:
        activity = heapq.heappop(eligible)
        order.append(activity)
        for successor in successors[first[activity] : first[activity + 1]]:
            waiting[successor] -= 1
            if not waiting[successor]:
                heapq.heappush(eligible, successor)
    return ranked[np.array(order, np.int64)]


def cumulative(project: Project, values: np.ndarray) -> np.ndarray:
    """Each activity's value plus those of all its transitive successors, each counted once."""
    arrays = project.arrays
    before, after = arrays.rank[arrays.predecessors], arrays.rank[arrays.successors]
    backwards = np.argsort(-before, kind="stable")
    totals = _sum_over_successors(before[backwards], after[backwards], values[arrays.order])
    return totals[arrays.rank]


@kernel
def _sum_over_successors(before: np.ndarray, after: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Nodes are in topological order and links by falling predecessor. Sets are bits, in slices."""
    size = len(values)
    totals = np.zeros(size)
    reach = np.empty((size, _WORDS), np.uint64)
    reaches = np.empty(size, np.bool_)
    byte_sums = np.zeros((8 * _WORDS, 256))
    word_sums = np.zeros(_WORDS)
    for low in range(0, size, 64 * _WORDS):
        high = min(size, low + 64 * _WORDS)
        reach[low:high] = 0
        reaches[:low], reaches[low:high] = False, True
        word_sums[:] = 0
        for byte in range(8 * _WORDS):
            for bit in range(8):
                node = low + 8 * byte + bit
                value = values[node] if node < high else 0.0
                word_sums[byte // 8] += value
                for lower in range(1 << bit):
                    byte_sums[byte, lower + (1 << bit)] = byte_sums[byte, lower] + value
        for node in range(low, high):
            reach[node, (node - low) // 64] = np.uint64(1) << np.uint64((node - low) % 64)
        for link in range(len(before)):
            if after[link] < high and reaches[after[link]]:
                for word in range(_WORDS):
                    known = reach[before[link], word] if reaches[before[link]] else np.uint64(0)
                    reach[before[link], word] = known | reach[after[link], word]
                reaches[before[link]] = True
        for node in range(high):
            for word in range(_WORDS * reaches[node]):
                bits = reach[node, word]
                if bits == ~np.uint64(0):
                    totals[node] += word_sums[word]
                elif bits:
                    for byte in range(8):
                        part = (bits >> np.uint64(8 * byte)) & np.uint64(255)
                        totals[node] += byte_sums[8 * word + byte, part]
    return totals
