"""Periods as days, units as people, and costs per day."""

from fractions import Fraction

from robust_core.model import Activity, Link, LinkType, Project, Resource
from robust_core.wording.dates import time_unit
from robust_core.wording.figures import cost_text, counted

_PER_HOUR = {"hour": 1, "half-hour": 2, "quarter-hour": 4, "minute": 60}


def plain(value: float, digits: int = 2) -> float:
    """Rounded, and an int if it is whole. What is not 0 never shows as 0."""
    rounded = round(value, digits) or float(f"{value:.1g}")
    return int(rounded) if rounded == int(rounded) else rounded


def days(project: Project, periods: float) -> float:
    """A length in the project's `time_unit`. A stability cost converts in the same way."""
    day = project.periods_per_day
    return float(periods * day.denominator / day.numerator)


def span_text(project: Project, periods: float) -> str:
    """`3 days`, `1.5 days`, `4 days 7 hours`. Simulated lengths get one decimal."""
    if periods > 0 and periods == int(periods) and project.period in _PER_HOUR:
        whole, rest = divmod(int(periods), project.periods_per_day)
        hours = rest / _PER_HOUR[project.period]
        if hours.denominator == 1 and (2 * rest) % project.periods_per_day:
            return f"{counted(whole, 'day')} " * bool(whole) + counted(int(hours), "hour")
    digits = 2 if periods == int(periods) else 1
    value = days(project, periods)
    return counted(plain(value if digits == 2 else round(value, 1), digits), time_unit(project))


def short_span_text(project: Project, periods: int) -> str:
    """For a cell: `10d`, `0.5d`, `3h`, or the bare number of periods. It reads back exactly."""
    if not project.counts_days:
        return str(periods)
    exact = periods / project.periods_per_day
    if (100 * exact).denominator == 1:
        return f"{plain(float(exact))}d"
    hours = exact * hours_a_day(project)
    if (100 * hours).denominator == 1:
        return f"{plain(float(hours))}h"
    return f"{60 * hours}min" if (60 * hours).denominator == 1 else f"{float(exact):.4f}d"


def column_span_text(project: Project, periods: int) -> str:
    """One form for a whole column: `2d 4h` where the plan counts hours, or else `2.5d`."""
    if project.period not in _PER_HOUR or not project.counts_days:
        return short_span_text(project, periods)
    if periods < 0:
        return f"-{column_span_text(project, -periods)}"
    whole, rest = divmod(periods, project.periods_per_day)
    hours, minutes = divmod(rest * 60 / _PER_HOUR[project.period], 60)
    parts = ((whole, "d"), (hours, "h"), (minutes, "min"))
    return " ".join(f"{plain(float(count))}{unit}" for count, unit in parts if count) or "0d"


def hours_a_day(project: Project) -> Fraction:
    """Eight, unless the calendar counts a day's hours or minutes otherwise."""
    per_hour = _PER_HOUR.get(project.period)
    return project.periods_per_day / per_hour if per_hour else Fraction(8)


def link_suffix(project: Project, link: Link) -> str:
    """Type and lag as planners write them, such as `SS+2d`; empty for a plain link."""
    if not link.lag:
        return "" if link.type is LinkType.FS else str(link.type)
    return f"{link.type}{'+' if link.lag > 0 else '-'}{short_span_text(project, abs(link.lag))}"


def link_text(project: Project, link: Link) -> str:
    return f"{link.predecessor} → {link.successor} {link_suffix(project, link)}".rstrip()


def daily_cost_text(project: Project, cost: float) -> str:
    """A stability cost, with each weight counted for a day of delay."""
    return cost_text(days(project, cost))


def people(resource: Resource, units: float) -> float:
    """Units as people or machines."""
    return plain(units / resource.scale, 4)


def people_text(resource: Resource, units: float) -> str:
    return f"{plain(units / resource.scale):,}"


def needs_text(project: Project, activity: Activity) -> str:
    """`3 × Crew, 0.5 × Crane`."""
    needs = ((project.resource(id), units) for id, units in activity.demands.items())
    return ", ".join(f"{people_text(resource, n)} × {resource.id}" for resource, n in needs)
