import datetime
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from robust_core import Activity, Calendar, InputError, Link, Project, Resource, Schedule
from robust_core.wording import amounts, dates, parsing

MONDAY = datetime.date(2027, 6, 21)
HOURS = Project((), period="hour", calendar=Calendar(MONDAY, periods_per_day=8))
DAYS, PERIODS = Project((), period="day"), Project(())


@pytest.mark.parametrize(
    ("project", "text", "periods"),
    [
        (HOURS, "2d", 16),
        (HOURS, "2", 16),
        (HOURS, "4h", 4),
        (HOURS, "1w", 40),
        (HOURS, "1,5 days", 12),
        (HOURS, "1d 2h", 10),
        (HOURS, "-30min", Fraction(-1, 2)),
        (DAYS, "4 hours", Fraction(1, 2)),
        (DAYS, "1,200", 1200),
        (PERIODS, "7 periods", 7),
    ],
)
def test_lengths_are_read_as_planners_write_them(project, text, periods):
    assert parsing.parse_span(project, text) == periods


@pytest.mark.parametrize("text", ["", "soon", "3 4", "2x", "1..5", "25 Jun 2027", "1e9999", "2m"])
def test_what_is_no_length_is_refused(text):
    with pytest.raises(InputError):
        parsing.parse_span(HOURS, text)


@given(st.integers(0, 10**6), st.sampled_from([1, 2, 3, 7, 8, 10, 16, 24, 450, 480]), st.data())
def test_a_length_reads_back_as_shown(periods, per_day, data):
    period = data.draw(st.sampled_from(["hour", "shift", "minute"]))
    project = Project((), period=period, calendar=Calendar(MONDAY, periods_per_day=per_day))
    assert parsing.parse_span(project, amounts.short_span_text(project, periods)) == periods


def test_lengths_costs_and_units_show_as_days_and_people():
    assert (amounts.span_text(HOURS, 80), amounts.span_text(HOURS, 8)) == ("10 days", "1 day")
    assert amounts.span_text(PERIODS, 80) == "80 periods"
    assert amounts.daily_cost_text(HOURS, 100) == "12.5"
    carpenters = Resource("Carpenter", 12_300, scale=100)
    assert amounts.people_text(carpenters, 12_300) == "123"
    assert [parsing.parse_units(carpenters, t, "") for t in ("1.5", "50%")] == [150, 50]
    assert parsing.parse_units(Resource("Crew", 3, scale=3), "0.33", "") == 1


@pytest.mark.parametrize("text", ["25 Jun 2027", "2027-06-25", "Fri 25 June 27", "Jun 25, 2027"])
def test_a_typed_date_is_the_start_or_the_end_of_that_day(text):
    assert parsing.parse_time(HOURS, text) == 32
    assert parsing.parse_time(HOURS, text, finish=True) == 40
    assert dates.finish_text(HOURS, 40) == dates.start_text(HOURS, 39) == "25 Jun 2027"


def test_a_day_off_is_the_next_start_and_the_last_finish():
    assert {parsing.parse_time(HOURS, "26 Jun 2027", finish=f) for f in (False, True)} == {40}
    for text in ("1 Jan 2020", "03/04/2027"):
        with pytest.raises(InputError):
            parsing.parse_time(HOURS, text)
    with pytest.raises(InputError, match="no calendar"):
        parsing.parse_time(DAYS, "25 Jun 2027")


@pytest.mark.parametrize(
    ("marks", "linked", "day"),
    [("start", True, 28), ("finish", False, 25), (None, True, 25), (None, False, 28)],
)
def test_a_milestone_between_two_days_opens_one_or_closes_the_other(marks, linked, day):
    activities = [Activity("A", 5), Activity("M", 0, marks=marks)]
    project = Project(activities, [Link("A", "M")] * linked, calendar=Calendar(MONDAY))
    assert set(dates.planned_dates(Schedule(project, (0, 5)), "M")) == {MONDAY.replace(day=day)}
