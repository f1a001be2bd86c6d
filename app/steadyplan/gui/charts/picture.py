"""What the charts need to know of a plan, worked out once and only when asked for."""

from collections.abc import Collection
from functools import cached_property, lru_cache

import numpy as np

from robust_core import Plan
from robust_core.measures.critical_path import Floats, floats
from robust_core.model.outline import Summary
from robust_core.model.violations import Violation, load_profile
from robust_core.wording.amounts import needs_text, span_text
from robust_core.wording.dates import Dates, activity_dates, date_text, moment_text, time_value
from robust_core.wording.figures import counted
from robust_core.wording.phrases import title_of, violation_text
from robust_core.wording.slack import slip_text
from steadyplan.gui.state.criteria import shown_times
from steadyplan.gui.state.project_facts import for_the_last

_date_text = lru_cache(4096)(date_text)


class Picture:
    """Arrays go by node: the activities, then absences of units.

    A plan with no starts is drawn at its earliest ones.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan, self.project = plan, plan.project
        arrays = plan.project.arrays
        self.size = len(plan.project.activities)
        self.starts = plan.schedule.start_array if plan.schedule else arrays.earliest_starts
        """Of the work that is left."""
        self.finishes = self.starts + arrays.durations
        self.horizon = plan.schedule.horizon if plan.schedule else arrays.makespan(self.starts)
        self.hand_offs = plan.allocation.arcs if plan.allocation else np.zeros((0, 2), np.int64)
        self._floats: dict[bool, Floats] = {}

    @cached_property
    def begins(self) -> np.ndarray:
        """By activity, the start that is shown: the actual one of started work."""
        return shown_times(self.plan)[0]

    @cached_property
    def shades(self) -> list[int]:
        """Each node's number in the theme's series, by its group."""
        groups: dict[str, int] = {}
        return [groups.setdefault(node.group, len(groups)) for node in self.project.nodes]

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
        buffers: np.ndarray = np.maximum(self.starts - ready, 0) * self.project.is_waiting
        return buffers

    @cached_property
    def link_ends(self) -> tuple[np.ndarray, np.ndarray]:
        """The predecessor and successor of each of the project's links, settled ones included."""
        project = self.project
        if len(project.open_links) == len(project.links):
            return project.arrays.predecessors, project.arrays.successors
        index = project.index
        tails = np.array([index[link.predecessor] for link in project.links])
        return tails, np.array([index[link.successor] for link in project.links])

    @cached_property
    def unlinked(self) -> np.ndarray:
        """Which hand-offs add an order of their own, rather than follow a link."""
        arrays, size = self.project.arrays, len(self.starts)
        links = (arrays.predecessors * size + arrays.successors)[arrays.strict]
        return ~np.isin(self.hand_offs @ (size, 1), links, kind="sort")

    def floats(self, hand_offs: bool = False) -> Floats:
        if hand_offs not in self._floats:
            self._floats[hand_offs] = floats(self.plan, hand_offs)
        return self._floats[hand_offs]

    def mask(self, ids: Collection[str]) -> np.ndarray:
        """Which nodes have these ids."""
        chosen = np.zeros(len(self.starts), np.bool_)
        chosen[[self.project.index[id] for id in ids if id in self.project.index]] = True
        return chosen

    def extent(self, row: Summary | int) -> tuple[int, int]:
        """When an activity starts and ends, or all that is below a summary."""
        if isinstance(row, Summary):
            members = np.array(row.members)
            return int(self.begins[members].min()), int(self.finishes[members].max())
        return int(self.begins[row]), int(self.finishes[row])

    def dates(self, row: Summary | int) -> tuple[str, str]:
        """`extent` as text. A summary has the very dates of its first and last activity."""
        project, (start, finish) = self.project, self.extent(row)
        if project.calendar is None:
            return time_value(project, start), time_value(project, finish)
        if isinstance(row, Summary):
            members = np.array(row.members)
            ends = members[(self.begins[members] == start) | (self.finishes[members] == finish)]
            days = [self._days(place) for place in ends.tolist()]
            return _date_text(min(d.start for d in days)), _date_text(max(d.finish for d in days))
        first, last = self._days(row)
        return _date_text(first), _date_text(last)

    def faults_of(self, id: str) -> list[str]:
        faults = [fault for fault in self.violations if id in fault.activities]
        return [violation_text(self.project, fault) for fault in faults[:3]]

    def describe(self, id: str) -> list[str]:
        """A heading, when it is, what it needs, and further lines, for a tooltip."""
        project = self.project
        if id not in project.index:
            return [project.node(id).label, "", needs_text(project, project.node(id))]
        place, activity = project.index[id], project.activity(id)
        buffer = int(self.buffers[place])
        is_pinned = activity.pinned_start is not None and not activity.is_started
        milestone = f"Milestone {'on' if project.calendar else 'at'} {self.dates(place)[0]}"
        return [
            title_of(activity),
            milestone if activity.is_milestone else self._when(place),
            needs_text(project, activity),
            activity.group,
            *self._progress(place),
            f"Buffer in front: {span_text(project, buffer)}" if buffer else "",
            "Pinned" if is_pinned else "",
            *self.faults_of(id),
        ]

    def describe_float(self, place: int) -> str:
        project = self.project
        alone, tied = (span_text(project, int(self.floats(n).total[place])) for n in (False, True))
        text = f"Float: {alone}" + f", or {tied} with hand-offs" * (tied != alone)
        return "" if project.activities[place].is_finished else text

    def describe_summary(self, summary: Summary) -> list[str]:
        done = sum(self.project.activities[place].is_finished for place in summary.members)
        count = counted(len(summary.members), "activity")
        return [summary.name, self._when(summary), f"{count}, {done:,} finished" if done else count]

    def _days(self, place: int) -> Dates:
        return activity_dates(self.project, self.project.activities[place], *self.extent(place))

    def _when(self, row: Summary | int) -> str:
        (first, last), (start, finish) = self.dates(row), self.extent(row)
        return f"{first} to {last} ({span_text(self.project, finish - start)})"

    def _progress(self, place: int) -> list[str]:
        project, activity = self.project, self.project.activities[place]
        lines, (start, finish) = [], self.extent(place)
        if activity.is_finished:
            lines.append("Finished")
        elif activity.is_started:
            goes_on = int(self.starts[place])
            pause = f", from {moment_text(project, goes_on)}" * (goes_on != project.status_date)
            lines.append(f"Started, with {span_text(project, finish - goes_on)} left{pause}")
        if (promised := activity.promised_start) is not None:
            slip = slip_text(project, start - promised)
            lines.append("Starts as promised" if start == promised else f"{slip} than promised")
        if (deadline := activity.deadline) is not None:
            missed = f", missed by {span_text(project, finish - deadline)}" * (finish > deadline)
            lines.append(f"Deadline: {moment_text(project, deadline, finish=True)}{missed}")
        return lines


picture_of = for_the_last(Picture)
"""Shared by the table and the charts that show one plan."""
