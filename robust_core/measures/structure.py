"""A resource flow network as a graph, and the measures that count its arcs and orders."""

from functools import cached_property

import numpy as np

from robust_core.model import POOL, Allocation, Schedule
from robust_core.simulation.network import NO_ARCS, Network, build_network


class FlowNetwork:
    """Who supplies whom, without the amounts: all that a measure needs, and quick to build."""

    def __init__(self, schedule: Schedule, pairs: np.ndarray) -> None:
        """`pairs` are suppliers and receivers, by place or `POOL`; they may repeat."""
        self.schedule = schedule
        self.pairs = _distinct(pairs, len(schedule.start_array))
        self.hand_offs = self.pairs[(self.pairs != POOL).all(axis=1)]

    @classmethod
    def of(cls, allocation: Allocation) -> "FlowNetwork":
        return cls(allocation.schedule, allocation.table[:, :2])

    @cached_property
    def network(self) -> Network:
        return build_network(self.schedule, self.hand_offs)


def ancestors(schedule: Schedule, hand_offs: np.ndarray = NO_ARCS) -> list[int]:
    """For each activity, as bits by place, those that must end before it starts.

    They do so through a chain of `hand_offs` and finish-to-start links without a lead.
    """
    arrays = schedule.project.arrays
    links = np.column_stack((arrays.predecessors, arrays.successors))[arrays.strict]
    arcs = np.concatenate((links, hand_offs))
    in_order = np.lexsort((arrays.rank[arcs[:, 1]], schedule.start_array[arcs[:, 1]]))
    found = [0] * len(schedule.start_array)
    for before, after in arcs[in_order].tolist():
        found[after] |= found[before] | 1 << before
    return found


def packed_ancestors(schedule: Schedule, hand_offs: np.ndarray) -> np.ndarray:
    """`ancestors` as a row of bytes for each activity, lowest bits first."""
    size = len(schedule.start_array)
    width = size // 8 + 1
    packed = b"".join(bits.to_bytes(width, "little") for bits in ancestors(schedule, hand_offs))
    return np.frombuffer(packed, np.uint8).reshape(size, width)


def ordered(schedule: Schedule, hand_offs: np.ndarray = NO_ARCS) -> np.ndarray:
    """`ancestors` as a matrix, by the earlier and the later activity."""
    rows = packed_ancestors(schedule, hand_offs)
    bits = np.unpackbits(rows, axis=1, count=len(rows), bitorder="little")
    return bits.T.astype(np.bool_, order="C")


def flexibility(flow: FlowNetwork) -> int:
    """The pairs of activities of which neither must wait for the other (Deblaere et al., §3.1)."""
    size = len(flow.schedule.start_array)
    related = sum(bits.bit_count() for bits in ancestors(flow.schedule, flow.hand_offs))
    return size * (size - 1) // 2 - related


def extra_arcs(flow: FlowNetwork, given: np.ndarray = NO_ARCS) -> int:
    """The hand-offs whose order follows neither from the links nor from the `given` hand-offs."""
    before = ancestors(flow.schedule, given)
    return sum(not before[after] >> first & 1 for first, after in flow.hand_offs.tolist())


def direct_arcs(flow: FlowNetwork) -> int:
    """The size of Klimek's E ∪ E_R: links and flows, with those of the start and finish nodes."""
    arrays = flow.schedule.project.arrays
    everyone = np.arange(len(arrays.durations))
    firsts = np.setdiff1d(everyone, arrays.successors)
    lasts = np.setdiff1d(everyone, arrays.predecessors)
    arcs = (
        np.column_stack((arrays.predecessors, arrays.successors)),
        np.column_stack((np.full_like(firsts, POOL), firsts)),
        np.column_stack((lasts, np.full_like(lasts, POOL))),
        flow.pairs,
    )
    return len(_distinct(np.concatenate(arcs), len(everyone)))


def arc_flexibility(flow: FlowNetwork) -> float:
    """One minus the direct arcs for each pair of activities (Klimek, Eq. 6)."""
    size = len(flow.schedule.start_array)
    return 1 - direct_arcs(flow) / max(1, size * (size - 1) // 2)


def _distinct(pairs: np.ndarray, size: int) -> np.ndarray:
    codes = np.unique((pairs[:, 0] - POOL) * (size + 1) + pairs[:, 1] - POOL)
    return np.column_stack(np.divmod(codes, size + 1)) + POOL
