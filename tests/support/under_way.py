"""Random projects with progress and dated capacities, and a check that shares no code with them."""

import random
from dataclasses import replace

from hypothesis import strategies as st

from tests.support.projects import random_project, random_schedule, seeds


def with_progress(project, seed):
    """Work that ran roughly to a schedule, now and then out of sequence or over capacity."""
    rng = random.Random(seed)
    schedule = random_schedule(project, seed)
    now = rng.randint(0, schedule.makespan + 1)
    activities = []
    for activity, planned in zip(project.activities, schedule.starts, strict=True):
        start = max(0, planned + rng.choice((0, 0, 0, 1, 2, -3)))
        finish = start + (activity.duration and max(1, activity.duration + rng.randint(-1, 2)))
        if finish <= now:
            activity = replace(activity, actual_start=start, actual_finish=finish)
        elif start <= now:
            activity = replace(activity, actual_start=start, remaining=finish - now)
        activities.append(replace(activity, promised_start=planned))
    return replace(project, activities=activities, status_date=now, retained_logic=seed % 4 > 0)


def with_absences(project, seed):
    """Units arrive late, are away for a while, or leave for good long after the work is done."""
    rng = random.Random(seed)
    resources = []
    for resource in project.resources:
        times = sorted(rng.sample(range(25), rng.choice((0, 1, 2, 3))))
        steps = [(time, rng.randint(0, resource.capacity)) for time in times]
        steps.append((25 + rng.randrange(5), resource.capacity))
        steps += [(400, 0)] * rng.randint(0, 1)
        resources.append(replace(resource, availability=tuple(steps)))
    return replace(project, resources=resources)


def project_under_way(seed, size, resources=2):
    project = random_project(seed, size, resources)
    if seed % 3:
        project = with_progress(project, seed)
    return project if seed % 3 == 1 else with_absences(project, seed)


def projects_under_way(most=9):
    return st.builds(project_under_way, seeds, st.integers(1, most), st.integers(0, 2))


def check_under_way(schedule):
    """The past is as recorded, and what is left keeps the links and the capacities."""
    project, now = schedule.project, schedule.project.status_date or 0
    left = {}
    for activity in project.activities:
        start, finish = schedule.start(activity.id), schedule.finish(activity.id)
        if activity.actual_start is not None:
            assert start == activity.actual_start
        if activity.actual_finish is not None:
            assert finish == activity.actual_finish
            continue
        length = activity.duration if activity.actual_start is None else activity.remaining
        assert finish - length >= now
        left[activity.id] = range(finish - length, finish)
    for link in project.links:
        before, after = project.activity(link.predecessor), project.activity(link.successor)
        has_happened = before.actual_finish if link.type[0] == "F" else before.actual_start
        if after.id not in left:
            continue
        has_begun = after.actual_start is not None and link.type[1] == "S"
        if has_begun and (has_happened is not None or not project.retained_logic):
            continue
        leaves = (schedule.finish if link.type[0] == "F" else schedule.start)(before.id)
        held = left[after.id].stop if link.type[1] == "F" else left[after.id].start
        assert held >= leaves + link.lag, link
    for resource in project.resources:
        for time in range(schedule.makespan):
            there = [resource.capacity, *(n for t, n in resource.availability if t <= time)][-1]
            users = (project.activity(id) for id, span in left.items() if time in span)
            assert sum(user.demands.get(resource.id, 0) for user in users) <= there
