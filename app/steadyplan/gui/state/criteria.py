"""What a filter asks of an activity, and how to say so."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

import numpy as np

from robust_core import Plan, Project
from robust_core.editing.outlining import is_within
from robust_core.measures.critical_path import floats
from robust_core.model.outline import path_of
from robust_core.model.work_left import FOREVER
from robust_core.wording.dates import moment_text, opens_its_day

Sense = Literal["links", "hand-offs"]


@dataclass(frozen=True)
class Criteria:
    """An activity passes if it meets all that are set."""

    text: str = ""
    """Words, each of which is in its id, name or group."""
    resource: str = ""
    group: str = ""
    window: tuple[Fraction | None, Fraction | None] = (None, None)
    """It works at some time between these two, which are in days so as to outlast a rescaling."""
    critical: Sense | None = None
    unfinished: bool = False
    chosen: frozenset[str] | None = None
    chosen_as: str = ""
    """What the `chosen` have in common, in words."""

    def passing(self, plan: Plan) -> frozenset[str] | None:
        """None if nothing is asked."""
        if self == Criteria():
            return None
        project, words = plan.project, self.text.casefold().split()
        passes = np.ones(len(project.activities), np.bool_)
        if self.critical:
            passes &= floats(plan, self.critical == "hand-offs").critical
        first, last = self.periods(project)
        if (first, last) != (None, None):
            passes &= _within(
                plan, -1 if first is None else first, FOREVER if last is None else last
            )
        found = [project.activities[place] for place in np.flatnonzero(passes).tolist()]
        if self.chosen is not None:
            found = [a for a in found if a.id in self.chosen]
        if self.resource:
            found = [a for a in found if self.resource in a.demands]
        if self.group:
            found = [a for a in found if is_within(a.group, self.group)]
        if self.unfinished:
            found = [a for a in found if not a.is_finished]
        for word in words:
            found = [a for a in found if word in f"{a.id} {a.name} {a.group}".casefold()]
        return frozenset(activity.id for activity in found)

    def periods(self, project: Project) -> tuple[int | None, int | None]:
        first, last = (t if t is None else round(t * project.periods_per_day) for t in self.window)
        return first, last

    def describe(self, project: Project) -> str:
        first, last = self.periods(project)
        senses = {"links": "critical through links", "hand-offs": "critical with hand-offs"}
        since = "" if first is None else f"from {moment_text(project, first)}"
        until = "" if last is None else f"to {moment_text(project, last, finish=True)}"
        parts = (
            self.chosen_as,
            self.text and f"containing “{self.text}”",
            self.resource and f"using {self.resource}",
            self.group and f"in {path_of(self.group)[-1]}",
            f"{since} {until}".strip(),
            self.critical and senses[self.critical],
            "unfinished" * self.unfinished,
        )
        text = ", ".join(part for part in parts if part)
        return text[:1].upper() + text[1:]


def shown_times(plan: Plan) -> tuple[np.ndarray, np.ndarray]:
    """The activities' starts and finishes: actual, else planned, else the earliest possible."""
    project, schedule = plan.project, plan.schedule
    size = len(project.activities)
    starts = (schedule.start_array if schedule else project.arrays.earliest_starts)[:size]
    finishes = starts + project.arrays.durations[:size]
    if project.status_date is not None:
        actual = [-1 if a.actual_start is None else a.actual_start for a in project.activities]
        starts = np.where(np.array(actual) < 0, starts, np.array(actual, np.int64))
    return starts, finishes


def _within(plan: Plan, first: int, last: int) -> np.ndarray:
    project, (starts, finishes) = plan.project, shown_times(plan)
    within: np.ndarray = (starts < last) & (finishes > first)
    on_the_edge = (starts == finishes) & ((starts == first) | (starts == last))
    for place in np.flatnonzero(on_the_edge).tolist():
        opens = starts[place] == 0 or opens_its_day(project, project.activities[place])
        within[place] = project.calendar is None or opens == (starts[place] == first)
    return within
