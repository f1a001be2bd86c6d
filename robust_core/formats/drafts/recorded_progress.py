"""Actual dates, remaining work and a status date, from as much of them as a file gives."""

import datetime
import graphlib
import math
import statistics
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

from robust_core.errors import InputError
from robust_core.formats.drafts.clock import Moment, is_whole_day
from robust_core.formats.drafts.draft import Draft, Progress, Relation, Task
from robust_core.formats.drafts.timing import Timing, nearest

FALSE_START = "Actual starts with no work done are read as planned starts"
_OUTVOTED = 10


class Actuals(NamedTuple):
    """In periods."""

    start: int
    finish: int | None = None
    remaining: int | None = None
    goes_on: int = 0
    """When the file has the rest begin."""


def settle_states(draft: Draft) -> None:
    """Make each task's `progress` agree with whatever else is said of it."""

    def position(moment: Moment, is_finish: bool = False) -> Fraction:
        return moment if isinstance(moment, Fraction) else draft.clock.position(moment, is_finish)

    status = draft.status_date
    for task in draft.tasks:
        is_untouched = not task.done and task.remaining in (None, task.duration)
        if task.actual_finish is not None or (task.done or 0) >= 1:
            task.progress = Progress.FINISHED
        elif task.progress is Progress.FINISHED:
            continue
        elif task.actual_start is None:
            if task.done:
                task.progress = Progress.STARTED
        elif (
            is_untouched
            and status is not None
            and position(task.actual_start) > position(status, is_finish=True)
        ):
            task.start = task.actual_start if task.start is None else task.start
            task.progress, task.actual_start = Progress.WAITING, None
            draft.report.add(FALSE_START, task)
        else:
            task.progress = Progress.STARTED


