"""An allocation: who hands how many units of which resource to whom."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from robust_core.errors import InputError
from robust_core.model.arrays import frozen
from robust_core.model.checks import store, whole
from robust_core.model.schedule import Schedule

POOL = -1
"""The pool's number among activities' places. As an index it picks an extra, last entry."""

_REMEDY = "Allocate again"


class Flow(NamedTuple):
    """Units passed from one activity to another. None is the pool, at the start or the finish."""

    supplier: str | None
    receiver: str | None
    resource: str
    units: int


@dataclass(frozen=True)
class Allocation:
    """A resource flow network for a feasible schedule. Flows are kept merged and sorted."""

    schedule: Schedule
    flows: Sequence[Flow]

    def __post_init__(self) -> None:
        self._adopt(self._numbered(self.flows))

    @classmethod
    def from_table(
        cls, schedule: Schedule, table: np.ndarray | Sequence[Sequence[int]]
    ) -> "Allocation":
        """From rows like those of `table`. Units not handed on return to the pool by themselves."""
        rows = np.array(table, np.int64).reshape(-1, 4)
        rows = rows[(rows[:, 1] != POOL) & (rows[:, 3] != 0)]
        left = _needs(schedule)
        np.subtract.at(left, (rows[:, 0], rows[:, 2]), rows[:, 3])
        holders, resources = np.nonzero(left > 0)
        suppliers = np.where(holders == len(left) - 1, POOL, holders)
        returns = (suppliers, np.full_like(holders, POOL), resources, left[holders, resources])
        allocation = object.__new__(cls)
        store(allocation, schedule=schedule)
        allocation._adopt(np.concatenate((rows, np.column_stack(returns))))
        return allocation

    @cached_property
    def table(self) -> np.ndarray:
        """The flows as rows of supplier, receiver, resource and units, by place or `POOL`."""
        return frozen(self._numbered(self.flows))

    @cached_property
    def arcs(self) -> np.ndarray:
        """The distinct (supplier, receiver) pairs of nodes, by place."""
        size = max(1, len(self.schedule.start_array))
        real = self.table[(self.table[:, :2] != POOL).all(axis=1)]
        return frozen(np.column_stack(np.divmod(np.unique(real[:, 0] * size + real[:, 1]), size)))

    def with_schedule(self, schedule: Schedule) -> "Allocation":
        """The same flows for other starts of the same activities, if these leave time for them."""
        project = schedule.project
        before = self.schedule.project
        if (
            project.node_index != before.node_index
            or project.resource_index != before.resource_index
        ):
            return Allocation(schedule, self.flows)
        _check(schedule, self.table)
        moved = object.__new__(Allocation)
        store(moved, schedule=schedule, table=self.table, arcs=self.arcs)
        return moved

    def _numbered(self, flows: Sequence[Flow]) -> np.ndarray:
        project = self.schedule.project
        places: dict[str | None, int] = {None: POOL}
        places.update(project.node_index.items())
        rows = []
        for supplier, receiver, resource, units in flows:
            place = f"flow from {supplier or 'the pool'} to {receiver or 'the pool'}"
            try:
                ends = places[supplier], places[receiver], project.resource_index[resource]
            except KeyError as error:
                raise InputError(place, f"the project has no {error}", _REMEDY) from None
            rows.append((*ends, whole(units, "number of units", place, 1)))
        return np.array(rows, np.int64).reshape(-1, 4)

    def _adopt(self, rows: np.ndarray) -> None:
        rows = rows[np.lexsort((rows[:, 1], rows[:, 0], rows[:, 2]))]
        if len(rows):
            firsts = np.flatnonzero(np.append(True, (rows[1:, :3] != rows[:-1, :3]).any(axis=1)))
            rows = np.column_stack((rows[firsts, :3], np.add.reduceat(rows[:, 3], firsts)))
        _check(self.schedule, rows)
        vars(self).pop("flows", None)
        store(self, table=frozen(rows))

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Sequence[Flow]:
            # Naming the flows is most of the cost of an allocation, and a drag never asks.
            if name != "flows":
                raise AttributeError(name)
            project = self.schedule.project
            ids = [*project.node_index, None]
            flows = tuple(
                Flow(ids[supplier], ids[receiver], project.resources[resource].id, units)
                for supplier, receiver, resource, units in self.table.tolist()
            )
            store(self, flows=flows)
            return flows


def _needs(schedule: Schedule) -> np.ndarray:
    """Units by activity and resource, with the pool's last."""
    arrays = schedule.project.arrays
    return np.vstack((arrays.demands, arrays.capacities))


def _check(schedule: Schedule, table: np.ndarray) -> None:
    schedule.require_feasible()
    project = schedule.project
    suppliers, receivers, resources, units = table.T

    def name(place: int) -> str:
        is_pool = place in (POOL, len(project.nodes))
        return "the pool" if is_pool else f"activity {project.nodes[place].id}"

    if (units <= 0).any():
        raise InputError("flows", "a flow has no units", _REMEDY)
    needs = _needs(schedule)
    for ends, verb in ((suppliers, "hands on"), (receivers, "receives")):
        total = np.zeros_like(needs)
        np.add.at(total, (ends, resources), units)
        for place, resource in np.argwhere(total != needs)[:1]:
            cause = (
                f"it {verb} {total[place, resource]} of {project.resources[resource].id}, "
                f"not {needs[place, resource]}"
            )
            raise InputError(name(place), cause, _REMEDY)
    released = np.append(schedule.finish_array, 0)[suppliers]
    needed = np.append(schedule.start_array, released.max(initial=0))[receivers]
    for row in np.flatnonzero(released > needed)[:1]:
        cause = (
            f"it starts at {needed[row]}, but {name(suppliers[row])} "
            f"holds its {project.resources[resources[row]].id} until {released[row]}"
        )
        raise InputError(name(receivers[row]), cause, _REMEDY)
