"""Progress from as little as a table may give. 1 March 2027 is a Monday."""

import datetime
from fractions import Fraction

import pytest

from robust_core import InputError
from robust_core.formats.drafts import Draft, Progress, Relation, Span, Task, assemble


def march(day):
    return datetime.date(2027, 3, day)


def chain(*details, **settings):
    """Tasks of four days, one after the other."""
    tasks = [
        Task(id, "", "line 2", Span(Fraction(4)), **d)
        for id, d in zip("ABC", details, strict=False)
    ]
    relations = list(map(Relation, tasks, tasks[1:]))
    return assemble(Draft("plan", tasks, relations, links_rule=True, **settings), {})


def progress(plan):
    return [(a.actual_start, a.actual_finish, a.remaining) for a in plan.project.activities]


def test_percentages_alone():
    plan = chain({"done": Fraction(1)}, {"done": Fraction(1, 4)}, {"done": Fraction(0)})
    assert progress(plan) == [(0, 4, None), (4, None, 3), (None, None, None)]
    assert plan.project.status_date == 5


def test_states_with_planned_dates_keep_the_dates():
    states = Progress.FINISHED, Progress.STARTED, Progress.WAITING
    plan = chain(
        *({"start": march(d), "progress": p} for d, p in zip((1, 5, 11), states, strict=True))
    )
    assert [plan.schedule.finish(id) for id in "ABC"] == [4, 8, 12]
    assert any("no status date" in note and "5 Mar 2027" in note for note in plan.notes)


def test_actual_dates_replace_the_planned_ones_and_push_what_follows():
    late = {
        "start": march(1),
        "finish": march(4),
        "actual_start": march(2),
        "actual_finish": march(8),
    }
    plan = chain(late, {"start": march(5)})
    assert progress(plan)[0] == (0, 5, None) and plan.project.activity("A").duration == 4
    assert (plan.project.status_date, plan.schedule.start("B")) == (5, 5)


@pytest.mark.parametrize(("finish", "now"), [(3, 3), (4, 4)])
def test_a_status_day_includes_a_finish_on_it(finish, now):
    plan = chain({"actual_start": march(1), "actual_finish": march(finish)}, status_date=march(4))
    assert plan.project.status_date == now


def test_an_actual_start_still_to_come_is_a_planned_one():
    plan = chain({"actual_start": march(1)}, {"actual_start": march(8)}, status_date=march(3))
    assert progress(plan) == [(0, None, 2), (None, None, None)] and plan.schedule.start("B") == 5


@pytest.mark.parametrize(
    ("details", "words"),
    [
        (
            {"actual_start": march(8), "actual_finish": march(2)},
            "finish is before its actual start",
        ),
        ({"actual_start": march(1), "remaining": Span(Fraction(-1))}, "-1 is negative"),
    ],
)
def test_impossible_progress_is_refused(details, words):
    with pytest.raises(InputError, match=f"line 2.*{words}"):
        chain(details)
