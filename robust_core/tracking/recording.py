"""Progress that the planner states: the status date, "all as planned", and the promises."""

from dataclasses import replace

from robust_core.errors import InputError
from robust_core.model import Activity, Plan, Project
from robust_core.tracking import has_promises
from robust_core.wording.dates import moment_text, opens_its_day, status_text


def promise_starts(plan: Plan) -> Plan:
    """The planned starts of waiting work become the promises, and the due date the plan's own."""
    schedule = plan.require_schedule()
    activities = [
        activity if activity.is_started else replace(activity, promised_start=start)
        for activity, start in zip(plan.project.activities, schedule.starts, strict=True)
    ]
    project = replace(plan.project, activities=activities)
    schedule = replace(schedule, project=project, due_date=schedule.due)
    allocation = plan.allocation and plan.allocation.with_schedule(schedule)
    return replace(plan, project=project, schedule=schedule, allocation=allocation)


def promised(plan: Plan) -> Plan:
    """With starts and promises. A plan that has no promises takes its planned starts."""
    if plan.schedule is None:
        from robust_core.planning import make_baseline

        plan = make_baseline(plan)
    return plan if has_promises(plan.project) else promise_starts(plan)


def check_status_date(project: Project, status_date: int) -> None:
    if status_date < (project.status_date or 0):
        wanted = moment_text(project, status_date)
        cause = f"{wanted} is before the plan's status date, {status_text(project) or 0}"
        remedy = "Give a later date, or go back to the plan as it was saved then"
        raise InputError("status date", cause, remedy)


def carried_on(plan: Plan, status_date: int) -> list[Activity]:
    """The activities at a later status date, if running work went on and nothing else happened."""
    project, schedule = plan.project, plan.require_schedule()
    activities = list(project.activities)
    for place, activity in enumerate(activities):
        if activity.is_started and not activity.is_finished and status_date != project.status_date:
            length = int(project.arrays.durations[place])
            left = min(length, max(1, int(schedule.finish_array[place]) - status_date))
            activities[place] = replace(activity, remaining=left)
    return activities


def gone_as_planned(plan: Plan, status_date: int) -> list[Activity]:
    """The activities at a later status date, if all work kept to the plan."""
    project, schedule = plan.project, plan.require_schedule()
    activities = list(project.activities)
    for place, activity in enumerate(activities):
        start, finish = schedule.starts[place], int(schedule.finish_array[place])
        is_ahead = activity.is_milestone and opens_its_day(project, activity)
        if activity.is_finished or (is_ahead and start == status_date):
            continue
        if finish <= status_date:
            activities[place] = replace(
                activity, actual_start=start, actual_finish=finish, remaining=None
            )
        elif start < status_date:
            left = min(int(project.arrays.durations[place]), finish - status_date)
            # Paused work would otherwise go on as soon as it can, and not as planned.
            resume = finish - left if finish - left > status_date else activity.resume
            activities[place] = replace(activity, actual_start=start, remaining=left, resume=resume)
    return activities
