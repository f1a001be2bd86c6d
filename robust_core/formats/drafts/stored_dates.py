"""The dates that a plan shows, against those in its file."""

import datetime
from dataclasses import replace

from robust_core.formats.drafts.clock import Moment, day_of
from robust_core.formats.drafts.draft import Draft, Task
from robust_core.model import Activity, Calendar, Schedule
from robust_core.wording.dates import finish_date, planned_dates, start_date


def file_dates(task: Task) -> tuple[Moment | None, Moment | None]:
    """Actual as far as it has got."""
    return (
        task.start if task.actual_start is None else task.actual_start,
        task.finish if task.actual_finish is None else task.actual_finish,
    )


def marked(activity: Activity, task: Task, calendar: Calendar | None, time: int) -> Activity:
    """A milestone between two working days goes on the one that its file names."""
    start, finish = file_dates(task)
    moment = task.actual_finish or start or finish
    if activity.duration or calendar is None or not isinstance(moment, datetime.date):
        return activity
    opens, closes = start_date(calendar, time), finish_date(calendar, time)
    if time % calendar.periods_per_day == 0:
        if day_of(moment) == opens:
            return replace(activity, marks="start")
        if day_of(moment) == closes or (closes < day_of(moment) < opens and not activity.marks):
            return replace(activity, marks="finish")
    return activity


def name_changed_dates(draft: Draft, schedule: Schedule) -> None:
    """Whatever the cause, no date of a scheduler's file changes unannounced."""
    if schedule.project.calendar is None:
        return
    for task in draft.tasks:
        shown = planned_dates(schedule, task.id)
        if not all(map(_agree, file_dates(task), shown)):
            heading = "Activities start or finish on another day than in the file"
            draft.report.add(heading, task, serious=True, in_full=True)


def _agree(moment: Moment | None, day: datetime.date) -> bool:
    return not isinstance(moment, datetime.date) or day_of(moment) == day
