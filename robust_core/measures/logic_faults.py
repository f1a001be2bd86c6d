"""Finds the faults in a plan's logic: a method for each rule of the check, under its key."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from robust_core.measures.critical_path import floats
from robust_core.measures.unbuffered_span import keeping_links
from robust_core.model import Activity, Link, Plan, Schedule
from robust_core.wording.amounts import link_text, span_text
from robust_core.wording.dates import finish_date, moment_text, opens_its_day, start_date
from robust_core.wording.logic_rules import LONG_DAYS, LONG_LAG_DAYS

Found = Iterator[tuple[Activity | Link, str]]
"""What is at fault and how, the worst first where faults have a size."""

_UNBOUNDED = 2**60


class Faults:
    def __init__(self, plan: Plan) -> None:
        self._schedule = plan.schedule
        self._project = project = plan.project
        self.unfinished = [a for a in project.activities if not a.is_finished]
        self.started = [a for a in project.activities if a.is_started]
        self.links = [k for k in project.links if not project.activity(k.successor).is_finished]
        self._into: defaultdict[str, list[Link]] = defaultdict(list)
        self._out_of: defaultdict[str, list[Link]] = defaultdict(list)
        for link in project.links:
            self._into[link.successor].append(link)
            self._out_of[link.predecessor].append(link)
        wanted = plan.schedule.start_array if plan.schedule else project.arrays.earliest_starts
        # Floats mean nothing while starts break links or lie in the past.
        self._sound = Schedule(project, keeping_links(project, wanted).tolist())

    def open_ends(self) -> Found:
        """The one activity that opens the project, and the one that closes it, are not at fault."""
        activities, into, out_of = self._project.activities, self._into, self._out_of
        heads = [a for a in activities if out_of[a.id] and not into[a.id]]
        tails = [a for a in self.unfinished if into[a.id] and not out_of[a.id]]
        first = min(heads, key=lambda a: (self._sound.start(a.id), a.duration), default=None)
        last = max(tails, key=lambda a: (self._sound.finish(a.id), -a.duration), default=None)
        for activity in self.unfinished if len(activities) > 1 else ():
            lacks = []
            if not (into[activity.id] or activity is first or activity.is_started):
                lacks.append("no predecessor")
            if not (out_of[activity.id] or activity is last):
                lacks.append("no successor")
            if lacks:
                yield activity, " and ".join(lacks)

    def loose_ends(self) -> Found:
        project = self._project
        for activity in self.unfinished:
            into, out_of = self._into[activity.id], self._out_of[activity.id]
            ahead = [k for k in out_of if not project.activity(k.successor).is_finished]
            is_waiting_work = activity.duration and not activity.is_started
            if out_of and not ahead:
                yield activity, "all its successors are finished"
            elif activity.duration and ahead and not any(k.type.from_finish for k in ahead):
                yield activity, "nothing waits for its finish"
            elif is_waiting_work and into and all(k.type.to_finish for k in into):
                yield activity, "nothing holds its start"

    def hard_constraints(self) -> Found:
        for activity in self.unfinished:
            if activity.pinned_start is not None and not activity.is_started:
                yield activity, f"pinned to {self._start_text(activity, activity.pinned_start)}"

    def held_by_dates(self) -> Found:
        """Fixed dates that a reader could not keep end up here, as earliest starts."""
        project, sound = self._project, self._sound
        opening = max(min(sound.starts), project.status_date or 0)
        for activity in self.unfinished:
            date = activity.earliest_start
            if date <= opening or activity.is_started or activity.pinned_start is not None:
                continue
            allowed = (
                (sound.finish if k.type.from_finish else sound.start)(k.predecessor)
                + k.lag
                - k.type.to_finish * activity.duration
                for k in self._into[activity.id]
            )
            if all(start < date for start in allowed):
                yield activity, f"not before {self._start_text(activity, date)}"

    def leads(self) -> Found:
        for link in sorted((k for k in self.links if k.lag < 0), key=lambda k: k.lag):
            yield link, link_text(self._project, link)

    def lags(self, days: int = 0) -> Found:
        least = int(days * self._project.periods_per_day)
        for link in sorted((k for k in self.links if k.lag > least), key=lambda k: -k.lag):
            yield link, link_text(self._project, link)

    def long_lags(self) -> Found:
        return self.lags(LONG_LAG_DAYS)

    def long_activities(self) -> Found:
        most = int(LONG_DAYS * self._project.periods_per_day)
        long = (activity for activity in self.unfinished if activity.duration > most)
        for activity in sorted(long, key=lambda activity: -activity.duration):
            yield activity, f"lasts {span_text(self._project, activity.duration)}"

    def high_float(self) -> Found:
        project = self._project
        total = np.minimum(floats(Plan(project, self._sound)).total, self._to_limits[0])
        most = int(LONG_DAYS * project.periods_per_day)
        for place in np.argsort(-total, kind="stable")[: (total > most).sum()].tolist():
            yield project.activities[place], f"{span_text(project, int(total[place]))} of float"

    def negative_float(self) -> Found:
        project, (room, limits) = self._project, self._to_limits
        for place in np.argsort(room, kind="stable")[: (room < 0).sum()].tolist():
            late = span_text(project, -int(room[place]))
            yield project.activities[place], f"{late} too late for {limits[place]}"

    def broken_links(self) -> Found:
        if self._schedule is None:
            return
        project, arrays, starts = self._project, self._project.arrays, self._schedule.start_array
        excess = starts[arrays.predecessors] + arrays.offsets - starts[arrays.successors]
        for number in np.argsort(-excess, kind="stable")[: (excess > 0).sum()].tolist():
            link, early = project.open_links[number], span_text(project, int(excess[number]))
            yield link, f"{early} too early for {link_text(project, link)}"

    def planned_in_the_past(self) -> Found:
        now = self._project.status_date
        if self._schedule is None or now is None:
            return
        for activity in self.unfinished:
            if not activity.is_started and (start := self._schedule.start(activity.id)) < now:
                yield activity, f"was to start on {self._start_text(activity, start)}"

    def impossible_actuals(self) -> Found:
        project = self._project
        for activity in self.started:
            link = next((k for k in self._into[activity.id] if self._is_still_awaited(k)), None)
            if link is not None:
                state = "finished" if activity.is_finished else "started"
                before = project.activity(link.predecessor)
                lacking = "finished" if before.is_started else "started"
                yield activity, f"{state}, but its predecessor {before.id} has not {lacking}"
            elif activity.remaining == 0:
                yield activity, "no work is left, but it has no actual finish"
            elif (
                activity.actual_start == activity.actual_finish
                and activity.duration > project.periods_per_day
            ):
                yield activity, f"{span_text(project, activity.duration)} of work done in no time"

    def out_of_sequence(self) -> Found:
        for activity in self.started:
            early, link = max(
                ((self._overtaken_by(link), link) for link in self._into[activity.id]),
                key=lambda pair: pair[0],
                default=(0, None),
            )
            if link is not None and early > 0:
                did = "finished" if link.type.to_finish else "started"
                length = span_text(self._project, early)
                yield activity, f"{did} {length} too early for {link_text(self._project, link)}"

    @cached_property
    def _to_limits(self) -> tuple[np.ndarray, list[str]]:
        """By activity, its float to the due date, deadlines and pins; and which is the tightest."""
        project, arrays = self._project, self._project.arrays
        due = self._schedule.due_date if self._schedule else None
        latest = [(_UNBOUNDED, "")] * len(project.activities)
        for activity in self.unfinished:
            place, id = project.index[activity.id], activity.id
            node, limits = project.nodes[place], [(_UNBOUNDED, "")]
            if due is not None:
                limits.append((due - node.duration, "the due date"))
            if activity.deadline is not None:
                limits.append((activity.deadline - node.duration, f"the deadline of {id}"))
            if activity.pinned_start is not None and not activity.is_started:
                limits.append((activity.pinned_start, f"the fixed date of {id}"))
            latest[place] = min(limits)
        links = np.column_stack((arrays.predecessors, arrays.successors, arrays.offsets))
        for before, after, offset in links[np.argsort(-arrays.rank[arrays.successors])].tolist():
            latest[before] = min(latest[before], (latest[after][0] - offset, latest[after][1]))
        room = np.array([time for time, _ in latest], np.int64)
        return room - self._sound.start_array[: len(room)], [limit for _, limit in latest]

    def _actual_ends(self, link: Link) -> tuple[int | None, int | None]:
        before, after = map(self._project.activity, (link.predecessor, link.successor))
        return (
            before.actual_finish if link.type.from_finish else before.actual_start,
            after.actual_finish if link.type.to_finish else after.actual_start,
        )

    def _is_still_awaited(self, link: Link) -> bool:
        """Whether the successor's end has happened though the predecessor's has not."""
        cause, effect = self._actual_ends(link)
        if cause is not None or effect is None:
            return False
        if link.lag >= 0:
            return True
        now = self._project.status_date or 0
        left = self._project.activity(link.predecessor).left_at(now)
        return effect < now + link.type.from_finish * left + link.lag

    def _overtaken_by(self, link: Link) -> int:
        """A lag that was cut short is no fault, and nor is a hand-over within one day."""
        cause, effect = self._actual_ends(link)
        if cause is None or effect is None or effect >= cause:
            return 0
        calendar = self._project.calendar
        if calendar and finish_date(calendar, cause) == start_date(calendar, effect):
            return 0
        return cause + min(0, link.lag) - effect

    def _start_text(self, activity: Activity, start: int) -> str:
        closes_its_day = activity.is_milestone and not opens_its_day(self._project, activity)
        return moment_text(self._project, start, finish=closes_its_day)
