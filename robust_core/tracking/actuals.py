"""The rows of a table of progress, checked and entered in the activities."""

import datetime
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from robust_core.editing.drags import with_duration
from robust_core.errors import InputError
from robust_core.formats.progress_table import Entry, When
from robust_core.model import Activity, Project
from robust_core.wording.dates import (
    activity_texts,
    date_text,
    finish_date,
    moment_text,
    opens_its_day,
    start_date,
)
from robust_core.wording.parsing import finish_period, start_period


def status_period(project: Project, when: When, finishes: Iterable[When | None] = ()) -> int:
    """A day means its beginning, or its end if work has finished on that very day.

    `finishes` are those that come besides the project's own.
    """
    if isinstance(when, int):
        return when
    calendar = project.calendar
    if calendar is None:
        cause = "it is a date, but the project has no calendar"
        raise InputError("status date", cause, "Give the number of a period")
    try:
        begins = start_period(calendar, when)
    except InputError as error:
        raise error.at("status date") from None
    ends = [*finishes, *(activity.actual_finish for activity in project.activities)]
    days = {finish_date(calendar, end) if isinstance(end, int) and end else end for end in ends}
    if when in days:
        return max(begins, calendar.period_of(when + datetime.timedelta(1)))
    now = project.status_date
    return now if now is not None and start_date(calendar, now) == when else begins


def entered(project: Project, activity: Activity, entry: Entry, status_date: int) -> Activity:
    """The activity with what its row says. An empty cell leaves what was known."""
    try:
        return _entered(project, activity, entry, status_date)
    except InputError as error:
        place = f"{entry.place}, activity {entry.id}"
        raise InputError(place, error.cause, error.remedy, activity=entry.id) from None


def days_off_notes(
    project: Project, entries: Iterable[Entry], activities: Mapping[str, Activity]
) -> Iterator[str]:
    """A note for each row with a day that is not worked, which no period can stand for."""
    if (calendar := project.calendar) is None:
        return
    for entry in entries:
        activity = activities[entry.id]
        start, finish = activity.actual_start, activity.actual_finish
        given = (day for day in (entry.start, entry.finish) if isinstance(day, datetime.date))
        off = [date_text(day) for day in given if calendar.date_of(calendar.period_of(day)) != day]
        if off and start is not None:
            ends = activity_texts(project, activity, start, start if finish is None else finish)
            kept = "started on " * (finish is None) + " to ".join(dict.fromkeys(ends))
            days = " or ".join(dict.fromkeys(off))
            yield f"The calendar has no work on {days}, so {entry.id} is recorded as {kept}."


def _entered(project: Project, activity: Activity, entry: Entry, now: int) -> Activity:
    start = _period(project, entry.start, activity.actual_start, False)
    finish = _period(project, entry.finish, activity.actual_finish, True)
    first, last = entry.start, entry.finish
    by_day = isinstance(first, datetime.date) and isinstance(last, datetime.date) and last < first
    if first is not None and last is not None and (by_day or (finish or 0) < (start or 0)):
        cause = (
            f"its actual finish, {_text(project, last, True)}, "
            f"is before its actual start, {_text(project, first, False)}"
        )
        raise InputError("", cause, "Correct one of the two")
    left = None if entry.remaining is None else math.ceil(entry.remaining)
    if activity.is_milestone and (first, last) != (None, None):
        when = first if last is None else last
        closes = not opens_its_day(project, activity)
        start = finish = _period(project, when, activity.actual_finish, closes)
        if isinstance(when, datetime.date) and (finish or 0) > now:
            start = finish = max(now, _period(project, when, None, False) or 0)
    for given, time, is_finish in ((first, start, False), (last, finish, True)):
        if given is not None and (time or 0) > now:
            cause = (
                f"its actual {'finish' if is_finish else 'start'}, "
                f"{_text(project, given, is_finish)}, "
                f"is after the status date, {moment_text(project, now)}"
            )
            raise InputError("", cause, "Correct it, or give a later status date")
    if start is None and finish is None:
        if left == 0 and activity.duration:
            cause = "nothing of it remains, but it has no actual start"
            raise InputError("", cause, "Give its actual start and finish")
        # Schedulers list the whole duration of waiting work as remaining.
        return activity if left in (None, activity.duration) else with_duration(activity, left or 0)
    if left and last is None:
        finish = None
    if left is None and finish is None and start == activity.actual_start:
        left = activity.remaining
    return replace(activity, actual_start=start, actual_finish=finish, remaining=left)


def _period(project: Project, when: When | None, known: int | None, is_finish: bool) -> int | None:
    """A day that agrees with the time already known keeps that time, which may be finer."""
    if not isinstance(when, datetime.date):
        return known if when is None else when
    calendar = project.calendar
    assert calendar is not None
    if known is not None and (finish_date if is_finish else start_date)(calendar, known) == when:
        return known
    return (finish_period if is_finish else start_period)(calendar, when)


def _text(project: Project, when: When, is_finish: bool) -> str:
    if isinstance(when, datetime.date):
        return date_text(when)
    return moment_text(project, when, is_finish)
