"""Random risk registers, and what their risks do to a duration, worked out one by one."""

import random
from dataclasses import replace

from robust_core.model import NamedRisk, Response, ThreePoint


def factor(*points):
    return ThreePoint(*(points * 3)[:3], relative=True)


def added(*points):
    return ThreePoint(*(points * 3)[:3])


def random_register(project, seed, count, horizon=None):
    """Like a planner's: most hit a few activities, some a group or a crew, and some are rare.

    With a `horizon`, a fifth of them have a window before it.
    """
    rng = random.Random(seed)
    ids = list(project.index)
    groups = sorted({a.group for a in project.activities} - {""})
    typical = max(1, sum(a.duration for a in project.activities) / len(ids))
    risks = []
    for number in range(1, count + 1):
        kind, size = rng.random(), rng.uniform(0.5, 1.5)
        chance, targets = rng.uniform(0.1, 0.5), {}
        impact = factor(1 + 0.05 * size, 1 + 0.15 * size, 1 + 0.4 * size)
        if kind < 0.1 and project.resources:
            targets = {"resources": [rng.choice(project.resources).id]}
        elif kind < 0.2 and groups:
            targets = {"groups": [rng.choice(groups)]}
        elif kind < 0.5:
            targets = {"activities": rng.sample(ids, min(len(ids), rng.randint(2, 8)))}
            impact = factor(1 + 0.1 * size, 1 + 0.4 * size, 1 + size)
        else:
            if kind > 0.85:
                chance, size = rng.uniform(0.01, 0.05), 3 * size
            targets = {"activities": rng.sample(ids, min(len(ids), rng.randint(1, 2)))}
            impact = added(*(share * size * typical for share in (0.5, 1, 2)))
        risk = NamedRisk(f"R{number}", round(chance, 3), impact, **targets)
        if horizon and rng.random() < 0.2:
            opens = rng.randrange(horizon)
            risk = replace(risk, opens=opens, closes=opens + 1 + horizon // 4)
        if rng.random() < 0.3:
            risk = replace(risk, response=Response("Respond", round(chance / 2, 3)))
        risks.append(risk)
    return risks


def plain_duration(schedule, activity, drawn, impacts):
    """What is left of an activity that would take `drawn`, when risks strike with `impacts`."""
    project = schedule.project
    if activity.is_finished:
        return drawn
    left = activity.left_at(project.status_date or 0)
    start = int(schedule.start_array[project.index[activity.id]])
    extra = 0
    for risk in project.risks:
        in_group = any(not g or f"{activity.group} / ".startswith(f"{g} / ") for g in risk.groups)
        is_hit = activity.id in risk.activities or (
            activity.duration and (in_group or set(risk.resources) & set(activity.demands))
        )
        if risk.id not in impacts or not is_hit:
            continue
        opens, closes = risk.opens or 0, 10**9 if risk.closes is None else risk.closes
        inside = sum(opens <= period < closes for period in range(start, start + left))
        share = inside / left if left else opens <= start <= closes
        if risk.effect.relative:
            drawn *= 1 + (impacts[risk.id] - 1) * share * bool(left)
        elif share:
            extra += impacts[risk.id] * (
                min(1, left / activity.duration) if activity.duration else 1
            )
    return drawn + extra
