"""A plan and a newer file in the same periods, units and calendar."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from robust_core.editing.rescaling import period_factor, with_finer_periods, with_finer_units
from robust_core.errors import InputError
from robust_core.model import Activity, Calendar, Forecast, Plan, Project, Resource, ThreePoint
from robust_core.model.named_risks import NamedRisk
from robust_core.tracking.pushing import Layout

_BEGINNINGS = ("pinned_start", "promised_start", "actual_start", "resume")
_ENDS = ("deadline", "actual_finish")


@dataclass(frozen=True)
class Retiming:
    """From one way of counting time to another. Dates stay, and so do lengths in working days."""

    old: Calendar | None
    new: Calendar | None
    ratio: Fraction = Fraction(1)
    """New periods to an old one."""

    def length(self, periods: int) -> int:
        return math.ceil(periods * self.ratio)

    def time(self, period: float, is_end: bool = False) -> float:
        """A time on a day that is no longer worked falls between its two neighbours."""
        old, new = self.old, self.new
        if old is None or new is None or old == new:
            return float(period * self.ratio)
        days = period / old.periods_per_day
        day = max(0, math.ceil(days) - 1) if is_end else math.floor(days)
        date = old.date_of(day * old.periods_per_day)
        begins = new.period_of(date)
        within = (days - day) * new.periods_per_day * (new.date_of(begins) == date)
        return max(0, begins + within)

    def period(self, period: int, is_end: bool = False) -> int:
        return round(self.time(period, is_end))

    def starts(self, starts: Mapping[str, int]) -> dict[str, int]:
        return {id: self.period(start) for id, start in starts.items()}

    def project(self, project: Project) -> Project:
        if self.old == self.new and self.ratio == 1:
            return project
        status = project.status_date
        return replace(
            project,
            activities=[self._activity(activity) for activity in project.activities],
            links=[replace(link, lag=round(link.lag * self.ratio)) for link in project.links],
            resources=[self._resource(resource) for resource in project.resources],
            risks=[self._risk(risk) for risk in project.risks],
            calendar=self.new,
            status_date=None if status is None else self.period(status),
        )

    def layout(self, layout: Layout) -> Layout:
        return layout._replace(
            starts=self.starts(layout.starts),
            wanted=self.starts(layout.wanted),
            unbuffered=layout.unbuffered and self.starts(layout.unbuffered),
            due=self.period(layout.due, True),
        )

    def forecast(self, forecast: Forecast) -> Forecast:
        return Forecast(
            self.period(forecast.status_date),
            self.period(forecast.planned_finish, True),
            self.time(forecast.median_finish, True),
            self.time(forecast.p80_finish, True),
            self.period(forecast.due, True),
            forecast.on_time,
        )

    def _activity(self, activity: Activity) -> Activity:
        values: dict[str, Any] = {
            name: self.period(time, name in _ENDS)
            for name in (*_BEGINNINGS, *_ENDS)
            if (time := getattr(activity, name)) is not None
        }
        if activity.is_finished:
            is_instant = activity.actual_start == activity.actual_finish
            start = values["actual_start"]
            values["actual_finish"] = start if is_instant else max(start, values["actual_finish"])
        law = activity.uncertainty
        if isinstance(law, ThreePoint) and not law.relative:
            low, likely, high = (
                t * self.ratio for t in (law.optimistic, law.likely, law.pessimistic)
            )
            law = ThreePoint(low, likely, high, law.shape)
        return replace(
            activity,
            duration=self.length(activity.duration),
            remaining=activity.remaining and self.length(activity.remaining),
            # 0 stands for no constraint, whichever day comes first.
            earliest_start=activity.earliest_start and self.period(activity.earliest_start),
            uncertainty=law,
            **values,
        )

    def _risk(self, risk: NamedRisk) -> NamedRisk:
        opens, closes = risk.opens and self.period(risk.opens), risk.closes
        closes = closes and max(opens or 0, self.period(closes, True))
        return risk.retimed(float(self.ratio), opens, closes)

    def _resource(self, resource: Resource) -> Resource:
        steps = {time and self.period(time): units for time, units in resource.availability}
        return replace(
            resource,
            availability=tuple(steps.items()),
            mttf=resource.mttf and resource.mttf * self.ratio,
            mttr=resource.mttr and resource.mttr * self.ratio,
        )


def fine_enough(plan: Plan, newer: Project) -> Plan:
    """The plan in periods and units that can hold those of `newer`, as far as there are any."""
    project = plan.project
    if project.counts_days and newer.counts_days:
        length = project.periods_per_day / newer.periods_per_day
        for wanted in (length, Fraction(1, math.ceil(1 / length))):
            try:
                plan = with_finer_periods(plan, period_factor(project, wanted))
                break
            except InputError:
                continue
    elif project.period != newer.period and "period" not in (project.period, newer.period):
        cause = f"the file counts in {newer.period}s, and the plan in {project.period}s"
        raise InputError("periods", cause, "Give both the same period")
    for resource in newer.resources:
        if resource.id in project.resource_index:
            scale = project.resource(resource.id).scale
            try:
                plan = with_finer_units(plan, resource.id, math.lcm(scale, resource.scale) // scale)
            except InputError:
                continue  # The file's demands are then rounded up.
    return plan


def retimings(project: Project, newer: Project) -> tuple[Retiming, Retiming]:
    """For each of the two, the way to the file's working days, from the earlier first day on."""
    old, new = project.calendar, newer.calendar
    both_count_days = project.counts_days and newer.counts_days
    ratio = project.periods_per_day / newer.periods_per_day if both_count_days else Fraction(1)
    shared = old
    if new is not None and project.periods_per_day.denominator == 1:
        per_day = int(new.periods_per_day * ratio)
        shared = replace(new, periods_per_day=per_day)
        if old is not None:
            past = (day for day in old.holidays if day < new.start)
            first = old.start if old.date_of(0) <= new.date_of(0) else new.start
            shared = replace(shared, start=first, holidays=(*past, *new.holidays))
    return Retiming(old, shared), Retiming(new, shared, ratio)
