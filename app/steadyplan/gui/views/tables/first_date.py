"""The first date that is typed into a plan without a calendar gives it one."""

import contextlib
import datetime
from collections.abc import Iterable

import numpy as np

from robust_core import InputError, Plan
from robust_core.editing.project_settings import change_settings
from robust_core.model import Calendar
from robust_core.wording.parsing import parse_date


def with_calendar_for(plan: Plan, cells: Iterable[tuple[object, str, str]]) -> Plan:
    """`cells` have an activity's place, a column's key and a text. The week has five days.

    A typed start dates the plan as it stands. With other dates it begins today, if it can.
    """
    project, schedule = plan.project, plan.schedule
    per_day = project.periods_per_day
    if project.calendar is not None or not project.counts_days or per_day.denominator > 1:
        return plan
    starts, others = list[datetime.date](), list[datetime.date]()
    for place, key, text in cells:
        with contextlib.suppress(InputError):
            date = parse_date(text)
            days = 0
            if key == "start" and schedule is not None and isinstance(place, int):
                days = schedule.starts[place] // per_day
            first = np.busday_offset(date, -days, "forward").item()
            if isinstance(first, datetime.date):
                (starts if key == "start" else others).append(first)
    if not (starts or others):
        return plan
    first = min(*(starts or [datetime.date.today()]), *others, datetime.date.max)
    return change_settings(plan, calendar=Calendar(first, periods_per_day=int(per_day)))
