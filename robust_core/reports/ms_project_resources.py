"""The resources and assignments of an MS Project XML export."""

import datetime
from fractions import Fraction
from xml.etree.ElementTree import Element

from robust_core.formats.markup import add
from robust_core.formats.schedulers.ms_fields import NAME_FIELD, UNLIMITED_FIELD, allowed_name
from robust_core.model import Project, Resource, Schedule
from robust_core.reports.ms_project_times import Times, fill

RESOURCE_FIELDS = {NAME_FIELD: (205520904, "Text1"), UNLIMITED_FIELD: (205520905, "Text2")}
_EVER_SINCE, _FOR_GOOD = "1984-01-01T00:00:00", ("2049-12-31T23:59:00", "2149-12-31T23:59:00")


def write_resources(resources: Element, project: Project, times: Times) -> None:
    taken = {r.id.casefold() for r in project.resources if allowed_name(r.id) == r.id}
    for uid, resource in enumerate(project.resources, 1):
        name = allowed_name(resource.id)
        while name != resource.id and name.casefold() in taken:
            name = f"{name} ({uid})"
        taken.add(name.casefold())
        entry = fill(add(resources, "Resource"), UID=uid, ID=uid, Name=name, Type=1, IsNull=0)
        fill(entry, MaxUnits=resource.capacity / resource.scale)
        fill(entry, CanLevel=int(not resource.unlimited))
        values = {
            NAME_FIELD: resource.id if name != resource.id else "",
            UNLIMITED_FIELD: "Y" * resource.unlimited,
        }
        for alias, value in values.items():
            if value:
                fill(
                    add(entry, "ExtendedAttribute"), FieldID=RESOURCE_FIELDS[alias][0], Value=value
                )
        if resource.availability:
            _availability(add(entry, "AvailabilityPeriods"), resource, times)


def _availability(periods: Element, resource: Resource, times: Times) -> None:
    steps = dict(((0, resource.capacity), *resource.availability))
    changes = []
    for time in list(steps)[1:]:
        moment = datetime.datetime.fromisoformat(times.moment(time))
        # MS Project's periods are whole days, which a change at the head of a day keeps to.
        opens_day = time * times.period % times.day == 0
        changes.append(moment.replace(hour=0, minute=0) if opens_day else moment)
    firsts = [_EVER_SINCE, *(moment.isoformat() for moment in changes)]
    lasts = [(moment - datetime.timedelta(minutes=1)).isoformat() for moment in changes]
    lasts.append(_FOR_GOOD[firsts[-1] >= _FOR_GOOD[0]])
    for first, last, units in zip(firsts, lasts, steps.values(), strict=True):
        period = fill(add(periods, "AvailabilityPeriod"), AvailableFrom=first, AvailableTo=last)
        fill(period, AvailableUnits=units / resource.scale)


def work_done_and_left(schedule: Schedule, place: int) -> tuple[int, int]:
    """In periods."""
    project = schedule.project
    activity, now = project.activities[place], project.status_date or 0
    if activity.actual_start is None:
        return 0, activity.duration
    until = now if activity.actual_finish is None else activity.actual_finish
    return until - activity.actual_start, activity.left_at(now)


def write_assignments(assignments: Element, schedule: Schedule, times: Times) -> None:
    project = schedule.project
    for place, activity in enumerate(project.activities):
        if not activity.demands:
            continue
        done, left = work_done_and_left(schedule, place)
        start, finish = times.ends(activity, schedule.starts[place], schedule.finish(activity.id))
        for id, units in activity.demands.items():
            share = Fraction(units, project.resource(id).scale)
            fill(
                add(assignments, "Assignment"),
                UID=len(assignments),
                TaskUID=place + 1,
                ResourceUID=project.resource_index[id] + 1,
                ActualFinish=finish if activity.is_finished else None,
                ActualStart=start if activity.is_started else None,
                ActualWork=times.duration(share * done),
                Finish=finish,
                RemainingWork=times.duration(share * left),
                Start=start,
                Units=float(share),
                Work=times.duration(share * (done + left)),
            )
