"""A plan as tables for people. The first row of each is its header."""

import datetime
from collections.abc import Callable
from fractions import Fraction
from functools import cache

from robust_core.formats.delimited import write_delimited
from robust_core.formats.plain_csv import predecessor_cells
from robust_core.model import Activity, Plan, Project, Resource

Table = list[list[object]]

POOL = "(pool)"
_MOST_SINGLE_UNITS = 200
_MEASURES = {
    "stability": ("Stability cost", "Expected weighted delay of the starts and the finish"),
    "stability_margin": ("Margin of the stability cost", "Half the 95% confidence interval"),
    "unweighted_stability": ("Unweighted stability", "Expected delay with every weight 1"),
    "unweighted_margin": ("Margin of unweighted stability", "Half the 95% confidence interval"),
    "lb0": ("Lower bound (LB0)", "No allocation of these starts costs less"),
    "on_time": ("Chance on time", "Of finishing by the due date, from 0 to 1"),
    "makespan": ("Makespan", "The planned finish"),
    "due": ("Due date", "The promised finish"),
    "expected_finish": ("Expected finish", "The mean over the simulated executions"),
    "p80_finish": ("P80 finish", "Four in five executions finish by then"),
}


class Times:
    """Periods as dates, where the project has a calendar."""

    def __init__(self, project: Project) -> None:
        self._date_of = project.calendar and cache(project.calendar.date_of)
        self.titles = [f"Start {project.period}", f"Finish {project.period}"]
        if project.calendar:
            self.titles = ["Start date", "Finish date", *self.titles]

    def start(self, period: float) -> datetime.date | None:
        return self._date_of(period) if self._date_of else None

    def finish(self, period: float) -> datetime.date | None:
        """The last day of work."""
        return self.start(max(0, period - 1e-3))

    def cells(self, start: int, finish: int) -> list[object]:
        last = self.finish(finish)
        dates = [self.start(start) if start < finish else last, last]
        return [*(dates if last else ()), start, finish]


def members(resource: Resource, units: int) -> float:
    """Units as people or machines."""
    return units // resource.scale if units % resource.scale == 0 else units / resource.scale


def needs_text(project: Project, activity: Activity) -> str:
    """As in `Crew[3];Crane`."""
    needs = {
        id: members(project.resources[project.resource_index[id]], units)
        for id, units in activity.demands.items()
    }
    return ";".join(id if count == 1 else f"{id}[{count:.9g}]" for id, count in needs.items())


def schedule_table(plan: Plan) -> Table:
    project, schedule, times = plan.project, plan.require_schedule(), Times(plan.project)
    duration = f"Duration ({project.period}s)"
    table: Table = [
        ["ID", "Name", "Group", duration, *times.titles, "Predecessors", "Resources", "Weight"]
    ]
    for a, links in zip(project.activities, predecessor_cells(project), strict=True):
        needs = needs_text(project, a)
        when = times.cells(schedule.start(a.id), schedule.finish(a.id))
        table.append([a.id, a.name, a.group, a.duration, *when, links, needs, a.weight])
    return table


def units_name(resource: Resource, units: range) -> str:
    first, last = resource.unit_name(units[0]), resource.unit_name(units[-1])
    if len(units) == 1:
        return first
    if resource.scale == 1 and units[0] < len(resource.unit_names) and len(units) < 10:
        return ", ".join(map(resource.unit_name, units))
    if units[0] // resource.scale == units[-1] // resource.scale:
        member = first.rpartition(" (")[0]
        share = Fraction(len(units), resource.scale)
        return member if share == 1 else f"{member} ({float(share):.0%})"
    return f"{first} to {last.removeprefix(f'{resource.id} ')}"


def roster_table(plan: Plan) -> Table:
    """Who does what, when, from whom and to whom.

    Each unit has rows of its own, unless its resource has very many or is counted in parts:
    then units that share all their work share their rows.
    """
    from robust_core.allocation.units import assign_units

    project, schedule, times = plan.project, plan.require_schedule(), Times(plan.project)
    table: Table = [
        ["Resource", "Unit", "Activity ID", "Activity", *times.titles, "Comes from", "Goes to"]
    ]
    for band in assign_units(plan.require_allocation()):
        resource = project.resources[project.resource_index[band.resource]]
        labels = [POOL, *(project.activity(id).label for id in band.activities), POOL]
        work = [
            [id, label, *times.cells(schedule.start(id), schedule.finish(id)), before, after]
            for id, before, label, after in zip(
                band.activities, labels, labels[1:], labels[2:], strict=False
            )
        ]
        singly = resource.capacity <= _MOST_SINGLE_UNITS and resource.scale == 1
        for units in [range(u, u + 1) for u in band.units] if singly else [band.units]:
            table += [[resource.id, units_name(resource, units), *row] for row in work]
    return table


def hand_off_table(plan: Plan) -> Table:
    """The flows between activities, in the order in which they are needed."""
    project, schedule, times = plan.project, plan.require_schedule(), Times(plan.project)
    ends = ["From ID", "From", "To ID", "To"]
    dates = ["Free on", "Needed on"] if project.calendar else []
    periods = [f"{word} {project.period}" for word in ("Free at", "Needed at")]
    rows = []
    for supplier, receiver, id, units in plan.require_allocation().flows:
        if supplier is None or receiver is None:
            continue
        free, needed = schedule.finish(supplier), schedule.start(receiver)
        row: list[object] = [id, members(project.resources[project.resource_index[id]], units)]
        row += [supplier, project.activity(supplier).label]
        row += [receiver, project.activity(receiver).label]
        row += [times.finish(free), times.start(needed)] if dates else []
        rows.append((needed, [*row, free, needed, needed - free]))
    header: list[object] = ["Resource", "Units", *ends, *dates, *periods]
    rows.sort(key=lambda entry: entry[0])
    return [[*header, f"Slack ({project.period}s)"], *(row for _, row in rows)]


def measures_table(plan: Plan) -> Table:
    from robust_core.planning import metrics, run_count

    figures, times = metrics(plan), Times(plan.project)
    table: Table = [["Measure", "Value", "Date", "Meaning"]]
    for key, (title, meaning) in _MEASURES.items():
        if key in figures:
            is_time = key in ("makespan", "due") or key.endswith("finish")
            date = times.finish(figures[key]) if is_time else None
            table.append([title, round(figures[key], 4), date, meaning])
    table.append(["Simulated executions", run_count(plan), None, f"With seed {plan.seed}"])
    steps = {"Baseline": plan.baseline, "Allocator": plan.allocator, "Buffers": plan.buffers}
    table += [[title, step.method, None, step.verdict] for title, step in steps.items() if step]
    return table


def _as_csv(table: Callable[[Plan], Table]) -> Callable[[Plan, str], bytes]:
    return lambda plan, _: write_delimited(table(plan))


write_schedule = _as_csv(schedule_table)
write_roster = _as_csv(roster_table)
write_hand_offs = _as_csv(hand_off_table)
write_measures = _as_csv(measures_table)
