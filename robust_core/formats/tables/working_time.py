"""The working week and hours that a table's dates imply."""

import datetime
from collections.abc import Sequence
from itertools import product

from robust_core.formats.drafts import Clock, Draft, Task
from robust_core.formats.drafts.clock import DAY, OFFICE_HOURS, Shifts, day_of, is_whole_day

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


def find_clock(draft: Draft, tasks: Sequence[Task], is_known: bool) -> None:
    """Choose the working time under which most durations match their dates.

    If it `is_known` already, only times of day that say nothing are dropped.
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

    clocks = {
        (name, hours): Clock(tuple(hours if day in days else () for day in range(7)))
        for hours, (name, days) in product(_HOURS if times else _HOURS[:1], _WEEKS.items())
    }
    (name, hours), draft.clock = max(clocks.items(), key=lambda item: merit(item[1]))
    spelled = " and ".join(f"{begin // 60}:00–{end // 60}:00" for begin, end in hours)
    draft.report.say(
        f"The working time that best fits the dates is {name}"
        f"{f', {spelled}' if times else ''}, with no holidays.",
        routine=name == "Monday to Friday",
    )
    if not times:
        return
    spans = {task: (draft.clock.between(a, b), days) for a, b, days, task in dated}
    if 2 * sum(span == days for span, days in spans.values()) > len(spans):
        # A scheduler wrote this, and rounded the durations. A longer span may hide holidays.
        draft.is_from_scheduler = True
        for task in tasks:
            span, days = spans.get(task, (0, 0))
            task.dates_rule = span < days + 1


def _is_within(clock: Clock, moment: datetime.date, timed: bool) -> bool:
    shifts = clock.shifts(day_of(moment))
    if not timed or not isinstance(moment, datetime.datetime):
        return bool(shifts)
    return any(begin <= moment.hour * 60 + moment.minute <= end for begin, end in shifts)
