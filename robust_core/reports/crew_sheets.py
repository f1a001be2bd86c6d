"""Who does the work that is left, as tables: the roster, the hand-offs and the look-ahead."""

from collections.abc import Iterator
from typing import NamedTuple

from robust_core.model import Plan, Resource, Schedule
from robust_core.model.work_left import FOREVER
from robust_core.reports.dated_rows import When, length, when, whens
from robust_core.reports.look_ahead import Crew, LookAhead, Task, absence_text, look_ahead
from robust_core.reports.sheets import (
    Columns,
    Table,
    as_csv,
    length_title,
    members,
    tabulate,
    time_title,
)
from robust_core.wording.amounts import people, people_text

POOL = "(pool)"
_MOST_SINGLE_UNITS = 200


class _Stop(NamedTuple):
    """Where units are: on an activity, away, or in the pool. Only the first has an id."""

    label: str
    id: str | None = None
    group: str | None = None
    start: int = 0
    finish: int | None = None
    first: When | None = None
    last: When | None = None


class _Stint(NamedTuple):
    resource: str
    unit: str
    before: _Stop
    stop: _Stop
    after: _Stop


class _HandOff(NamedTuple):
    resource: Resource
    units: int
    supplier: _Stop
    receiver: _Stop
    free: int


def _stops(schedule: Schedule) -> dict[str, _Stop]:
    project, stops = schedule.project, {}
    for node, start in zip(project.nodes, schedule.start_array.tolist(), strict=True):
        if not node.demands:
            continue
        finish = start + node.duration
        if node.id in project.index:
            stop = _Stop(node.label, node.id, node.group, start)
        else:
            stop = _Stop(absence_text(schedule, node.id), start=start)
        if finish >= FOREVER:
            stops[node.id] = stop._replace(first=when(project, start))
        else:
            first, last = whens(project, node, start, finish)
            stops[node.id] = stop._replace(finish=finish, first=first, last=last)
    return stops


def units_name(resource: Resource, units: range, for_people: bool = True) -> str:
    """Programs get the parts of a person by number, which tells any two rows apart."""
    first, last = resource.unit_name(units[0]), resource.unit_name(units[-1])
    scale = resource.scale
    if len(units) == 1 and (scale == 1 or not for_people):
        return first
    if scale == 1 and units[0] < len(resource.unit_names) and len(units) < 10:
        return ", ".join(map(resource.unit_name, units))
    member, count = first.rpartition(" (")[0], members(resource, len(units))
    if units[0] // scale == units[-1] // scale:
        return member if count == 1 else f"{member} ({count:.0%})"
    total = ""
    if scale > 1 and for_people:
        first, last = member, last.rpartition(" (")[0]
        if units.start % scale or units.stop % scale:
            total = f" ({people_text(resource, len(units))} in all)"
    return f"{first} to {last.removeprefix(f'{resource.id} ')}{total}"


def _stints(plan: Plan, for_people: bool) -> Iterator[_Stint]:
    from robust_core.allocation.units import assign_units

    allocation, pool = plan.require_allocation(), _Stop(POOL)
    stops = _stops(allocation.schedule)
    for band in assign_units(allocation):
        resource = plan.project.resource(band.resource)
        route = [pool, *(stops[id] for id in band.activities), pool]
        singly = resource.capacity <= _MOST_SINGLE_UNITS and resource.scale == 1
        for units in [range(u, u + 1) for u in band.units] if singly else [band.units]:
            name = units_name(resource, units, for_people)
            for before, stop, after in zip(route, route[1:], route[2:], strict=False):
                yield _Stint(resource.id, name, before, stop, after)


