"""The rows of a schedule as people read them, for the printed page, the report and the workbook."""

import datetime
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from robust_core.measures.critical_path import floats
from robust_core.model import Activity, Plan, Project, Schedule
from robust_core.model.outline import Summary, outline_rows, path_of
from robust_core.wording.amounts import days, plain
from robust_core.wording.dates import (
    activity_dates,
    date_text,
    finish_date,
    moment_text,
    start_date,
    status_text,
    time_unit,
)
from robust_core.wording.phrases import lateness_text

When = datetime.date | float
"""A date or, with no calendar, the days from the start."""


@dataclass(frozen=True)
class DatedRow:
    """An activity or a summary. `start`, `finish` and the other times are periods."""

    activity: Activity | None
    name: str
    group: str
    """An activity's group, or a summary's own path."""
    level: int
    start: int
    finish: int
    first: When
    last: When
    is_started: bool
    is_finished: bool
    is_critical: bool
    rest_start: int
    """When the work that is left begins."""
    total_float: int | None = None

    @property
    def id(self) -> str:
        return self.activity.id if self.activity else ""

    @property
    def duration(self) -> int:
        """An activity's as planned; a summary's from its first start to its last finish."""
        return self.activity.duration if self.activity else self.finish - self.start

    @property
    def left(self) -> int | None:
        return self.finish - self.rest_start if self.activity else None

    @property
    def promised(self) -> int | None:
        return self.activity.promised_start if self.activity else None

    @property
    def variance(self) -> int | None:
        """How much later than promised it starts."""
        return None if self.promised is None else self.start - self.promised

    @property
    def status(self) -> str:
        return "Finished" if self.is_finished else "Under way" if self.is_started else "Not started"


def dated_rows(
    plan: Plan, rows: Iterable[Summary | int] | None = None, hand_offs: bool = True
) -> list[DatedRow]:
    """For those rows of the outline, or for all. Floats count any hand-offs, or links alone."""
    schedule = plan.require_schedule()
    total, critical = (values.tolist() for values in floats(plan, hand_offs))
    leaves = [_leaf(schedule, p, total[p], critical[p]) for p in range(len(schedule.starts))]
    return [
        _summary(row, [leaves[p] for p in row.members]) if isinstance(row, Summary) else leaves[row]
        for row in (outline_rows(plan.project) if rows is None else rows)
    ]


def has_hand_offs(plan: Plan) -> bool:
    return plan.allocation is not None and len(plan.allocation.arcs) > 0


def _leaf(schedule: Schedule, place: int, total_float: int, is_critical: bool) -> DatedRow:
    activity = schedule.project.activities[place]
    start, finish = schedule.start(activity.id), schedule.finish(activity.id)
    return DatedRow(
        activity,
        activity.label,
        activity.group,
        len(path_of(activity.group)),
        start,
        finish,
        *whens(schedule.project, activity, start, finish),
        is_started=activity.is_started,
        is_finished=activity.is_finished,
        is_critical=is_critical,
        rest_start=int(schedule.start_array[place]),
        total_float=None if activity.is_finished else total_float,
    )


def _summary(summary: Summary, members: Sequence[DatedRow]) -> DatedRow:
    return DatedRow(
        None,
        summary.name,
        summary.group,
        summary.level,
        min(row.start for row in members),
        max(row.finish for row in members),
        # By date and not by period, because milestones at one time may fall on different days.
        min(row.first for row in members),
        max(row.last for row in members),
        is_started=any(row.is_started for row in members),
        is_finished=all(row.is_finished for row in members),
        is_critical=any(row.is_critical for row in members),
        rest_start=min(row.rest_start for row in members),
    )


def length(project: Project, periods: float) -> float:
    return plain(days(project, periods))


def when(project: Project, period: float, finish: bool = False) -> When:
    if project.calendar is None:
        return length(project, period)
    return (finish_date if finish else start_date)(project.calendar, period)


def whens(project: Project, activity: Activity, start: float, finish: float) -> tuple[When, When]:
    if project.calendar is None:
        return length(project, start), length(project, finish)
    return activity_dates(project, activity, start, finish)


def promised_when(project: Project, row: DatedRow) -> When | None:
    if row.activity is None or row.promised is None:
        return None
    return whens(project, row.activity, row.promised, row.promised + row.duration)[0]


def when_text(value: When) -> str:
    return date_text(value) if isinstance(value, datetime.date) else f"{value:,}"


class Column(NamedTuple):
    title: str
    text: Callable[[DatedRow], str]


def figure_columns(project: Project, rows: Sequence[DatedRow]) -> list[Column]:
    """What stands between a row's name and its bar. Progress shows only where there is some."""

    def span(periods: int | None, sign: str = "") -> str:
        if periods is None:
            return ""
        return f"{length(project, periods):{sign if periods else ''},}".replace("-", "−")

    def dated(value: When, is_actual: bool) -> str:
        return when_text(value) + " A" * is_actual

    columns = [Column(f"{time_unit(project).capitalize()}s", lambda row: span(row.duration))]
    if any(row.is_started and row.activity for row in rows):
        columns.append(Column("Left", lambda row: span(row.left)))
    columns += [
        Column("Start", lambda row: dated(row.first, row.is_started)),
        Column("Finish", lambda row: dated(row.last, row.is_finished)),
    ]
    if any(row.promised is not None for row in rows):
        columns.append(Column("Variance", lambda row: span(row.variance, "+")))
    if any(row.total_float is not None for row in rows):
        columns.append(Column("Float", lambda row: span(row.total_float)))
    return columns


def key_dates(schedule: Schedule) -> list[str]:
    """What heads a page: the status date, the planned finish, the due date and any lateness."""
    project = schedule.project
    facts = [f"Status date {status_text(project)}"] if project.status_date is not None else []
    facts.append(f"Planned finish {moment_text(project, schedule.makespan, finish=True)}")
    if schedule.due_date is not None:
        facts.append(f"Due {moment_text(project, schedule.due, finish=True)}")
    return [*facts, lateness_text(schedule)] if schedule.lateness else facts
