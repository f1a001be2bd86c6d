"""A draft's durations, starts and lags in working days, exactly, and the period that fits them."""

import datetime
import math
from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

from robust_core.errors import InputError
from robust_core.formats.drafts.clock import Moment, day_of, is_whole_day
from robust_core.formats.drafts.draft import Constraint, Draft, Progress, Relation, Span, Task
from robust_core.model import Calendar

_FROM = (Constraint.START_FROM, Constraint.START_ON)
_FURTHEST = 100_000
_LONGEST_WAIT = 90
"""Days. A project start that lies further before the first task is left over from an old plan."""


def nearest(days: Fraction, length: Fraction) -> int:
    """In periods of that length. Rounding keeps the order of times, so what followed follows."""
    above = days.numerator * length.denominator
    below = days.denominator * length.numerator
    return (2 * above + below) // (2 * below)


class Timing:
    """Times count from the first working day of the project."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        given = [t.actual_start or t.start or t.actual_finish or t.finish for t in draft.tasks]
        if not any(given) and not draft.start:
            given = [moment for task in draft.tasks for _, moment in task.constraints]
            given.append(draft.status_date)
        days = [day_of(moment) for moment in given if isinstance(moment, datetime.date)]
        self.first_day = first = min(days, default=draft.start)
        if draft.start and first and 0 < (first - draft.start).days < _LONGEST_WAIT:
            self.first_day = draft.start
        self._origin = draft.clock.position(self.first_day) if self.first_day else Fraction(0)
        self.durations: dict[Task, Fraction] = {}
        self.starts: dict[Task, Fraction] = {}
        self.finishes: dict[Task, Fraction] = {}
        """Of started work, which need not take its planned duration."""
        self.stretched: set[Task] = set()
        """The tasks whose stored dates lie further apart than their duration."""
        for task in draft.tasks:
            self.durations[task] = self._duration(task)
            self._place(task)
        self._begin_by(min(self.starts.values(), default=Fraction(0)))
        promises = [self.position(t.promised_start) for t in draft.tasks if t.promised_start]
        self.release = self._begin_by(min(promises, default=Fraction(0)))
        """When work may begin. It is above 0 if a baseline began sooner than the project does."""

    def _place(self, task: Task) -> None:
        duration = self.durations[task]
        start, finish = task.start, task.finish
        if task.actual_start is not None:
            # A finish that was typed for another start no longer says anything.
            is_current = task.dates_rule or start in (None, task.actual_start)
            start, finish = task.actual_start, finish if is_current else None
        if task.actual_finish is not None:
            finish = task.actual_finish
            if task.actual_start is None and (
                not duration or start is None or self.position(start) > self.position(finish)
            ):
                start = None
        # A milestone's date is a day within which it falls, unless it is known to close that day.
        closes = not duration and task.marks == "finish"
        if start is not None:
            self.starts[task] = self.position(start, closes)
        elif finish is not None:
            self.starts[task] = self.position(finish, bool(duration) or closes) - duration
        if finish is not None and task.progress.value and (duration or start not in (None, finish)):
            self.finishes[task] = self.position(finish, is_finish=True)

    def _begin_by(self, time: Fraction) -> Fraction:
        """Move the first day back as far as `time` needs, and return by how many days."""
        if time >= 0 or self.first_day is None:
            return Fraction(0)
        days = math.ceil(-time)
        self.first_day = self._draft.clock.calendar(self.first_day).date_of(-days)
        self._origin -= days
        self.starts = {task: start + days for task, start in self.starts.items()}
        self.finishes = {task: finish + days for task, finish in self.finishes.items()}
        return Fraction(days)

    def position(self, moment: Moment, is_finish: bool = False) -> Fraction:
        if isinstance(moment, Fraction):
            return moment
        return self._draft.clock.position(moment, is_finish) - self._origin

    def finish(self, task: Task) -> Fraction:
        if task in self.finishes:
            return self.finishes[task]
        return self.starts.get(task, 0) + self.durations[task]

    def length(self, work: Sequence[Task], summary: Task) -> Fraction:
        if summary.duration is not None:
            return summary.duration.days
        return max(map(self.finish, work)) - min(self.starts.get(task, 0) for task in work)

    def days(self, span: Span, start: Moment | None) -> Fraction:
        return self._draft.clock.elapsed(span.days, start) if span.elapsed else span.days

    def lag(self, relation: Relation) -> Fraction:
        first, second, kind = relation[:3]
        leaves = first.finish if kind.from_finish else first.start
        if isinstance(leaves, datetime.date) and kind.from_finish and is_whole_day(leaves):
            leaves += datetime.timedelta(days=1)
        may_move = leaves is None or (self._draft.links_rule and not first.progress.value)
        if relation.lag.elapsed and may_move and not first.dates_rule and first in self._expected:
            leaves = self._leaves(relation, self._expected[first])
        lag = self._working_lag(relation, leaves)
        report = self._draft.report
        if relation.share:
            report.add("Lags in percent are now fixed times", relation, routine=True)
        if relation.lag.elapsed and relation.lag.days:
            report.add("Lags in elapsed time are now in working time", relation)
        if lag and first.dates_rule and second.dates_rule and not second.progress.value:
            gap = self._gap(relation)
            if gap < lag and (gap >= 0 or lag < 0):
                report.add("Lags are shortened to what the stored dates leave", relation)
                return gap
        return lag

    def _working_lag(self, relation: Relation, leaves: Moment | None) -> Fraction:
        first, second, kind, (days, is_elapsed), share = relation
        if is_elapsed:
            to_finish = kind.to_finish and self.durations[second] > 0
            days = self._draft.clock.elapsed(days, leaves, to_finish)
        return days + share * self.durations[first]

    @cached_property
    def _expected(self) -> dict[Task, Fraction]:
        """Where each task will start. What an elapsed lag spans depends on the day of the week."""
        incoming: dict[Task, list[Relation]] = {task: [] for task in self.durations}
        for relation in self._draft.relations:
            incoming[relation.successor].append(relation)
        graph = {task: [r.predecessor for r in links] for task, links in incoming.items()}
        try:
            order = list(TopologicalSorter(graph).static_order()) if self.first_day else []
        except CycleError:  # The project will name the loop.
            order = []
        starts = dict(self.starts) if order else {}
        for task in order:
            if task in starts and (task.progress.value or not self._draft.links_rule):
                continue
            needs = [starts.get(task, self.release)]
            needs += [self.position(m) for kind, m in task.constraints if m and kind in _FROM]
            for relation in incoming[task]:
                first, _, kind, lag, _ = relation
                leaves = self._leaves(relation, starts[first]) if lag.elapsed else None
                reach = (
                    self._working_lag(relation, leaves) + kind.from_finish * self.durations[first]
                )
                needs.append(starts[first] + reach - kind.to_finish * self.durations[task])
            starts[task] = max(needs)
        return starts

    def _leaves(self, relation: Relation, start: Fraction) -> datetime.datetime | None:
        """When the lag begins, if the predecessor starts then."""
        clock, first = self._draft.clock, relation.predecessor
        time = start + relation.type.from_finish * self.durations[first]
        closes = relation.type.from_finish and (self.durations[first] or first.marks != "start")
        days = math.ceil(time) - 1 if closes and time else math.floor(time)
        if self.first_day is None or days > _FURTHEST:
            return None
        midnight = datetime.datetime.combine(self._calendar.date_of(days), datetime.time())
        if time.denominator == 1:
            return midnight + datetime.timedelta(int(time - days))
        return clock.after(midnight, round((time - days) * clock.day_minutes))

    @cached_property
    def _calendar(self) -> Calendar:
        assert self.first_day is not None
        return self._draft.clock.calendar(self.first_day)

    def holds(self, relation: Relation, lag: Fraction) -> bool:
        """Whether the file's own dates keep the link, whatever became of the durations."""
        if not {relation.predecessor, relation.successor} <= self.starts.keys():
            return True
        return self._gap(relation) >= lag

    def _gap(self, relation: Relation) -> Fraction:
        def event(task: Task, is_finish: bool) -> Fraction:
            if is_finish and task.dates_rule and task.finish and not task.progress.value:
                return self.position(task.finish, is_finish=True)
            return self.finish(task) if is_finish else self.starts.get(task, Fraction(0))

        first, second, kind = relation[:3]
        return event(second, kind.to_finish) - event(first, kind.from_finish)

    def _duration(self, task: Task) -> Fraction:
        dated, start, finish = None, task.start, task.finish
        if start is None or finish is None:
            start = start if task.actual_start is None else task.actual_start
            finish = finish if task.actual_finish is None else task.actual_finish
        if start is not None and finish is not None:
            dated = self.position(finish, is_finish=True) - self.position(start)
        if task.duration is None:
            if dated is None:
                raise InputError(
                    task.place, "the duration is empty", "Give one, or 0 for a milestone"
                )
            if dated < 0:
                raise InputError(task.place, "it finishes before it starts", "Correct the dates")
            return dated
        if task.duration.days < 0:
            cause = f"the duration {float(task.duration.days):g} is negative"
            raise InputError(f"{task.place}, activity {task}", cause, "Use 0 or more")
        stated, report = self.days(task.duration, task.start), self._draft.report
        if task.duration.elapsed:
            report.add("Durations in elapsed time are now in working time", task)
        if not task.dates_rule or dated is None or dated < 0 or dated == stated or start == finish:
            return stated
        if task.progress is not Progress.WAITING:
            return stated or dated
        if dated > stated:
            self.stretched.add(task)
        if dated:
            why = "as another calendar, a split or rounding makes them differ"
            report.add(f"Durations are taken from the stored dates, {why}", task)
        else:
            report.add("Work that lies wholly outside the working time takes no time", task)
        return dated


