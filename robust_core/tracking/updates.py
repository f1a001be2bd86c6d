"""Bring a plan up to a status date. Each call gives the new plan with a report, or refuses."""

import datetime
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from robust_core.baseline import GIVEN
from robust_core.errors import InputError, listing
from robust_core.formats import load, reader_for
from robust_core.formats.choices import Choices
from robust_core.formats.files import Source, read_bytes
from robust_core.formats.progress_table import ProgressTable, When, read_progress
from robust_core.model import Activity, Plan, Project
from robust_core.tracking import STATUS_DATE_NEEDED, recording
from robust_core.tracking.actuals import days_off_notes, entered, status_period
from robust_core.tracking.differences import Update, compared
from robust_core.tracking.forecasting import with_forecast
from robust_core.tracking.merging import check_same_project, merged
from robust_core.tracking.pushing import Layout, layout_of, push
from robust_core.tracking.retiming import Retiming, fine_enough, retimings
from robust_core.wording.dates import date_text, moment_text


def set_status_date(plan: Plan, when: When) -> Update:
    """Running work has gone on, and work that should have started is pushed."""
    return _advanced(plan, when, recording.carried_on)


def as_planned(plan: Plan, when: When) -> Update:
    """Everything has started and finished as planned up to that status date."""
    return _advanced(plan, when, recording.gone_as_planned)


def update_from_file(
    plan: Plan, path: str | os.PathLike[str], status_date: When | None = None, **choices: Any
) -> Update:
    """From a table of progress, or a newer export of the project. `choices` are those of `load`.

    `status_date` overrides the file's own.
    """
    file = Path(path)
    try:
        reader_for(file)
        source = Source(file.stem, read_bytes(file), plan.seed, Choices(**choices))
        table = read_progress(source, file, plan.project)
        if table is not None:
            return update_from_table(plan, table, status_date)
        return update_from_export(plan, load(file, seed=plan.seed, **choices), status_date)
    except InputError as error:
        raise error.in_file(os.fspath(path)) from None


def update_from_table(plan: Plan, table: ProgressTable, when: When | None = None) -> Update:
    plan, notes = recording.promised(plan), list(table.notes)
    project, calendar = plan.project, plan.project.calendar
    times = [time for entry in table.entries for time in (entry.start, entry.finish)]
    first = min((time for time in times if isinstance(time, datetime.date)), default=None)
    retiming = Retiming(calendar, calendar)
    if calendar is not None and first is not None and calendar.period_of(first) < 0:
        if any(isinstance(time, int) for time in (*times, when, table.status_date)):
            place = next(e.place for e in table.entries if first in (e.start, e.finish))
            cause = f"{date_text(first)} is before the project's first day"
            raise InputError(place, cause, "Correct it, or give every time as a date")
        retiming = Retiming(calendar, replace(calendar, start=first))
        notes.append(f"The project's first day is now {date_text(first)}, when work began.")
    before = retiming.project(project)
    now = _table_status(before, table, when)
    shift = retiming.period(0)
    carried = recording.carried_on(plan, max(now - shift, project.status_date or 0))
    moved = retiming.project(replace(project, activities=carried, status_date=max(0, now - shift)))
    activities = {activity.id: activity for activity in moved.activities}
    for entry in table.entries:
        activities[entry.id] = entered(before, activities[entry.id], entry, now)
    notes += days_off_notes(before, table.entries, activities)
    if any(entry.remaining and entry.remaining.denominator > 1 for entry in table.entries):
        notes.append(f"Remaining durations are rounded up to whole {project.period}s.")
    if now != before.status_date:
        stated = {e.id for e in table.entries if e.remaining is not None}
        notes += _assumed([a for a in activities.values() if a.id not in stated])
    after = replace(before, activities=list(activities.values()), status_date=now)
    return _updated(plan, retiming, after, retiming.layout(layout_of(plan)), notes)


