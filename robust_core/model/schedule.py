"""A schedule: a promised start for every activity, and a due date."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

import numpy as np

from robust_core.errors import InputError
from robust_core.model.arrays import NOT_PINNED, frozen
from robust_core.model.checks import store, whole
from robust_core.model.project import Project
from robust_core.model.violations import Violation, find_violations
from robust_core.model.work_left import FOREVER


@dataclass(frozen=True)
class Schedule:
    """Planned starts, in the order of the project's activities.

    It may break links or overload resources, as plans from other tools often do, so that it can
    be shown and repaired. Only a feasible schedule can be allocated. It may also be late.
    """

    project: Project
    starts: Sequence[int]
    """Started work keeps its actual start. A time still to come says when its rest goes on."""
    due_date: int | None = None
    """A due date of its own; None to follow the makespan."""
    resumes: tuple[tuple[str, int], ...] = field(default=(), kw_only=True)
    """When paused work goes on, by id. What is not listed goes on as soon as its links allow."""

    def __post_init__(self) -> None:
        project = self.project
        activities = project.activities
        if len(self.starts) not in (len(activities), len(project.nodes)):
            raise InputError(
                "schedule",
                f"it has {len(self.starts)} starts for {len(activities)} activities",
                "Give each activity one start",
            )
        starts = []
        for activity, start in zip(activities, self.starts, strict=False):
            try:
                starts.append(whole(start, "start", ""))
            except InputError as error:
                place = f"activity {activity.id}"
                raise InputError(place, error.cause, error.remedy, activity=activity.id) from None
        if project.status_date is not None or len(project.nodes) > len(starts):
            self._respect_the_past(starts, dict(self.resumes))
        else:
            store(self, resumes=())
        store(self, starts=tuple(starts))
        if self.due_date is not None:
            store(self, due_date=whole(self.due_date, "due date", "schedule"))

    def _respect_the_past(self, starts: list[int], resumes: Mapping[str, int]) -> None:
        """Put the actual starts into `starts`, and work out the starts of the nodes."""
        project, arrays = self.project, self.project.arrays
        times = np.append(np.array(starts, np.int64), arrays.pinned[len(starts) :])
        paused, undecided = [], []
        for place, activity in enumerate(project.activities):
            if activity.actual_start is None:
                continue
            given, starts[place] = starts[place], activity.actual_start
            if arrays.pinned[place] != NOT_PINNED:
                times[place] = arrays.pinned[place]
                continue
            paused.append(place)
            if given != activity.actual_start and given >= (project.status_date or 0):
                continue
            if activity.id in resumes:
                times[place] = whole(
                    resumes[activity.id], "time to go on", f"activity {activity.id}"
                )
            else:
                undecided.append(place)
        for place in sorted(undecided, key=lambda place: arrays.rank[place]):
            links = arrays.successors == place
            allowed = times[arrays.predecessors[links]] + arrays.offsets[links]
            times[place] = allowed.max(initial=arrays.earliest[place])
        if len(times) > len(starts):
            self._check_nothing_is_stranded(times[: len(starts)])
        decided = tuple((project.activities[place].id, int(times[place])) for place in paused)
        store(self, start_array=frozen(times), resumes=decided)

    def _check_nothing_is_stranded(self, times: np.ndarray) -> None:
        """Methods put work that finds no units behind the absence of those that never return."""
        project = self.project
        for place in np.flatnonzero(times == FOREVER).tolist():
            node = project.nodes[place]
            if gone := [id for id in node.demands if project.resource(id).availability]:
                raise InputError(
                    f"activity {node.id}",
                    f"there is no room for it before {' or '.join(gone)} leaves for good",
                    "Keep the resource for longer, or start the work sooner",
                    activity=node.id,
                )

    @cached_property
    def start_array(self) -> np.ndarray:
        """By node, when the work that is left begins. Methods read and write these."""
        return frozen(self.starts)

    @cached_property
    def finish_array(self) -> np.ndarray:
        return frozen(self.start_array + self.project.arrays.durations)

    @cached_property
    def makespan(self) -> int:
        return self.project.arrays.makespan(self.start_array)

    @property
    def lateness(self) -> int:
        """By how many periods the planned finish misses the due date."""
        return max(0, self.makespan - self.due)

    @property
    def horizon(self) -> int:
        """The time that methods may fill: up to the due date, or to the finish of a late plan."""
        return max(self.makespan, self.due)

    def with_starts(self, starts: np.ndarray) -> "Schedule":
        """The schedule with another `start_array`, and the same due date of its own."""
        return Schedule(self.project, starts.tolist(), self.due_date)

    @property
    def due(self) -> int:
        """The due date in force."""
        return self.makespan if self.due_date is None else self.due_date

    def start_order(self) -> np.ndarray:
        """The nodes' places by planned start; among equal starts, predecessors come first."""
        return np.lexsort((self.project.arrays.rank, self.start_array))

    def start(self, activity: str) -> int:
        """The actual start of started work, else the planned one."""
        place = self.project.node_index[activity]
        return self.starts[place] if place < len(self.starts) else int(self.start_array[place])

    def finish(self, activity: str) -> int:
        return int(self.finish_array[self.project.node_index[activity]])

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        """Every misplaced start, broken link and overload."""
        return tuple(find_violations(self.project, self.start_array))

    @cached_property
    def is_feasible(self) -> bool:
        return next(find_violations(self.project, self.start_array), None) is None

    def require_feasible(self) -> None:
        """Raise an error that names the first violations, if there are any."""
        if self.is_feasible:
            return
        first = list(islice(find_violations(self.project, self.start_array), 4))
        more = "; and more" if len(first) > 3 else ""
        raise InputError(
            "planned starts",
            "; ".join(map(str, first[:3])) + more,
            "Repair them with the least movement (--repair), or plan afresh (--baseline shortest)",
        )
