"""The ways out of starts that do not work, and what each does to the finish.

Kernels are imported on first use, so that a window can list the overloads before the compiler.
"""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

import numpy as np

from robust_core.errors import InputError
from robust_core.methods import Options
from robust_core.model import BrokenLink, Plan, Project, Resource, Schedule
from robust_core.model.arrays import NOT_PINNED
from robust_core.model.violations import MisplacedStart
from robust_core.model.work_load import work_profile
from robust_core.wording.amounts import people_text, span_text
from robust_core.wording.dates import moment_text

_SOLVED = 300
"""Beyond this many activities the solver takes seconds, and seldom beats the priority rules."""


class Remedy(StrEnum):
    LEVEL = "level"
    """Move work until the resource is enough."""
    RAISE = "raise"
    """Raise the capacity to the peak of the load."""
    UNLIMITED = "unlimited"
    """Let the resource limit nothing."""


@dataclass(frozen=True)
class Shortage:
    """An overloaded resource at its worst moment, in units."""

    resource: str
    time: int
    needed: int
    available: int
    periods: int
    """How long it is overloaded in all."""


@dataclass(frozen=True)
class Outcome:
    """What some remedies come to. Without a plan they cannot work, and `refusal` says why."""

    plan: Plan | None
    delay: int = 0
    """How much later the planned finish is; negative if it is sooner."""
    moved: Mapping[str, int] = field(default_factory=dict)
    """The old starts of the activities that moved, by id."""
    unpinned: tuple[str, ...] = ()
    """The activities whose pins could not be met."""
    refusal: InputError | None = None


def shortages(schedule: Schedule) -> list[Shortage]:
    """The overloaded resources, in the project's order."""
    project = schedule.project
    times, load, there = work_profile(project, schedule.start_array)
    excess, found = load - there, []
    for place in np.flatnonzero((excess > 0).any(axis=0)).tolist():
        worst = excess[:, place].argmax()
        periods = np.diff(times)[excess[:-1, place] > 0].sum()
        figures = times[worst], load[worst, place], there[worst, place], periods
        found.append(Shortage(project.resources[place].id, *map(int, figures)))
    return found


def resolve(
    plan: Plan,
    remedies: Mapping[str, Remedy],
    options: Options | None = None,
    *,
    keep_dates: bool = False,
) -> Outcome:
    """Apply the remedies, by resource id, and level whatever is still overloaded.

    Work moves to mend broken links and misplaced starts, and a pin that cannot be met is
    lifted. With `keep_dates` the lags, pins and earliest starts give way instead.
    """
    before = plan.require_schedule()
    options = options or Options(seed=plan.seed)
    try:
        eased = _with_remedies(before, remedies)
        eased = _with_rules_bent(eased) if keep_dates else eased
        eased, unpinned = _without_hopeless_pins(eased)
        try:
            result = _levelled(plan, eased, options)
        except InputError:
            result, lifted = _levelled_past_pins(plan, eased, options)
            unpinned += lifted
    except InputError as error:
        return Outcome(None, refusal=error)
    after = result.require_schedule()
    return Outcome(result, after.makespan - before.makespan, moved_from(before, after), unpinned)


def level_alone(plan: Plan, resource: str, options: Options | None = None) -> Outcome:
    """What levelling one resource comes to if no other overload counts."""
    others = (s.resource for s in shortages(plan.require_schedule()) if s.resource != resource)
    return resolve(plan, dict.fromkeys(others, Remedy.UNLIMITED), options)


def effects(plan: Plan, options: Options | None = None) -> Iterator[tuple[Shortage, Outcome]]:
    """Each overload with `level_alone`. The other two remedies move no work."""
    for shortage in shortages(plan.require_schedule()):
        yield shortage, level_alone(plan, shortage.resource, options)


def moved_from(before: Schedule, after: Schedule) -> dict[str, int]:
    """The old starts of the activities that have other ones now, by id."""
    pairs = zip(before.project.index, before.starts, after.starts, strict=True)
    return {id: old for id, old, new in pairs if old != new}


def shortage_text(project: Project, shortage: Shortage) -> str:
    """`needs 24 and has 8 on 3 Mar 2027`."""
    resource = project.resource(shortage.resource)
    needed, there = (people_text(resource, n) for n in (shortage.needed, shortage.available))
    preposition = "on" if project.counts_days else "in"
    return f"needs {needed} and has {there} {preposition} {moment_text(project, shortage.time)}"


def delay_text(project: Project, delay: int) -> str:
    """`finish 7 days later`, or `same finish`."""
    if not delay:
        return "same finish"
    return f"finish {span_text(project, abs(delay))} {'later' if delay > 0 else 'sooner'}"


