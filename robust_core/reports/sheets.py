"""The schedule as a table, for programs and for people. The first row of a table is its header.

A CSV file counts in periods, in columns that keep their place and meaning; what people need
besides comes after these. The workbook has days and dates alone.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

from robust_core.formats.delimited import write_delimited
from robust_core.formats.plain_csv import predecessor_cells
from robust_core.measures.critical_path import floats
from robust_core.model import Activity, Plan, Project, Resource
from robust_core.reports.dated_rows import (
    DatedRow,
    dated_rows,
    has_hand_offs,
    length,
    promised_when,
)
from robust_core.wording import amounts
from robust_core.wording.dates import time_unit

Table = list[list[object]]
_Item = TypeVar("_Item")
Columns = dict[str, Callable[[_Item], object]]
"""How to get each cell from an item, by the column's title."""


def tabulate(columns: Mapping[str, Callable[[_Item], object]], items: Iterable[_Item]) -> Table:
    return [[*columns], *([cell(item) for cell in columns.values()] for item in items)]


def as_csv(table: Callable[[Plan], Table]) -> Callable[[Plan, str], bytes]:
    return lambda plan, _: write_delimited(table(plan))


def length_title(project: Project, title: str) -> str:
    return f"{title} ({time_unit(project)}s)"


def time_title(project: Project, title: str) -> str:
    return title if project.calendar else f"{title} ({time_unit(project)})"


def members(resource: Resource, units: int) -> float:
    """Units as people or machines, unrounded so that a program's sums come out."""
    return units // resource.scale if units % resource.scale == 0 else units / resource.scale


def needs_text(project: Project, activity: Activity) -> str:
    """As in `Crew[3];Crane`, which reads back."""
    needs = {id: members(project.resource(id), units) for id, units in activity.demands.items()}
    return ";".join(id if count == 1 else f"{id}[{count:.9g}]" for id, count in needs.items())


def schedule_table(plan: Plan) -> Table:
    """A row for each activity, in the project's order."""
    project = plan.project
    rows, period = dated_rows(plan, range(len(project.activities))), project.period
    links = dict(zip(project.index, predecessor_cells(project), strict=True))
    columns: Columns[DatedRow] = {
        "ID": lambda row: row.id,
        "Name": lambda row: project.activity(row.id).name,
        "Group": lambda row: row.group,
        f"Duration ({period}s)": lambda row: row.duration,
    }
    if project.calendar:
        columns |= {"Start date": lambda row: row.first, "Finish date": lambda row: row.last}
    columns |= {
        f"Start {period}": lambda row: row.start,
        f"Finish {period}": lambda row: row.finish,
        "Predecessors": lambda row: links[row.id],
        "Resources": lambda row: needs_text(project, project.activity(row.id)),
        "Weight": lambda row: project.activity(row.id).weight,
    }
    if project.periods_per_day != 1:
        columns["Working days"] = lambda row: length(project, row.duration)
    return tabulate(columns | _standing(plan, rows), rows)


def outline_table(plan: Plan, rows: Sequence[DatedRow]) -> Table:
    """The same for people, with the summaries among `rows`."""
    project = plan.project
    links = defaultdict(list)
    for link in project.links:
        links[link.successor].append(f"{link.predecessor} {amounts.link_suffix(project, link)}")
    columns: Columns[DatedRow] = {
        "ID": lambda row: row.id or None,
        "Name": lambda row: row.name,
        "Group": lambda row: row.group if row.activity else None,
        length_title(project, "Duration"): lambda row: length(project, row.duration),
        time_title(project, "Start"): lambda row: row.first,
        time_title(project, "Finish"): lambda row: row.last,
        **_standing(plan, rows),
        "Predecessors": lambda row: "; ".join(map(str.rstrip, links[row.id])),
        "Resources": lambda row: row.activity and amounts.needs_text(project, row.activity),
        "Weight": lambda row: row.activity and row.activity.weight,
    }
    return tabulate(columns, rows)


def _standing(plan: Plan, rows: Sequence[DatedRow]) -> Columns[DatedRow]:
    """Float and, where there are any, progress and promises."""
    project, by_links = plan.project, floats(plan).total.tolist()

    def span(periods: int | None) -> float | None:
        return None if periods is None else length(project, periods)

    def total_float(row: DatedRow) -> float | None:
        return None if row.total_float is None else span(by_links[project.index[row.id]])

    columns: Columns[DatedRow] = {length_title(project, "Total float"): total_float}
    if has_hand_offs(plan):
        columns[length_title(project, "Float with hand-offs")] = lambda row: span(row.total_float)
    columns["Critical"] = lambda row: "yes" if row.is_critical and row.activity else None
    if project.status_date is not None:
        columns |= {
            "Status": lambda row: row.status,
            time_title(project, "Actual start"): lambda row: row.first if row.is_started else None,
            time_title(project, "Actual finish"): lambda row: row.last if row.is_finished else None,
            length_title(project, "Remaining"): lambda row: span(row.left),
        }
    if any(row.promised is not None for row in rows):
        columns |= {
            time_title(project, "Promised start"): lambda row: promised_when(project, row),
            length_title(project, "Variance"): lambda row: span(row.variance),
        }
    return columns


write_schedule = as_csv(schedule_table)
