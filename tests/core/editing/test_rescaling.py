import datetime
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from robust_core import Calendar, InputError, Plan, Project, allocate, make_baseline, measure
from robust_core.editing.rescaling import period_factor, with_finer_periods, with_finer_units
from robust_core.wording.amounts import days, hours_a_day, link_text, needs_text, people
from robust_core.wording.dates import planned_dates, status_text
from tests.support.under_way import projects_under_way

MONDAY = datetime.date(2027, 3, 1)


def shown(plan):
    project, schedule = plan.project, plan.schedule
    return (
        [
            (planned_dates(schedule, a.id), days(project, node.duration), needs_text(project, a))
            for a, node in zip(project.activities, project.nodes, strict=False)
        ],
        [link_text(project, link) for link in project.links],
        [(*f[:3], people(project.resource(f.resource), f.units)) for f in plan.allocation.flows],
        status_text(project),
        days(project, schedule.due),
    )


@settings(max_examples=40)
@given(projects_under_way(7), st.sampled_from((2, 8, 10)))
def test_nothing_that_is_shown_changes(project, factor):
    free = [replace(activity, pinned_start=None) for activity in project.activities]
    project = replace(project, activities=free, period="day", calendar=Calendar(MONDAY))
    plan = allocate(make_baseline(Plan(project), "ciw"), "artigues")
    assert shown(with_finer_periods(plan, factor)) == shown(plan)
    for resource in project.resources:
        assert shown(with_finer_units(plan, resource.id, factor)) == shown(plan)


def test_the_cost_in_days_stays(footbridge):
    plan = allocate(footbridge, "mabo")
    finer = with_finer_periods(plan, 8)
    assert (finer.project.period, finer.allocator) == ("hour", plan.allocator)
    cost = days(finer.project, measure(finer).stability)
    assert cost == pytest.approx(measure(plan).stability, rel=1e-4)


def test_the_least_period_that_has_a_name_is_chosen():
    project = Project((), period="day")
    factors = [period_factor(project, Fraction(1, n)) for n in (1, 2, 5, 8, 3)]
    assert factors == [1, 2, 10, 8, 480]
    with pytest.raises(InputError, match="whole periods"):
        period_factor(Project(()), Fraction(1, 2))


def test_a_ten_hour_day_stays_one():
    plan = Plan(Project((), period="hour", calendar=Calendar(MONDAY, periods_per_day=10)))
    finer = with_finer_periods(plan, period_factor(plan.project, Fraction(1, 2))).project
    assert (finer.period, hours_a_day(finer)) == ("half-hour", 10)