def _with_remedies(schedule: Schedule, remedies: Mapping[str, Remedy]) -> Schedule:
    project = schedule.project
    for id in remedies.keys() - project.resource_index.keys():
        raise InputError(f"resource {id}", "the project has no such resource", "Correct the name")
    resources = [
        replace(r, unlimited=True) if remedies.get(r.id) == Remedy.UNLIMITED else r
        for r in project.resources
    ]
    schedule = _changed(schedule, resources=resources)
    # With more units, running work that had to pause goes on at once, which may make a new peak.
    while short := {s.resource for s in shortages(schedule) if remedies.get(s.resource) == "raise"}:
        times, load, _ = work_profile(schedule.project, schedule.start_array)
        resources = [
            _raised(resource, times, load[:, place]) if resource.id in short else resource
            for place, resource in enumerate(schedule.project.resources)
        ]
        schedule = _changed(schedule, resources=resources)
    return schedule


def _raised(resource: Resource, times: np.ndarray, load: np.ndarray) -> Resource:
    """Each spell of a dated capacity rises to its own peak."""
    spells = {0: resource.capacity, **dict(resource.availability)}
    ends = np.append(times[1:], times[-1])
    for begins, stops in zip(list(spells), [*list(spells)[1:], np.inf], strict=True):
        peak = load[(times < stops) & (ends > begins)].max(initial=0)
        spells[begins] = max(spells[begins], int(peak))
    return replace(resource, capacity=max(spells.values()), availability=tuple(spells.items()))


def _with_rules_bent(schedule: Schedule) -> Schedule:
    project = schedule.project
    short = {v.link: v.excess for v in schedule.violations if isinstance(v, BrokenLink)}
    links = [replace(k, lag=k.lag - short[k]) if k in short else k for k in project.links]
    freed = []
    for fault in schedule.violations:
        if isinstance(fault, MisplacedStart):
            activity = project.activity(fault.activity)
            pin = None if activity.pinned_start is None else fault.start
            earliest = min(activity.earliest_start, fault.start)
            freed.append(replace(activity, earliest_start=earliest, pinned_start=pin))
    return _changed(schedule, links=links, activities=project.with_activities(*freed).activities)


def _without_hopeless_pins(schedule: Schedule) -> tuple[Schedule, tuple[str, ...]]:
    project, arrays = schedule.project, schedule.project.arrays
    places = np.flatnonzero(
        (arrays.pinned != NOT_PINNED) & (arrays.earliest_starts > arrays.pinned)
    )
    pinned = (project.activities[place] for place in places.tolist())
    freed = [replace(activity, pinned_start=None) for activity in pinned]
    if freed:
        schedule = _changed(schedule, activities=project.with_activities(*freed).activities)
    return schedule, tuple(activity.id for activity in freed)


def _levelled_past_pins(
    plan: Plan, schedule: Schedule, options: Options
) -> tuple[Plan, tuple[str, ...]]:
    """Level with the pins as mere earliest starts, then put back those that were kept after all."""
    project = schedule.project
    pins = {
        activity.id: node.pinned_start
        for activity, node in zip(project.activities, project.nodes, strict=False)
        if node.pinned_start is not None and not activity.is_started
    }
    loose = (
        replace(project.activity(id), pinned_start=None, earliest_start=pin, priority=1000)
        for id, pin in pins.items()
    )
    loosened = _changed(schedule, activities=project.with_activities(*loose).activities)
    result = _levelled(plan, loosened, options)
    missed = tuple(id for id, pin in pins.items() if result.require_schedule().start(id) != pin)
    lifted = (
        replace(project.activity(id), pinned_start=None, earliest_start=pins[id]) for id in missed
    )
    return result.with_project(project.with_activities(*lifted)), missed


def _changed(schedule: Schedule, **parts: Any) -> Schedule:
    return replace(schedule, project=replace(schedule.project, **parts))


def _levelled(plan: Plan, schedule: Schedule, options: Options) -> Plan:
    plan = replace(
        plan,
        project=schedule.project,
        schedule=schedule,
        allocation=None,
        allocator=None,
        buffers=None,
        unbuffered=None,
        reserved={},
    )
    if schedule.is_feasible:
        return plan
    from robust_core.planning import repair_baseline

    if options.time_limit is None and len(plan.project.activities) > _SOLVED:
        # Where the rules find no way round the pins, the solver may.
        with contextlib.suppress(InputError):
            return repair_baseline(plan, replace(options, time_limit=0))
    return repair_baseline(plan, options)
