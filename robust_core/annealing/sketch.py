"""A small plan put together from arrays, for a chain to anneal.

Making and checking an object for each activity and link would take longer than the annealing.
"""

from collections.abc import Sequence

import numpy as np

from robust_core.model import Activity, Project, Resource, Schedule
from robust_core.model.arrays import NOT_PINNED, ProjectArrays, frozen
from robust_core.model.checks import store
from robust_core.model.work_left import WorkLeft

_ACTIVITY, _RESOURCE = Activity("of a part", 0), Resource("of a part", 0)
_START, _DURATION, _EARLIEST, _PINNED, _RANK = range(5)

Numbers = np.ndarray | int


class Sketch:
    """Nodes are numbered as they are added, and no link may lead to a lower rank."""

    def __init__(self) -> None:
        self.size = 0
        self._nodes: list[np.ndarray] = []
        self._links: list[np.ndarray] = []
        self._weights: list[np.ndarray] = []
        self._overruns: list[np.ndarray] = []

    def add(
        self,
        starts: Numbers,
        durations: Numbers,
        overruns: np.ndarray,
        *,
        ranks: Numbers,
        weights: np.ndarray | float = 0.0,
        earliest: Numbers = 0,
        pinned: np.ndarray | bool = True,
    ) -> np.ndarray:
        """A node for each row of `overruns`; gives their places."""
        places = self.size + np.arange(len(overruns))
        pins = np.where(pinned, starts, NOT_PINNED)
        columns = np.broadcast_arrays(starts, durations, earliest, pins, ranks, places)
        self._nodes.append(np.column_stack(columns))
        self._weights.append(np.broadcast_to(weights, len(places)))
        self._overruns.append(overruns)
        self.size += len(places)
        return places

    def link(
        self,
        befores: np.ndarray,
        afters: np.ndarray,
        from_finish: Numbers = 1,
        to_finish: Numbers = 0,
        lags: Numbers = 0,
    ) -> None:
        columns = np.broadcast_arrays(befores, afters, from_finish, to_finish, lags)
        self._links.append(np.column_stack(columns))

    def weights(self) -> np.ndarray:
        """The finish, which is the last, weighs nothing."""
        return np.concatenate((*self._weights, [0.0]))

    def overruns(self) -> np.ndarray:
        return np.vstack((*self._overruns, np.zeros_like(self._overruns[0][0])))

    def schedule(
        self,
        activities: int,
        demands: np.ndarray,
        capacities: np.ndarray,
        locked: Sequence[tuple[str, str]],
        forbidden: Sequence[tuple[str, str]],
    ) -> Schedule:
        """Its project is only fit for kernels. Ids are places, and `activities` come first."""
        nodes, links = np.concatenate(self._nodes), np.concatenate(self._links)
        links = links[np.argsort(links[:, 1], kind="stable")]
        arrays = ProjectArrays(
            durations=frozen(nodes[:, _DURATION]),
            weights=frozen(self.weights()[:-1], np.float64),
            demands=frozen(demands),
            capacities=frozen(capacities),
            earliest=frozen(nodes[:, _EARLIEST]),
            pinned=frozen(nodes[:, _PINNED]),
            predecessors=frozen(links[:, 0]),
            successors=frozen(links[:, 1]),
            from_finish=frozen(links[:, 2], np.bool_),
            to_finish=frozen(links[:, 3], np.bool_),
            lags=frozen(links[:, 4]),
            order=frozen(np.argsort(nodes[:, _RANK], kind="stable")),
            activities=activities,
        )
        project, blanks = Project((), finish_weight=0), (_ACTIVITY,) * self.size
        store(
            project,
            activities=blanks,
            resources=(_RESOURCE,) * len(capacities),
            locked=locked,
            forbidden=forbidden,
            index={str(place): place for place in range(self.size)},
            _work_left=WorkLeft(blanks, ()),
            arrays=arrays,
        )
        due = int((nodes[:, _START] + nodes[:, _DURATION]).max())
        return Schedule(project, nodes[:, _START].tolist(), due)
