"""The ways in which planned starts can break a project's rules."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from robust_core.errors import listing
from robust_core.model.activity import Link
from robust_core.model.arrays import NOT_PINNED
from robust_core.model.project import Project


@dataclass(frozen=True)
class Overload:
    """From `start` until `finish` the activities need `excess` units more than there are."""

    resource: str
    start: int
    finish: int
    excess: int
    activities: tuple[str, ...]

    def __str__(self) -> str:
        last = self.finish - 1
        when = f"period {last}" if last == self.start else f"periods {self.start} to {last}"
        return (
            f"{self.resource} is overloaded by {self.excess} in {when} ({listing(self.activities)})"
        )


@dataclass(frozen=True)
class BrokenLink:
    """The link's successor starts at `start`, `excess` periods sooner than the link allows."""

    link: Link
    start: int
    excess: int

    @property
    def activities(self) -> tuple[str, ...]:
        return self.link.predecessor, self.link.successor

    def __str__(self) -> str:
        return (
            f"{self.link.successor} starts in period {self.start}, "
            f"{self.excess} too early for the link {self.link}"
        )


@dataclass(frozen=True)
class MisplacedStart:
    """The activity starts away from its pinned start, or before its earliest start."""

    activity: str
    start: int
    required: int
    pinned: bool

    @property
    def activities(self) -> tuple[str, ...]:
        return (self.activity,)

    def __str__(self) -> str:
        rule = "is pinned to" if self.pinned else "may not start before"
        return f"{self.activity} starts in period {self.start} but {rule} period {self.required}"


Violation = Overload | BrokenLink | MisplacedStart


def load_profile(project: Project, starts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The times at which an activity starts or ends, and each resource's load from each on.

    `starts` are those of the nodes, so units that are away count as load.
    """
    arrays = project.arrays
    times, slots = np.unique(np.append(starts, starts + arrays.durations), return_inverse=True)
    changes = np.zeros((len(times), len(project.resources)), np.int64)
    np.add.at(changes, slots, np.concatenate((arrays.demands, -arrays.demands)))
    return times, changes.cumsum(axis=0)


def find_violations(project: Project, starts: np.ndarray) -> Iterator[Violation]:
    """Misplaced starts, then broken links, then overloads in order of time."""
    arrays = project.arrays
    pinned = arrays.pinned != NOT_PINNED
    required = np.where(pinned, arrays.pinned, arrays.earliest)
    for place in np.flatnonzero(np.where(pinned, starts != required, starts < required)).tolist():
        id = project.activities[place].id
        yield MisplacedStart(id, int(starts[place]), int(required[place]), bool(pinned[place]))
    excess = starts[arrays.predecessors] + arrays.offsets - starts[arrays.successors]
    for link in np.flatnonzero(excess > 0).tolist():
        start = int(starts[arrays.successors[link]])
        yield BrokenLink(project.open_links[link], start, int(excess[link]))
    times, load = load_profile(project, starts)
    finishes = starts + arrays.durations
    for slot, resource in np.argwhere(load > arrays.capacities):
        running = (starts <= times[slot]) & (times[slot] < finishes)
        users = np.flatnonzero((running & (arrays.demands[:, resource] > 0))[: arrays.activities])
        yield Overload(
            project.resources[resource].id,
            int(times[slot]),
            int(times[slot + 1]),
            int(load[slot, resource] - arrays.capacities[resource]),
            tuple(project.activities[user].id for user in users.tolist()),
        )