def period_lengths(day_minutes: int, week_days: int) -> dict[str, Fraction]:
    """The periods that a project may get, in working days, from the longest."""
    minute = Fraction(1, day_minutes)
    lengths = {
        "month": Fraction(4 * week_days),
        "week": Fraction(week_days),
        "day": Fraction(1),
        "hour": 60 * minute,
        "half-hour": 30 * minute,
        "quarter-hour": 15 * minute,
        "minute": minute,
        "half-day": Fraction(1, 2),
        "quarter-day": Fraction(1, 4),
        "tenth-day": Fraction(1, 10),
    }
    return dict(sorted(lengths.items(), key=lambda item: -item[1]))


def choose_period(
    draft: Draft, timing: Timing, others: Collection[Fraction]
) -> tuple[str, Fraction]:
    """The longest period in which every time is whole. Minutes are only for very short work."""
    lengths = period_lengths(draft.clock.day_minutes, len(draft.clock.working_days))
    longest = lengths[draft.unit]
    if timing.first_day:
        lengths = {name: days for name, days in lengths.items() if days.numerator == 1}
    durations = set(timing.durations.values())
    times = {*durations, *timing.starts.values(), *timing.finishes.values(), *others}
    times |= {t.remaining.days for t in draft.tasks if t.remaining and not t.dates_rule}
    shortest = min(durations - {0}, default=longest)
    fitting = [(name, days) for name, days in lengths.items() if days <= longest]
    for name, days in fitting[:-1]:
        if all(time % days == 0 for time in times):
            return name, days
    hour = min(shortest, Fraction(60, draft.clock.day_minutes))
    return next((period for period in fitting if period[1] <= hour), fitting[-1])
