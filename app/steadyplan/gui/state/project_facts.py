"""What the views ask of a whole project again and again, worked out once for each."""

from collections.abc import Callable
from functools import cached_property
from typing import TypeVar

from robust_core import Project
from robust_core.model.outline import Summary, outline_rows

_Subject = TypeVar("_Subject")
_Result = TypeVar("_Result")


def for_the_last(work: Callable[[_Subject], _Result]) -> Callable[[_Subject], _Result]:
    """A cache of one, by identity: hashing a plan would cost more than most work on it."""
    last: list[tuple[_Subject, _Result]] = []

    def cached(subject: _Subject) -> _Result:
        if not last or last[0][0] is not subject:
            last[:] = [(subject, work(subject))]
        return last[0][1]

    return cached


class Facts:
    def __init__(self, project: Project) -> None:
        self._project, self._activities = project, project.activities

    @cached_property
    def outline(self) -> list[Summary | int]:
        return outline_rows(self._project)

    @cached_property
    def summaries(self) -> list[Summary]:
        return [row for row in self.outline if isinstance(row, Summary)]

    @cached_property
    def longest(self) -> tuple[int, int, int]:
        """The letters in the longest id, name and group."""
        names, groups = [a.name for a in self._activities], {a.group for a in self._activities}
        id, name, group = (
            max(map(len, texts), default=0) for texts in (self._project.index, names, groups)
        )
        return id, name, group

    @cached_property
    def has_started(self) -> bool:
        return self._project.status_date is not None and any(a.is_started for a in self._activities)

    @cached_property
    def has_promises(self) -> bool:
        return any(activity.promised_start is not None for activity in self._activities)

    @cached_property
    def has_deadlines(self) -> bool:
        return any(activity.deadline is not None for activity in self._activities)


facts_of = for_the_last(Facts)
