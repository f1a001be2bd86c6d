import datetime
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from robust_core import Calendar, InputError, Plan, allocate, make_baseline, set_due
from robust_core.editing.project_settings import change_settings
from robust_core.wording.dates import finish_date, start_date
from tests.support.under_way import check_under_way, project_under_way, projects_under_way

CALENDAR = Calendar(datetime.date(2027, 3, 1))


def planned(project):
    plan = allocate(make_baseline(Plan(replace(project, calendar=CALENDAR)), "ciw"), "artigues")
    return set_due(plan, plan.schedule.makespan + 1)


def set_dates(plan):
    project = plan.project
    starts = [project.status_date, *(a.actual_start for a in project.activities if a.duration)]
    starts += [time for resource in project.resources for time, _ in resource.availability if time]
    ends = [plan.schedule.due_date, *(a.actual_finish for a in project.activities if a.duration)]
    return (
        [start_date(project.calendar, time) for time in starts if time is not None],
        [finish_date(project.calendar, time) for time in ends if time is not None],
    )


@settings(max_examples=40)
@given(projects_under_way(), st.booleans())
def test_working_saturdays_moves_no_date_that_was_set(project, retained_logic):
    plan, longer = planned(project), replace(CALENDAR, working_days=range(6))
    changed = change_settings(plan, calendar=longer, retained_logic=retained_logic)
    assert set_dates(changed) == set_dates(plan)
    assert (changed.allocation is not None) == changed.schedule.is_feasible
    if changed.allocation is not None:
        check_under_way(changed.schedule)


def test_a_new_holiday_eats_into_the_time_before_the_due_date():
    plan = planned(project_under_way(0, 5, 0))
    calendar = replace(CALENDAR, holidays=(CALENDAR.start,))
    changed = change_settings(plan, calendar=calendar).schedule
    assert (changed.starts, changed.due) == (plan.schedule.starts, plan.schedule.due - 1)
    with pytest.raises(InputError, match="before the first day"):
        change_settings(plan, calendar=Calendar(datetime.date(2030, 1, 1)))
