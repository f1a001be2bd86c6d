"""A draft's durations, starts and lags in working days, exactly, and the period that fits them."""

import datetime
import math
from collections.abc import Collection, Sequence
from fractions import Fraction

from robust_core.errors import InputError
from robust_core.formats.drafts.clock import Moment, day_of, is_whole_day
from robust_core.formats.drafts.draft import Draft, Progress, Relation, Span, Task

_LONGEST_WAIT = 90
"""Days. A project start that lies further before the first task is left over from an old plan."""


class Timing:
    """Times count from the first working day of the project."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        given = [task.start or task.finish for task in draft.tasks]
        if not any(given) and not draft.start:
            given = [moment for task in draft.tasks for _, moment in task.constraints]
        days = [day_of(moment) for moment in given if isinstance(moment, datetime.date)]
        self.first_day = first = min(days, default=draft.start)
        if draft.start and first and 0 < (first - draft.start).days < _LONGEST_WAIT:
            self.first_day = draft.start
        self._origin = draft.clock.position(self.first_day) if self.first_day else Fraction(0)
        self.durations: dict[Task, Fraction] = {}
        self.starts: dict[Task, Fraction] = {}
        for task in draft.tasks:
            self.durations[task] = duration = self._duration(task)
            if task.start is not None:
                self.starts[task] = self.position(task.start)
            elif task.finish is not None:
                # A milestone's date is a day within which it falls, not the end of that day.
                self.starts[task] = self.position(task.finish, bool(duration)) - duration
        if (earliest := min(self.starts.values(), default=0)) < 0 and self.first_day:
            days_before = math.ceil(-earliest)
            self.first_day = draft.clock.calendar(self.first_day).date_of(-days_before)
            self._origin -= days_before
            self.starts = {task: start + days_before for task, start in self.starts.items()}

    def position(self, moment: Moment, is_finish: bool = False) -> Fraction:
        if isinstance(moment, Fraction):
            return moment
        return self._draft.clock.position(moment, is_finish) - self._origin

    def finish(self, task: Task) -> Fraction:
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
        lag = self.days(relation.lag, leaves) + relation.share * self.durations[first]
        report = self._draft.report
        if relation.share:
            report.add("Lags in percent are now fixed times", relation)
        if relation.lag.elapsed and relation.lag.days:
            report.add("Lags in elapsed time are now in working time", relation)
        if lag and first.dates_rule and second.dates_rule and not second.progress.value:
            gap = self._gap(relation)
            if gap < lag and (gap >= 0 or lag < 0) and not first.progress.value:
                report.add("Lags are shortened to what the stored dates leave", relation)
                return gap
        return lag

    def holds(self, relation: Relation, lag: Fraction) -> bool:
        """Whether the file's own dates keep the link, whatever became of the durations."""
        if not {relation.predecessor, relation.successor} <= self.starts.keys():
            return True
        return self._gap(relation) >= lag

    def _gap(self, relation: Relation) -> Fraction:
        def event(task: Task, is_finish: bool) -> Fraction:
            if is_finish and task.dates_rule and task.finish is not None:
                return self.position(task.finish, is_finish=True)
            return self.finish(task) if is_finish else self.starts.get(task, Fraction(0))

        first, second, kind = relation[:3]
        return event(second, kind.to_finish) - event(first, kind.from_finish)

    def _duration(self, task: Task) -> Fraction:
        dated = None
        if task.start is not None and task.finish is not None:
            dated = self.position(task.finish, is_finish=True) - self.position(task.start)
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
        if task.dates_rule and dated is not None and dated > 0 and dated != stated:
            if task.progress is Progress.WAITING:
                why = "as another calendar, a split or rounding makes them differ"
                report.add(f"Durations are taken from the stored dates, {why}", task)
            else:
                report.add("Durations of started work are taken from its dates", task)
            return dated
        return stated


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
    times = {*durations, *timing.starts.values(), *others}
    shortest = min(durations - {0}, default=longest)
    fitting = [(name, days) for name, days in lengths.items() if days <= longest]
    for name, days in fitting[:-1]:
        if all(time % days == 0 for time in times):
            return name, days
    hour = min(shortest, Fraction(60, draft.clock.day_minutes))
    return next((period for period in fitting if period[1] <= hour), fitting[-1])
