"""Deadlines as the searches see them: a pinned milestone behind each, as heavy as the finish.

So a search never plans past a deadline that is met, nor further past one that is missed, and pays
for the chance of overrunning it. The guards are no part of the plan or of its stability cost.
"""

from collections.abc import Mapping
from dataclasses import replace

from robust_core.model import Activity, Allocation, Link, Plan, Project, Schedule


def open_deadlines(project: Project) -> dict[str, int]:
    """By id, those of the activities that have not finished."""
    return {
        a.id: a.deadline for a in project.activities if a.deadline is not None and not a.is_finished
    }


def missed_deadlines(schedule: Schedule) -> list[str]:
    return [
        id for id, time in open_deadlines(schedule.project).items() if schedule.finish(id) > time
    ]


def guard_project(project: Project, times: Mapping[str, int]) -> Project:
    """The project with a guard behind each of these activities, at its time."""
    mark = "deadline of "
    while any(id.startswith(mark) for id in project.index):
        mark = f"_{mark}"
    weight = project.due_weight
    guards = [
        Activity(mark + id, 0, weight=weight, pinned_start=time) for id, time in times.items()
    ]
    return replace(
        project,
        activities=[*project.activities, *guards],
        links=[*project.links, *(Link(id, mark + id) for id in times)],
        finish_weight=weight,
    )


def guarded(plan: Plan) -> Plan:
    """The scheduled plan with its guards; the same object if it needs none."""
    schedule = plan.require_schedule()
    deadlines = open_deadlines(plan.project)
    times = {id: max(deadline, schedule.finish(id)) for id, deadline in deadlines.items()}
    # The finish guards what may take until the end, and a later guard would lengthen the plan.
    times = {
        id: t for id, t in times.items() if t < schedule.horizon or deadlines[id] < schedule.due
    }
    if not times:
        return plan
    project = guard_project(plan.project, times)
    return _moved(plan, project, [*times.values()])


def unguarded(plan: Plan, project: Project) -> Plan:
    """The plan that a search made of `guarded`'s, for the project as it was."""
    return plan if plan.project is project else _moved(plan, project, [])


def _moved(plan: Plan, project: Project, guards: list[int]) -> Plan:
    size, old = len(project.activities) - len(guards), plan.require_schedule()
    schedule = Schedule(project, [*old.start_array[:size].tolist(), *guards], old.due_date)
    return replace(
        plan,
        project=project,
        schedule=schedule,
        allocation=plan.allocation and Allocation(schedule, plan.allocation.flows),
        unbuffered=plan.unbuffered and [*plan.unbuffered[:size], *guards],
    )