def update_from_export(plan: Plan, newer: Plan, when: When | None = None) -> Update:
    """A plan whose starts are still its file's takes the newer file's; any other keeps its own."""
    check_same_project(plan.project, newer.project)
    given = plan = recording.promised(plan)
    plan = fine_enough(plan, newer.project)
    ours, theirs = retimings(plan.project, newer.project)
    before, file = ours.project(plan.project), theirs.project(newer.project)
    if isinstance(when, int):
        finer = plan.project.periods_per_day / given.project.periods_per_day
        when = ours.period(int(when * finer))
    now = file.status_date if when is None else status_period(file, when)
    now = before.status_date if now is None else now
    if now is not None:
        recording.check_status_date(before, now)
    after, notes = merged(before, file, now)
    notes = [*_conversions(given.project, after), *notes, *_on_durations(before, after, newer)]
    layout = ours.layout(layout_of(plan))
    if newer.schedule is not None:
        dated = theirs.layout(layout_of(replace(newer, allocation=None)))
        if plan.buffers is None and (plan.baseline is None or plan.baseline.method == GIVEN):
            levelled = layout.levelled and dated.levelled
            layout = layout._replace(starts=dated.starts, wanted=dated.starts, levelled=levelled)
        else:
            layout = layout._replace(wanted={**dated.starts, **layout.wanted})
        if newer.schedule.due_date is not None and dated.due != layout.due:
            theirs_due, due = (moment_text(after, t, True) for t in (dated.due, layout.due))
            notes.append(f"The file's due date is {theirs_due}; the plan's stays {due}.")
    return _updated(plan, ours, after, layout, notes)


def _advanced(plan: Plan, when: When, step: Callable[[Plan, int], list[Activity]]) -> Update:
    plan = recording.promised(plan)
    project = plan.project
    now = status_period(project, when)
    recording.check_status_date(project, now)
    after = replace(project, activities=step(plan, now), status_date=now)
    is_assumed = step is recording.carried_on and now != project.status_date
    notes = _assumed(after.activities) if is_assumed else []
    same = Retiming(project.calendar, project.calendar)
    return _updated(plan, same, after, layout_of(plan), notes)


def _updated(
    plan: Plan, retiming: Retiming, after: Project, layout: Layout, notes: Sequence[str]
) -> Update:
    before = retiming.project(plan.project)
    starts = layout_of(plan).starts
    is_redated = layout.starts != starts
    if (after.status_date or 0) > (before.status_date or 0):
        # The last word on the old status date, with whatever was typed or replanned since.
        plan = with_forecast(plan)
    forecasts = [retiming.forecast(forecast) for forecast in plan.forecasts]
    pushed = push(plan, after, layout)
    if pushed.project != plan.project or (is_redated and pushed.schedule != plan.schedule):
        is_given = plan.baseline is not None and plan.baseline.method == GIVEN
        plan = replace(pushed, baseline=plan.baseline) if is_given else pushed
    plan = replace(plan, forecasts=forecasts)
    if after.status_date is not None:
        plan = with_forecast(plan)
    return compared(before, plan, notes, retiming.starts(starts))


def _table_status(project: Project, table: ProgressTable, when: When | None) -> int:
    place = table.status_place if when is None else ""
    when = table.status_date if when is None else when
    if when is None:
        cause = "the table does not say up to when it records progress"
        remedy = "Give the status date, here or in a column headed status_date"
        raise InputError(STATUS_DATE_NEEDED, cause, remedy)
    try:
        now = status_period(project, when, (entry.finish for entry in table.entries))
        recording.check_status_date(project, now)
    except InputError as error:
        raise error.at(place) from None
    return now


def _assumed(activities: Sequence[Activity]) -> list[str]:
    running = [a.id for a in activities if a.is_started and not a.is_finished]
    if not running:
        return []
    return [
        f"No remaining duration is given for {listing(running)}: work counts as having gone on."
    ]


def _on_durations(old: Project, new: Project, file: Plan) -> list[str]:
    """If a duration changes, the reason may lie in how the file was read and not in the file."""
    kept = (a for a in new.activities if a.id in old.index and not a.is_started)
    if all(activity.duration == old.activity(activity.id).duration for activity in kept):
        return []
    return [note for note in file.notes if note.startswith("Durations")]


def _conversions(old: Project, new: Project) -> list[str]:
    notes = []
    if old.period != new.period:
        notes.append(f"The plan now counts in {new.period}s, to hold the file's times.")
    if old.retained_logic != new.retained_logic:
        rule = "waits for its predecessor" if new.retained_logic else "goes on regardless"
        notes.append(f"As in the file, work that began out of sequence now {rule}.")
    was, now = old.calendar, new.calendar
    if now is not None and (was is None or was.start != now.start):
        notes.append(f"The project's first day is now {date_text(now.date_of(0))}.")
    if was and now and (was.working_days, was.holidays) != (now.working_days, now.holidays):
        notes.append(
            "The plan takes the file's working days and holidays. Promises keep their dates."
        )
    return notes
