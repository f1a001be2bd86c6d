"""Each crew's work in the next weeks, and from whom and to whom its people or machines go."""

import datetime
from collections import defaultdict
from typing import NamedTuple

from robust_core.errors import InputError
from robust_core.model import Plan, Project, Resource, Schedule
from robust_core.model.work_left import FOREVER
from robust_core.reports.dated_rows import DatedRow, dated_rows
from robust_core.wording.amounts import people_text
from robust_core.wording.dates import moment_text, start_date
from robust_core.wording.phrases import title_of

WEEKS = 3
MOST_WEEKS = 52
NO_CREW = "Work without a crew"


class Transfer(NamedTuple):
    what: str
    """`2 from W1 Dig`."""
    when: str = ""
    """`ends 3 Mar 2027`."""

    def __str__(self) -> str:
        return ", ".join(filter(None, self))


class Task(NamedTuple):
    row: DatedRow
    units: int
    sources: list[Transfer]
    """Who hands it how many, and when they are free. Empty until the plan is allocated."""
    targets: list[Transfer]


class Crew(NamedTuple):
    resource: Resource | None
    """None for the work that needs no resource."""
    tasks: list[Task]
    absences: list[str]

    @property
    def name(self) -> str:
        return self.resource.id if self.resource else NO_CREW


class LookAhead(NamedTuple):
    first: int
    last: int
    crews: list[Crew]
    """Those that have work in that time."""


def look_ahead(plan: Plan, first: int | None = None, weeks: int = WEEKS) -> LookAhead:
    """The work that is left within so many weeks of the period `first`, or of the status date."""
    if not 1 <= weeks <= MOST_WEEKS:
        raise InputError("look-ahead", f"it cannot cover {weeks} weeks", f"Use 1 to {MOST_WEEKS}")
    project, schedule = plan.project, plan.require_schedule()
    begin = (project.status_date or 0) if first is None else first
    end = _weeks_after(project, begin, weeks)
    every = dated_rows(plan, range(len(project.activities)))
    rows = sorted(
        (row for row in every if _falls_within(project, row, begin, end)),
        key=lambda row: (row.rest_start, row.finish),
    )
    sources, targets = _transfers(plan, {row.id for row in rows})
    tasks: defaultdict[str, list[Task]] = defaultdict(list)
    for row in rows:
        for id, units in (project.activity(row.id).demands or {"": 0}).items():
            tasks[id].append(Task(row, units, sources[id, row.id], targets[id, row.id]))
    crews = [
        Crew(resource, tasks[resource.id], _absences(schedule, resource, begin, end))
        for resource in project.resources
    ]
    return LookAhead(begin, end, [c for c in (*crews, Crew(None, tasks[""], [])) if c.tasks])


def absence_text(schedule: Schedule, id: str) -> str:
    """`Crane away from 3 Mar 2027 to 5 Mar 2027`, for the node of an absence."""
    project, start, finish = schedule.project, schedule.start(id), schedule.finish(id)
    name, since = project.node(id).name, moment_text(project, start)
    if finish >= FOREVER:
        return f"{name} from {since} on"
    until = moment_text(project, finish, finish=True)
    if start <= (project.status_date or 0):
        return f"{name} until {until}"
    return f"{name} on {since}" if since == until else f"{name} from {since} to {until}"


def _weeks_after(project: Project, period: int, weeks: int) -> int:
    if (calendar := project.calendar) is None:
        return period + max(1, int(5 * weeks * project.periods_per_day))
    first, span = start_date(calendar, period), datetime.timedelta(weeks=weeks)
    return calendar.period_of(min(first, datetime.date.max - span) + span)


def _falls_within(project: Project, row: DatedRow, begin: int, end: int) -> bool:
    if row.is_finished:
        return False
    if row.finish > row.rest_start:
        return row.rest_start < end and row.finish > begin
    # A milestone on the edge belongs to the side whose date it bears, or is the first thing left.
    if (calendar := project.calendar) and row.finish == end:
        return row.last != start_date(calendar, end)
    if calendar and row.finish == begin != project.status_date:
        return row.last == start_date(calendar, begin)
    return begin <= row.finish <= end


_Transfers = defaultdict[tuple[str, str], list[Transfer]]


def _transfers(plan: Plan, ids: set[str]) -> tuple[_Transfers, _Transfers]:
    """By resource and activity, where its units come from and where they go."""
    project, schedule = plan.project, plan.require_schedule()
    sources: _Transfers = defaultdict(list)
    targets: _Transfers = defaultdict(list)

    def transfer(count: str, way: str, id: str | None) -> Transfer:
        if id is None:
            return Transfer(f"{count} {way} the pool")
        if id not in project.index:
            verb = "back" if way == "from" else "leaving"
            return Transfer(f"{count} {verb}", absence_text(schedule, id))
        activity = project.activity(id)
        if way == "from":
            when = f"ends {moment_text(project, schedule.finish(id), finish=True)}"
        else:
            needed = moment_text(project, int(schedule.start_array[project.index[id]]))
            when = f"{'goes on' if activity.is_started else 'starts'} {needed}"
        return Transfer(f"{count} {way} {' '.join(title_of(activity).split())}", when)

    for supplier, receiver, id, units in plan.allocation.flows if plan.allocation else ():
        count = people_text(project.resource(id), units)
        if receiver in ids:
            node = project.node(receiver)
            is_running = node.is_started and node.pinned_start == project.status_date
            source = (
                Transfer(f"{count} already on it")
                if is_running
                else transfer(count, "from", supplier)
            )
            sources[id, receiver].append(source)
        if supplier in ids:
            targets[id, supplier].append(transfer(count, "to", receiver))
    return sources, targets


def _absences(schedule: Schedule, resource: Resource, begin: int, end: int) -> list[str]:
    project = schedule.project
    return [
        f"{people_text(resource, node.demands[resource.id])} × {absence_text(schedule, node.id)}"
        for node in project.nodes[len(project.activities) :]
        if resource.id in node.demands
        and schedule.start(node.id) < end
        and schedule.finish(node.id) > begin
    ]