def roster_table(plan: Plan, for_people: bool = False) -> Table:
    """Who does what, when, from whom and to whom.

    Each unit has rows of its own, unless its resource has very many or is counted in parts:
    then units that share all their work share their rows.
    """
    project = plan.project
    columns: Columns[_Stint] = {
        "Resource": lambda s: s.resource,
        "Unit": lambda s: s.unit,
        "Activity ID": lambda s: s.stop.id,
        "Activity": lambda s: s.stop.label,
    }
    if for_people or project.calendar:
        titles = (
            time_title(project, t) if for_people else f"{t} date" for t in ("Start", "Finish")
        )
        columns |= {next(titles): lambda s: s.stop.first, next(titles): lambda s: s.stop.last}
    if not for_people:
        columns[f"Start {project.period}"] = lambda s: s.stop.start
        columns[f"Finish {project.period}"] = lambda s: s.stop.finish
    columns |= {
        "Comes from": lambda s: s.before.label,
        "Goes to": lambda s: s.after.label,
        "Comes from ID": lambda s: s.before.id,
        "Goes to ID": lambda s: s.after.id,
        "Group": lambda s: s.stop.group,
    }
    return tabulate(columns, _stints(plan, for_people))


def hand_off_table(plan: Plan, for_people: bool = False) -> Table:
    """The flows between activities, and to and from absences, in the order they are needed."""
    project, allocation = plan.project, plan.require_allocation()
    stops, period = _stops(allocation.schedule), project.period
    hand_offs = [
        _HandOff(project.resource(id), n, stops[one], stops[other], allocation.schedule.finish(one))
        for one, other, id, n in allocation.flows
        if one is not None and other is not None and (stops[one].id or stops[other].id)
    ]
    columns: Columns[_HandOff] = {
        "Resource": lambda h: h.resource.id,
        "Units": lambda h: (people if for_people else members)(h.resource, h.units),
        "From ID": lambda h: h.supplier.id,
        "From": lambda h: h.supplier.label,
        "To ID": lambda h: h.receiver.id,
        "To": lambda h: h.receiver.label,
    }
    if for_people or project.calendar:
        columns[time_title(project, "Free on")] = lambda h: h.supplier.last
        columns[time_title(project, "Needed on")] = lambda h: h.receiver.first
    if not for_people:
        columns[f"Free at {period}"] = lambda h: h.free
        columns[f"Needed at {period}"] = lambda h: h.receiver.start
        columns[f"Slack ({period}s)"] = lambda h: h.receiver.start - h.free
    if for_people or project.periods_per_day != 1:
        title = length_title(project, "Slack") if for_people else "Slack in working days"
        columns[title] = lambda h: length(project, h.receiver.start - h.free)
    columns |= {"From group": lambda h: h.supplier.group, "To group": lambda h: h.receiver.group}
    return tabulate(columns, sorted(hand_offs, key=lambda h: h.receiver.start))


def look_ahead_table(plan: Plan, ahead: LookAhead | None = None) -> Table:
    """A row for each crew and activity; by default for the weeks after the status date."""
    project = plan.project
    columns: Columns[tuple[Crew, Task]] = {
        "Crew": lambda e: e[0].name,
        "ID": lambda e: e[1].row.id,
        "Activity": lambda e: e[1].row.name,
        "Group": lambda e: e[1].row.group,
        time_title(project, "Start"): lambda e: e[1].row.first,
        time_title(project, "Finish"): lambda e: e[1].row.last,
        "Status": lambda e: e[1].row.status,
        length_title(project, "Remaining"): lambda e: length(project, e[1].row.left or 0),
        "Needs": lambda e: e[0].resource and people(e[0].resource, e[1].units),
        "Come from": lambda e: "; ".join(map(str, e[1].sources)),
        "Go to": lambda e: "; ".join(map(str, e[1].targets)),
    }
    crews = (ahead or look_ahead(plan)).crews
    return tabulate(columns, ((crew, task) for crew in crews for task in crew.tasks))


write_roster = as_csv(roster_table)
write_hand_offs = as_csv(hand_off_table)
write_look_ahead = as_csv(look_ahead_table)
