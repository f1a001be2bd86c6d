"""A schedule: a promised start for every activity, and a due date."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from robust_core.errors import InputError
from robust_core.model.arrays import frozen
from robust_core.model.checks import store, whole
from robust_core.model.project import Project
from robust_core.model.violations import Violation, find_violations


@dataclass(frozen=True)
class Schedule:
    """Planned starts, in the order of the project's activities.

    It may break links or overload resources, as plans from other tools often do, so that it can
    be shown and repaired. Only a feasible schedule can be allocated.
    """

    project: Project
    starts: Sequence[int]
    due_date: int | None = None
    """A due date of its own; None to follow the makespan."""

    def __post_init__(self) -> None:
        activities = self.project.activities
        if len(self.starts) != len(activities):
            raise InputError(
                "schedule",
                f"it has {len(self.starts)} starts for {len(activities)} activities",
                "Give each activity one start",
            )
        starts = []
        for activity, start in zip(activities, self.starts, strict=True):
            try:
                starts.append(whole(start, "start", ""))
            except InputError as error:
                place = f"activity {activity.id}"
                raise InputError(place, error.cause, error.remedy, activity=activity.id) from None
        store(self, starts=tuple(starts))
        if self.due_date is not None:
            store(self, due_date=whole(self.due_date, "due date", "schedule"))
            if self.due < self.makespan:
                raise InputError(
                    "due date",
                    f"the schedule cannot finish by {self.due}",
                    f"The earliest due date it can meet is {self.makespan}",
                )

    @cached_property
    def start_array(self) -> np.ndarray:
        return frozen(self.starts)

    @cached_property
    def finish_array(self) -> np.ndarray:
        return frozen(self.start_array + self.project.arrays.durations)

    @cached_property
    def makespan(self) -> int:
        return int(self.finish_array.max(initial=0))

    @property
    def due(self) -> int:
        """The due date in force."""
        return self.makespan if self.due_date is None else self.due_date

    def start_order(self) -> np.ndarray:
        """The activities' places by planned start; among equal starts, predecessors come first."""
        return np.lexsort((self.project.arrays.rank, self.start_array))

    def start(self, activity: str) -> int:
        return self.starts[self.project.index[activity]]

    def finish(self, activity: str) -> int:
        return int(self.finish_array[self.project.index[activity]])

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
