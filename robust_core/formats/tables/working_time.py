"""The working week and hours that a table's dates imply."""

import datetime
from collections.abc import Sequence
from fractions import Fraction
from itertools import product

from robust_core.formats.drafts import Clock, Draft, Task
from robust_core.formats.drafts.clock import DAY, OFFICE_HOURS, Shifts, day_of, is_whole_day
from robust_core.wording.dates import date_text

_LONGEST_BREAK = 40
EVERY_DAY = Clock((OFFICE_HOURS,) * 7)
_WEEKS = {
    "Monday to Friday": range(5),
    "Monday to Saturday": range(6),
    "every day": range(7),
    "Sunday to Thursday": (6, 0, 1, 2, 3),
}
_HOURS: tuple[Shifts, ...] = (
    OFFICE_HOURS,
    *(
        tuple((60 * begin, 60 * end) for begin, end in shifts)
        for shifts in (
            [(8, 16)],
            [(9, 17)],
            [(7, 15)],
            [(9, 12), (13, 18)],
            [(9, 13), (14, 18)],
            [(9, 13), (15, 19)],
            [(7, 12), (13, 18)],
            [(7, 17)],
            [(7, 19)],
            [(6, 18)],
        )
    ),
    ((0, DAY),),
)


def find_clock(draft: Draft, tasks: Sequence[Task], is_known: bool, has_floats: bool) -> None:
    """Choose the working time under which most durations match their dates.

    If it `is_known` already, only times of day that say nothing are dropped. The holidays
    that the draft has stay. A table that `has_floats` is a scheduler's, even without times of day.
    """
    moments = [m for t in tasks for m in (t.start, t.finish) if isinstance(m, datetime.date)]
    if not moments:
        return
    draft.links_rule = True
    times = [m for m in moments if isinstance(m, datetime.datetime)]
    if len({moment.time() for moment in times}) == 1:  # One time on every date says nothing.
        times = []
        for task in tasks:
            task.start, task.finish = (
                day_of(m) if isinstance(m, datetime.date) else m for m in (task.start, task.finish)
            )
    if is_known:
        return
    dated = [
        (t.start, t.finish, t.duration.days, t)
        for t in tasks
        if isinstance(t.start, datetime.date) and isinstance(t.finish, datetime.date)
        if t.duration and t.duration.days and not t.duration.elapsed
    ]
    sample = dated[:: len(dated) // 200 + 1]

    def merit(clock: Clock) -> tuple[int, int]:
        matches = 0
        for start, finish, days, _ in sample:
            span = clock.between(start, finish)
            # A finish without a time may be the last day of work, or the day after.
            matches += days <= span <= days + 1 if is_whole_day(finish) else span == days
            matches += span == days
        outside = sum(not _is_within(clock, moment, bool(times)) for moment in moments[:400])
        return matches - (outside if sample else 0), -outside

    listed = draft.clock.exceptions
    clocks = {
        (name, hours): Clock(tuple(hours if day in days else () for day in range(7)), listed)
        for hours, (name, days) in product(_HOURS if times else _HOURS[:1], _WEEKS.items())
    }
    (name, hours), draft.clock = max(clocks.items(), key=lambda item: merit(item[1]))
    holidays = _holidays(draft.clock, [entry[:3] for entry in dated], moments)
    draft.clock = Clock(draft.clock.week, {**listed, **dict.fromkeys(holidays, ())})
    for day in holidays:
        draft.report.add("Days that the dates skip are taken for holidays", date_text(day))
    spelled = " and ".join(f"{begin // 60}:00–{end // 60}:00" for begin, end in hours)
    draft.report.say(
        f"The working time that best fits the dates is {name}"
        f"{f', {spelled}' if times else ''}{'' if holidays or listed else ', with no holidays'}.",
        routine=name == "Monday to Friday",
    )
    if not times and not has_floats:
        return
    spans = {task: (draft.clock.between(a, b), days) for a, b, days, task in dated}
    if 2 * sum(span == days for span, days in spans.values()) > len(spans):
        # A scheduler wrote this, and rounded the durations. A longer span hides days off.
        draft.is_from_scheduler = True
        for task in tasks:
            span, days = spans.get(task, (0, 0))
            # Whole days say less than a duration does, unless they are too many for it.
            task.dates_rule = bool(times) or span >= days + 1


def _holidays(
    clock: Clock,
    dated: Sequence[tuple[datetime.date, datetime.date, Fraction]],
    moments: Sequence[datetime.date],
) -> list[datetime.date]:
    """Runs of days on which nothing starts or ends, and without which several durations fit."""
    spans = [(day_of(a), day_of(b), clock.between(a, b) - days) for a, b, days in dated[:5_000]]
    long = [span for span in spans if span[2] >= 1]
    if len(long) < 2 or 2 * len(long) > len(spans):
        return []
    # Work that fits its dates as they are shows that the days in between were worked.
    worked = sorted(
        {*((a, b) for a, b, extra in spans if not extra), *((day_of(m),) * 2 for m in set(moments))}
    )
    holidays: list[datetime.date] = []
    reach = worked[0][1]
    for first, last in worked:
        if 1 < (gap := (first - reach).days) < _LONGEST_BREAK:
            run = [day for n in range(1, gap) if clock.shifts(day := reach + datetime.timedelta(n))]
            if (
                run
                and sum(a <= reach and first <= b and extra == len(run) for a, b, extra in long) > 1
            ):
                holidays += run
        reach = max(reach, last)
    return holidays


def _is_within(clock: Clock, moment: datetime.date, timed: bool) -> bool:
    shifts = clock.shifts(day_of(moment))
    if not timed or not isinstance(moment, datetime.datetime):
        return bool(shifts)
    return any(begin <= moment.hour * 60 + moment.minute <= end for begin, end in shifts)
