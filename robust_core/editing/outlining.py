"""Changes to the outline. They touch only the activities' groups, so the plan stays as it is."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import count

from robust_core.errors import InputError
from robust_core.model import Plan, Project
from robust_core.model.named_risks import regrouped
from robust_core.model.outline import SEPARATOR, Summary, outline_rows, path_of

Row = Summary | int
_NEW = "New summary"


def is_within(group: str, summary: str) -> bool:
    """Whether a group is that summary or lies below it."""
    return group == summary or group.startswith(summary + SEPARATOR)


def parent_of(project: Project, row: Row) -> str:
    """The group of the summary that a row lies directly below; empty at the top."""
    if isinstance(row, Summary):
        return SEPARATOR.join(path_of(row.group)[:-1])
    return project.activities[row].group


def joined(*names: str) -> str:
    return SEPARATOR.join(filter(None, names))


def renamed(plan: Plan, summary: Summary, name: str) -> Plan:
    """Under the name of a neighbour, the two become one."""
    if not name.strip():
        remedy = "Type one, or outdent its activities to remove it"
        raise InputError(f"summary {summary.name}", "it needs a name", remedy)
    group = joined(parent_of(plan.project, summary), name.strip())
    return _regrouped(plan, {summary.group: group}, {})


def indented(plan: Plan, rows: Sequence[Row], chosen: Collection[int]) -> Plan:
    """Move some of `rows` below the summary just above them, or else below a new one."""
    project, targets = plan.project, dict[int, str]()
    taken = {row.group for row in outline_rows(project) if isinstance(row, Summary)}
    moved, last_child = set(_outermost(project, rows, chosen)), dict[str, int]()
    for number, row in enumerate(rows):
        parent = parent_of(project, row)
        above, last_child[parent] = last_child.get(parent), number
        if number not in moved:
            continue
        if above in targets:
            targets[number] = targets[above]
        elif above is not None and isinstance(neighbour := rows[above], Summary):
            targets[number] = neighbour.group
        else:
            names = (joined(parent, _NEW if n == 1 else f"{_NEW} {n}") for n in count(1))
            targets[number] = next(group for group in names if group not in taken)
            taken.add(targets[number])
    return _moved(plan, rows, targets)


def outdented(plan: Plan, rows: Sequence[Row], chosen: Collection[int]) -> Plan:
    """Move some of `rows` up a level. A summary that is left empty goes."""
    project = plan.project
    parents = {n: parent_of(project, rows[n]) for n in _outermost(project, rows, chosen)}
    return _moved(plan, rows, {n: joined(*path_of(group)[:-1]) for n, group in parents.items()})


def _outermost(project: Project, rows: Sequence[Row], chosen: Collection[int]) -> list[int]:
    """What lies below a chosen summary moves with it, and no further."""
    groups = [row.group for number in chosen if isinstance(row := rows[number], Summary)]
    return [
        number
        for number in chosen
        if not any(is_within(parent_of(project, rows[number]), group) for group in groups)
    ]


def _moved(plan: Plan, rows: Sequence[Row], parents: Mapping[int, str]) -> Plan:
    groups, places = {}, {}
    for number, parent in parents.items():
        if isinstance(row := rows[number], Summary):
            groups[row.group] = joined(parent, row.name)
        else:
            places[row] = parent
    return _regrouped(plan, groups, places)


def _regrouped(plan: Plan, groups: Mapping[str, str], places: Mapping[int, str]) -> Plan:
    """Whole summaries get new paths, filtered-out activities included, and single activities."""
    activities, moves = [], []
    for place, activity in enumerate(plan.project.activities):
        group = places.get(place, activity.group)
        for old, new in groups.items():
            if is_within(activity.group, old):
                group = new + activity.group[len(old) :]
        activities.append(activity if group == activity.group else replace(activity, group=group))
        moves.append((activity.group, group))
    risks = regrouped(plan.project.risks, moves)
    return plan.with_project(replace(plan.project, activities=activities, risks=risks))
