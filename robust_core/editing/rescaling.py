"""The same plan counted in finer periods or units, so that half a day or half a person fits in."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from robust_core.errors import InputError
from robust_core.model import Activity, Allocation, Plan, Project, Schedule, ThreePoint, Uncertainty
from robust_core.wording.amounts import hours_a_day, short_span_text

_PERIODS = (
    "week",
    "day",
    "half-day",
    "quarter-day",
    "hour",
    "tenth-day",
    "half-hour",
    "quarter-hour",
    "minute",
)
_ACTIVITY_TIMES = (
    "duration",
    "earliest_start",
    "pinned_start",
    "deadline",
    "promised_start",
    "actual_start",
    "actual_finish",
    "remaining",
    "resume",
)
_FORECAST_TIMES = ("status_date", "planned_finish", "median_finish", "p80_finish", "due")
_MOST_PARTS = 1000
"""Into which one person or machine is divided."""


def period_factor(project: Project, *lengths: Fraction) -> int:
    """The least factor for `with_finer_periods` that makes these numbers of periods whole."""
    if all(length.denominator == 1 for length in lengths):
        return 1
    for factor in _finer_periods(project):
        if all(factor % length.denominator == 0 for length in lengths):
            return factor
    raise _too_fine(project)


def with_finer_periods(plan: Plan, factor: int) -> Plan:
    """Each period becomes `factor` periods. Dates, lengths in days and costs per day stay."""
    if factor == 1:
        return plan
    old = plan.project
    if (period := _finer_periods(old).get(factor)) is None:
        raise _too_fine(old)
    project = replace(
        old,
        activities=[_finer_activity(old, activity, factor) for activity in old.activities],
        links=[replace(link, lag=link.lag * factor) for link in old.links],
        resources=[
            replace(
                resource,
                availability=tuple((time * factor, n) for time, n in resource.availability),
                **_times(resource, ("mttf", "mttr"), factor),
            )
            for resource in old.resources
        ],
        risks=[r.retimed(factor, **_times(r, ("opens", "closes"), factor)) for r in old.risks],
        period=period,
        calendar=old.calendar
        and replace(old.calendar, **_times(old.calendar, ("periods_per_day",), factor)),
        **_times(old, ("status_date",), factor),
    )
    schedule = plan.schedule and Schedule(
        project,
        [start * factor for start in plan.schedule.starts],
        resumes=tuple((id, time * factor) for id, time in plan.schedule.resumes),
        **_times(plan.schedule, ("due_date",), factor),
    )
    return replace(
        plan,
        project=project,
        schedule=schedule,
        allocation=plan.allocation.with_schedule(schedule)
        if schedule and plan.allocation
        else None,
        unbuffered=plan.unbuffered and [start * factor for start in plan.unbuffered],
        forecasts=[replace(f, **_times(f, _FORECAST_TIMES, factor)) for f in plan.forecasts],
    )


def with_finer_units(plan: Plan, resource_id: str, factor: int) -> Plan:
    """Each unit of a resource becomes `factor` units. The numbers of people stay."""
    if factor == 1:
        return plan
    old = plan.project.resource(resource_id)
    if old.scale * factor > _MOST_PARTS:
        cause = f"it cannot be shared out in more than {_MOST_PARTS:,} parts"
        raise InputError(f"resource {resource_id}", cause, "Use a rounder number")
    finer = replace(
        old,
        availability=tuple((time, units * factor) for time, units in old.availability),
        **_times(old, ("capacity", "scale"), factor),
    )

    def scaled(amounts: Any) -> dict[str, int]:
        return {id: n * factor if id == resource_id else n for id, n in amounts.items()}

    project = replace(
        plan.project,
        activities=[
            replace(a, demands=scaled(a.demands)) if resource_id in a.demands else a
            for a in plan.project.activities
        ],
        resources=[finer if resource is old else resource for resource in plan.project.resources],
    )
    schedule, allocation = plan.schedule and replace(plan.schedule, project=project), None
    if schedule is not None and plan.allocation is not None:
        table = plan.allocation.table.copy()
        table[table[:, 2] == project.resource_index[resource_id], 3] *= factor
        allocation = Allocation.from_table(schedule, table)
    reserved = scaled(plan.reserved)
    return replace(
        plan, project=project, schedule=schedule, allocation=allocation, reserved=reserved
    )


def _finer_periods(project: Project) -> dict[int, str]:
    """By rising factor, the periods that divide the project's and leave a day as many hours."""
    if not project.counts_days:
        return {}
    found = {}
    for period in _PERIODS:
        sample = Project((), period=period)
        per_day = sample.periods_per_day
        if project.calendar is not None and period.endswith(("hour", "minute")):
            per_day *= hours_a_day(project) / hours_a_day(sample)
        elif hours_a_day(project) != hours_a_day(sample):
            continue
        factor = per_day / project.periods_per_day
        if factor > 1 and factor.denominator == 1:
            found[int(factor)] = period
    return dict(sorted(found.items()))


def _too_fine(project: Project) -> InputError:
    if not project.counts_days:
        remedy = "Use a whole number, or call the period a day in the settings"
        return InputError("", f"the project counts in whole {project.period}s", remedy)
    remedy = f"Use whole minutes, or steps of {short_span_text(project, 1)}"
    return InputError("", "the project's time cannot be divided so finely", remedy)


def _times(owner: object, names: tuple[str, ...], factor: int) -> dict[str, Any]:
    values = {name: getattr(owner, name) for name in names}
    return {name: value and value * factor for name, value in values.items()}


def _finer_activity(project: Project, activity: Activity, factor: int) -> Activity:
    values = _times(activity, _ACTIVITY_TIMES, factor)
    if activity.actual_start is not None and project.status_date is not None:
        # Work that has run over is given one more period, which must not shrink with the periods.
        has_run_over = activity.actual_start + activity.duration <= project.status_date
        if has_run_over and not activity.is_finished:
            values["remaining"] = activity.left_at(project.status_date) * factor
    return replace(activity, uncertainty=_finer_law(activity.uncertainty, factor), **values)


def _finer_law(law: Uncertainty | None, factor: int) -> Uncertainty | None:
    if isinstance(law, ThreePoint) and not law.relative:
        return replace(law, **_times(law, ("optimistic", "likely", "pessimistic"), factor))
    return law
