"""A resource's dated capacities and days off, as steps in periods."""

import bisect
import datetime
from collections.abc import Collection
from fractions import Fraction

from robust_core.formats.drafts.draft import Draft, Progress, Task
from robust_core.formats.drafts.timing import Timing, nearest

Steps = list[tuple[int, Fraction | None]]
"""From a period on, so many people; None for the resource's whole capacity."""


def dated_steps(draft: Draft, timing: Timing, length: Fraction, now: int) -> dict[str, Steps]:
    """For the resources that are used and have any."""
    users: dict[str, list[Task]] = {name: [] for name in (*draft.availability, *draft.days_off)}
    for task in draft.tasks:
        for name in task.demands.keys() & users.keys():
            users[name].append(task)
    found = {}
    for name, tasks in users.items():
        if not tasks:
            continue
        levels: dict[int, Fraction | None] = {0: None}
        for moment, units in draft.availability.get(name, ()):
            if isinstance(moment, datetime.date) and timing.first_day is None:
                draft.report.add("Dated capacities are left out, as the plan has no dates", name)
                continue
            time = 0 if moment is None else nearest(timing.position(moment), length)
            levels[max(0, time)] = units
        steps = sorted(levels.items())
        if all(units == 0 for _, units in steps[_step_at(steps, now) :]):
            heading = "Resources that are never there for the work left are read as always there"
            draft.report.add(heading, name, serious=True)
            steps = [(0, None)]
        days = _days_away(draft, timing, name, tasks)
        for day in days:
            end = nearest(day + 1, length)
            levels[end] = steps[_step_at(steps, end)][1]
        levels.update(steps)
        for day in days:
            first, end = nearest(day, length), nearest(day + 1, length)
            inside = steps[_step_at(steps, first) + 1 : _step_at(steps, end - 1) + 1]
            levels.update(dict.fromkeys((first, *(time for time, _ in inside)), Fraction(0)))
        found[name] = sorted(levels.items()) if days else steps
    return found


def _step_at(steps: Steps, time: int) -> int:
    return bisect.bisect_right(steps, time, key=lambda step: step[0]) - 1


def _days_away(draft: Draft, timing: Timing, name: str, tasks: Collection[Task]) -> list[Fraction]:
    """Work cannot be split here, so a pause that its dates already hold is not counted twice."""
    if timing.first_day is None:
        return []
    paused = [
        (timing.starts[task], timing.finish(task))
        for task in tasks
        if task in timing.stretched or (task.progress is Progress.STARTED and task.dates_rule)
    ]
    days = []
    for date in sorted(draft.days_off.get(name, ())):
        if date < timing.first_day or not draft.clock.shifts(date):
            continue
        day = timing.position(date)
        if any(start < day + 1 and day < finish for start, finish in paused):
            heading = "Days off in the middle of a resource's work count as part of that work"
            draft.report.add(heading, name)
        else:
            days.append(day)
    return days
