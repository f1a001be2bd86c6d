"""What the charts need to know of a plan, worked out once and only when asked for."""

from collections.abc import Collection
from functools import cached_property

import numpy as np

from robust_core import Plan
from robust_core.model.arrays import NOT_PINNED
from robust_core.model.violations import Violation, load_profile
from steadyplan.gui.state.phrases import (
    finish_text,
    span_text,
    start_text,
    title_of,
    violation_text,
)


class Picture:
    """Arrays go by the activities' places. A plan with no starts is drawn at its earliest ones."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.project = plan, plan.project
        arrays = plan.project.arrays
        self.starts = plan.schedule.start_array if plan.schedule else arrays.earliest_starts
        self.finishes = self.starts + arrays.durations
        self.pinned = arrays.pinned != NOT_PINNED
        self.horizon = plan.schedule.due if plan.schedule else int(self.finishes.max(initial=0))
        self.hand_offs = plan.allocation.arcs if plan.allocation else np.zeros((0, 2), np.int64)

    @cached_property
    def shades(self) -> list[int]:
        """Each activity's number in the theme's series, by its group."""
        groups: dict[str, int] = {}
        return [groups.setdefault(a.group, len(groups)) for a in self.project.activities]

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        schedule = self.plan.schedule
        return () if schedule is None or schedule.is_feasible else schedule.violations

    @cached_property
    def faulty(self) -> frozenset[str]:
        return frozenset(id for violation in self.violations for id in violation.activities)

    @cached_property
    def load(self) -> tuple[np.ndarray, np.ndarray]:
        return load_profile(self.project, self.starts)

    @cached_property
    def buffers(self) -> np.ndarray:
        """In a buffered plan, how much sooner its links and hand-offs would let each start."""
        if self.plan.buffers is None:
            return np.zeros_like(self.starts)
        arrays = self.project.arrays
        ready = np.maximum(arrays.earliest, arrays.pinned)
        np.maximum.at(ready, arrays.successors, self.starts[arrays.predecessors] + arrays.offsets)
        np.maximum.at(ready, self.hand_offs[:, 1], self.finishes[self.hand_offs[:, 0]])
        return np.maximum(self.starts - ready, 0)

    @cached_property
    def unlinked(self) -> np.ndarray:
        """Which hand-offs add an order of their own, rather than follow a link."""
        arrays, size = self.project.arrays, len(self.starts)
        links = (arrays.predecessors * size + arrays.successors)[arrays.strict]
        return ~np.isin(self.hand_offs @ (size, 1), links, kind="sort")

    def mask(self, ids: Collection[str]) -> np.ndarray:
        """Which activities have these ids."""
        chosen = np.zeros(len(self.starts), np.bool_)
        chosen[[self.project.index[id] for id in ids if id in self.project.index]] = True
        return chosen

    def faults_of(self, id: str) -> list[str]:
        faults = [fault for fault in self.violations if id in fault.activities]
        return [violation_text(self.project, fault) for fault in faults[:3]]

    def describe(self, id: str) -> list[str]:
        """A heading and some lines, for a tooltip."""
        project = self.project
        place, activity = project.index[id], project.activity(id)
        start, finish = int(self.starts[place]), int(self.finishes[place])
        when = f"{start_text(project, start)} to {finish_text(project, finish)}"
        buffer = int(self.buffers[place])
        return [
            title_of(activity),
            f"{when} ({span_text(project, activity.duration)})"
            if activity.duration
            else f"Milestone at {start_text(project, start)}",
            ", ".join(f"{units} × {resource}" for resource, units in activity.demands.items()),
            activity.group,
            f"Buffer in front: {span_text(project, buffer)}" if buffer else "",
            "Pinned" if self.pinned[place] else "",
            *self.faults_of(id),
        ]
