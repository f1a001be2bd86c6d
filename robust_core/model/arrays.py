"""A project as arrays, for kernels. Nodes and resources go by their place in the project."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from robust_core.model.activity import Activity, Link, Resource

NOT_PINNED = -1


def frozen(values: object, dtype: type = np.int64) -> np.ndarray:
    """A read-only array, safe to cache on an immutable object."""
    array: np.ndarray = np.array(values, dtype)
    array.flags.writeable = False
    return array


def group_starts(groups: np.ndarray, count: int) -> np.ndarray:
    """Where each of `count` groups begins, and the last ends, once items are sorted by group."""
    return np.concatenate(([0], np.cumsum(np.bincount(groups, minlength=count))))


@dataclass(frozen=True, eq=False)
class ProjectArrays:
    """All read-only. Links are sorted by successor."""

    durations: np.ndarray
    weights: np.ndarray
    demands: np.ndarray
    """By activity and resource."""
    capacities: np.ndarray
    earliest: np.ndarray
    pinned: np.ndarray
    """`NOT_PINNED` where the start is free."""
    predecessors: np.ndarray
    successors: np.ndarray
    from_finish: np.ndarray
    to_finish: np.ndarray
    lags: np.ndarray
    order: np.ndarray
    """Every activity after its predecessors."""
    activities: int
    """How many of the nodes are activities. The others are absences."""

    @classmethod
    def build(
        cls,
        activities: Sequence[Activity],
        links: Sequence[Link],
        resources: Sequence[Resource],
        index: Mapping[str, int],
        order: Sequence[int],
        real: int,
    ) -> "ProjectArrays":
        demands = [[a.demands.get(r.id, 0) for r in resources] for a in activities]
        pins = [NOT_PINNED if a.pinned_start is None else a.pinned_start for a in activities]
        return cls(
            durations=frozen([activity.duration for activity in activities]),
            weights=frozen([activity.weight for activity in activities], np.float64),
            demands=frozen(demands).reshape(len(activities), len(resources)),
            capacities=frozen([resource.capacity for resource in resources]),
            earliest=frozen([activity.earliest_start for activity in activities]),
            pinned=frozen(pins),
            predecessors=frozen([index[link.predecessor] for link in links]),
            successors=frozen([index[link.successor] for link in links]),
            from_finish=frozen([link.type.from_finish for link in links], np.bool_),
            to_finish=frozen([link.type.to_finish for link in links], np.bool_),
            lags=frozen([link.lag for link in links]),
            order=frozen(order),
            activities=real,
        )

    @cached_property
    def work(self) -> np.ndarray:
        """The durations, with 0 for an absence."""
        return frozen(self.durations * (np.arange(len(self.durations)) < self.activities))

    def makespan(self, starts: np.ndarray) -> int:
        """When the last activity ends, given the starts of all nodes."""
        return int((starts + self.durations)[: self.activities].max(initial=0))

    @cached_property
    def offsets(self) -> np.ndarray:
        """For each link, the least time from its predecessor's start to its successor's."""
        return frozen(
            self.lags
            + self.from_finish * self.durations[self.predecessors]
            - self.to_finish * self.durations[self.successors]
        )

    @cached_property
    def strict(self) -> np.ndarray:
        """Which links are finish-to-start without a lead: only these make a hand-off free."""
        return frozen(self.from_finish & ~self.to_finish & (self.lags >= 0), np.bool_)

    @cached_property
    def rank(self) -> np.ndarray:
        """Each activity's place in `order`."""
        return frozen(np.argsort(self.order))

    @cached_property
    def earliest_starts(self) -> np.ndarray:
        """The earliest starts that links, earliest starts and pins allow, resources aside."""
        starts = np.maximum(self.earliest, self.pinned).tolist()
        for before, after, offset in self._links_in_order():
            starts[after] = max(starts[after], starts[before] + offset)
        return frozen(starts)

    def latest_starts(self, due: int) -> np.ndarray:
        """The latest starts that keep the links, the pins and `due`, resources aside."""
        latest = np.where(self.pinned == NOT_PINNED, due - self.durations, self.pinned).tolist()
        for before, after, offset in reversed(self._links_in_order()):
            latest[before] = min(latest[before], latest[after] - offset)
        return frozen(latest)

    @cached_property
    def pin_deadlines(self) -> np.ndarray:
        """The latest starts that the pins alone allow; one huge time where no pin follows."""
        return frozen(np.minimum(self.latest_starts(2**61), 2**60))

    def _links_in_order(self) -> list[list[int]]:
        links = np.column_stack((self.predecessors, self.successors, self.offsets))
        rows: list[list[int]] = links[np.argsort(self.rank[self.successors])].tolist()
        return rows

    @property
    def critical_path(self) -> int:
        """The shortest makespan with unlimited resources."""
        return self.makespan(self.earliest_starts)