class Past:
    """`now` is the status date in periods of `length` days, or None if nothing is under way."""

    def __init__(self, draft: Draft, timing: Timing, lags: dict[Relation, Fraction]) -> None:
        self._draft, self._timing = draft, timing
        self._started = [task for task in draft.tasks if task.progress is not Progress.WAITING]
        self._place_undated(lags)
        self._awaited: dict[Task, Fraction] = {}
        """Until when the file's dates have the rest of work that began out of sequence wait."""
        for relation, lag in lags.items() if draft.retained_logic else ():
            first, second, kind = relation[:3]
            is_open = first.progress.value < (2 if kind.from_finish else 1)
            if is_open and not kind.to_finish and first in timing.starts:
                time = lag + (timing.finish(first) if kind.from_finish else timing.starts[first])
                self._awaited[second] = max(time, self._awaited.get(second, time))
        self.now: int | None = None
        self.is_inferred = False
        self.was_overtaken = False
        """The file's own status date lay before much of its progress."""
        self.actuals: dict[Task, Actuals] = {}

    def _place_undated(self, lags: dict[Relation, Fraction]) -> None:
        """Progress without dates is taken to have gone as planned, as early as it could."""
        timing = self._timing
        undated = {task: list[Relation]() for task in self._started if task not in timing.starts}
        for relation in lags:
            if relation.successor in undated and relation.predecessor.progress.value:
                undated[relation.successor].append(relation)
        graph = defaultdict(list, {t: [r.predecessor for r in rs] for t, rs in undated.items()})
        try:
            order = list(graphlib.TopologicalSorter(graph).static_order())
        except graphlib.CycleError:  # The project refuses it, with the names.
            order, undated = list(undated), {task: [] for task in undated}
        for task in filter(undated.__contains__, order):
            allowed = [Fraction(0)]
            for relation in undated[task]:
                first, _, kind = relation[:3]
                if first.progress is Progress.FINISHED or not kind.from_finish:
                    leaves = timing.finish(first) if kind.from_finish else timing.starts[first]
                    length = kind.to_finish * timing.durations[task]
                    allowed.append(leaves + lags[relation] - length)
            timing.starts[task] = max(allowed)
            heading = "Progress without dates is taken to have begun as early as it could"
            self._draft.report.add(heading, task)

    def count_in(self, length: Fraction) -> None:
        timing = self._timing
        begun: dict[Task, tuple[int, int | None]] = {}
        for task in self._started:
            start, finish = timing.starts[task], timing.finish(task)
            if finish < start and task.progress is Progress.FINISHED:
                cause = "its actual finish is before its actual start"
                raise InputError(f"{task.place}, activity {task}", cause, "Correct one of the two")
            if not timing.durations[task] and finish <= start:
                begun[task] = (nearest(start, length),) * 2
            else:
                # Outwards, so that the past stays on its own days.
                last = math.ceil(finish / length) if task.progress is Progress.FINISHED else None
                begun[task] = math.floor(start / length), last
        self.now = now = self._status([max(s, f or 0) for s, f in begun.values()], length)
        if now is None:
            return
        for task, (first, last) in begun.items():
            event = timing.starts[task] if last is None else timing.finish(task)
            if nearest(event, length) > now:
                heading = "Actual dates after the status date are moved back to it"
                self._draft.report.add(heading, task, serious=True)
            if last is None:
                self.actuals[task] = Actuals(min(first, now), None, *self._rest(task, now, length))
            else:
                self.actuals[task] = Actuals(min(first, now), min(last, now))

    def _status(self, events: list[int], length: Fraction) -> int | None:
        draft, timing = self._draft, self._timing
        latest = max(events, default=0)
        ahead = [
            nearest(start, length)
            for task, start in timing.starts.items()
            if task.progress is Progress.WAITING
        ]
        hints = [nearest(t, length) for t in map(self._rest_begins, self._started) if t is not None]
        if draft.status_date is not None:
            stated = nearest(timing.position(draft.status_date), length)
            day_ends = nearest(timing.position(draft.status_date, is_finish=True), length)
            if is_whole_day(draft.status_date) and stated < latest <= day_ends:
                stated = day_ends
            if not events:
                return stated if stated > 0 else None
            # Either the status date is stale or some actual dates are slips: move the fewer.
            slips = sum(event > stated for event in events)
            if not slips or (stated > 0 and slips < sum(t < latest for t in (*ahead, *hints))):
                return stated
            self.was_overtaken = True
        elif not events:
            return None
        self.is_inferred = True
        now = statistics.median_low(hints) if hints else latest
        first_waiting, per_day = min(ahead, default=now), length.denominator
        if first_waiting >= latest:
            now = min(now, first_waiting)
        elif latest - first_waiting <= per_day:
            # A few records made on the status day itself do not hold up a whole plan.
            slips = sum(event > first_waiting for event in events)
            if _OUTVOTED * slips <= ahead.count(first_waiting):
                return first_waiting
        return max(latest, now // per_day * per_day)

    def _left(self, task: Task) -> Fraction | None:
        if task.remaining is not None:
            if task.remaining.days < 0:
                cause = f"the remaining duration {float(task.remaining.days):g} is negative"
                raise InputError(f"{task.place}, activity {task}", cause, "Use 0 or more")
            return self._timing.days(task.remaining, task.resume)
        return (1 - task.done) * self._timing.durations[task] if task.done else None

    def _rest_begins(self, task: Task) -> Fraction | None:
        """Where the work done on a running task ends, which hints at the status date."""
        if task.progress is not Progress.STARTED:
            return None
        if task.resume is not None:
            return self._timing.position(task.resume)
        left = self._left(task)
        return None if left is None else self._timing.finish(task) - left

    def _rest(self, task: Task, now: int, length: Fraction) -> tuple[int, int]:
        """The remaining periods, and when they begin."""
        timing = self._timing
        left, finish = self._left(task), nearest(timing.finish(task), length)
        has_finish = task in timing.finishes
        if has_finish and task.dates_rule and isinstance(task.resume, datetime.date):
            goes_on = nearest(timing.position(task.resume), length)
            return max(finish - goes_on, int(left != 0)), max(now, goes_on)
        if left is None:
            awaited = nearest(self._awaited.get(task, Fraction(0)), length)
            if has_finish and now < awaited < finish + task.dates_rule:
                return finish - awaited, awaited
            is_timed = has_finish and isinstance(task.finish, datetime.datetime)
            return finish - now if finish >= now + (not is_timed) else length.denominator, now
        remaining = max(nearest(left, length), int(left > 0))
        if task.resume is not None:
            return remaining, max(now, nearest(timing.position(task.resume), length))
        # A status date that is only a guess is no reason to pull a finish forward.
        keeps_finish = has_finish and (task.dates_rule or self.is_inferred)
        return remaining, max(now, finish - remaining) if keeps_finish else now
