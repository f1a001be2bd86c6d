import math
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest
from hypothesis import given

from robust_core import (
    Activity,
    Calendar,
    InputError,
    Link,
    Plan,
    Project,
    Resource,
    Schedule,
    add_buffers,
    load,
    make_baseline,
    save,
    set_due,
)
from robust_core.measures.outside import outside_view, reference_class, shows_outside_view
from robust_core.wording.outside_phrases import outside_source_text, outside_text
from tests.support.under_way import projects_under_way

SAMPLES = Path(__file__).parents[1] / "formats" / "samples"
LOG_P80 = 0.076 + 0.205 * 0.841621


def chain(first=0, now=None, a=None, b=None, **settings):
    """40 periods of A, then 60 of B."""
    activities = [Activity("A", 40, **a or {}), Activity("B", 60, **b or {})]
    project = Project(activities, [Link("A", "B")], status_date=now, **settings)
    return Plan(project, Schedule(project, [first, first + 40]))


@pytest.mark.parametrize("first", [0, 5000])
def test_the_factor_applies_to_the_length_wherever_it_begins(first):
    view = outside_view(chain(first))
    assert view.quantile(0.5) == pytest.approx(first + 100 * math.exp(0.076))
    assert view.quantile(0.8) == pytest.approx(first + 100 * math.exp(LOG_P80))
    assert view.chance_by(first) == 0


def test_it_follows_progress():
    # A ended 20 late, so the whole is 120 long, and a quarter of that lies ahead.
    plan = chain(now=90, a={"actual_start": 0, "actual_finish": 60}, b={"actual_start": 60})
    assert outside_view(plan).quantile(0.8) == pytest.approx(120 * math.exp(LOG_P80 / 2))


def test_a_project_that_has_not_begun_moves_with_the_status_date():
    assert outside_view(chain(now=30)).quantile(0.8) == pytest.approx(30 + 100 * math.exp(LOG_P80))


def test_it_narrows_steadily_from_no_progress_to_the_end():
    def width(now):
        a = {"actual_start": 0, "actual_finish": 40 if now >= 40 else None}
        b = {"actual_start": 40, "actual_finish": 100 if now >= 100 else None} if now >= 40 else {}
        view = outside_view(chain(now=now, a=a, b=b))
        return view.quantile(0.9) - view.quantile(0.1)

    before = outside_view(chain())
    widths = [width(now) for now in range(101)]
    assert widths[0] == before.quantile(0.9) - before.quantile(0.1)
    assert widths[1] == pytest.approx(widths[0], rel=0.01)
    assert widths == sorted(widths, reverse=True) and widths[-1] == 0


def test_finished_work_ended_when_it_did():
    a, b = {"actual_start": 0, "actual_finish": 45}, {"actual_start": 45, "actual_finish": 110}
    plan = chain(now=200, a=a, b=b)
    view = outside_view(plan)
    assert (view.quantile(0.01), view.quantile(0.99)) == (110, 110)
    assert (view.chance_by(109), view.chance_by(110)) == (0, 1)
    assert outside_text(plan.project, view, 110) == "All the work was done by period 110."


def test_buffers_and_the_due_date_play_no_part(footbridge):
    buffered = add_buffers(set_due(footbridge, factor=1.5))
    assert buffered.schedule.starts != footbridge.schedule.starts
    assert outside_view(buffered) == outside_view(footbridge)


def test_without_starts_it_goes_by_the_baseline_to_come(klimek):
    bare = Plan(klimek.project)
    assert outside_view(bare) == outside_view(make_baseline(bare))


@pytest.mark.parametrize("pin", [None, 0])
@pytest.mark.parametrize("starts", [None, [0, 0, 0]])
def test_work_waits_for_its_links_and_units(starts, pin):
    crane = {"demands": {"Crane": 1}, "pinned_start": pin}
    activities = [Activity("A", 10, **crane), Activity("B", 10, **crane), Activity("C", 5)]
    project = Project(activities, [Link("A", "C"), Link("B", "C")], [Resource("Crane", 1)])
    assert outside_view(Plan(project, starts and Schedule(project, starts))).planned_finish == 25


@given(projects_under_way())
def test_quantiles_rise_from_the_status_date_and_match_the_chances(project):
    view = outside_view(Plan(project, Schedule(project, [0] * len(project.activities))))
    levels = (0.01, 0.2, 0.5, 0.8, 0.99)
    finishes = [view.quantile(p) for p in levels]
    assert finishes == sorted(finishes)
    assert project.arrays.critical_path <= view.planned_finish < 1000
    if not all(activity.is_finished for activity in project.activities):
        assert finishes[0] >= (project.status_date or 0)
    for p, finish in zip(levels, finishes, strict=True):
        assert view.chance_by(finish - 1e-6) <= p <= view.chance_by(finish + 1e-6)


@pytest.mark.parametrize("p", [0, 1, 80, math.nan])
def test_a_chance_lies_between_0_and_1(p):
    with pytest.raises(InputError, match=r"0\.8 for P80"):
        outside_view(chain()).quantile(p)


def test_a_handful_of_own_projects_shifts_it_a_little_and_many_take_over():
    def moved(count):
        public, own = (reference_class([(10, 20)] * n).factor(0.8) for n in (0, count))
        return (own - public) / (2 - public)

    assert 0 < moved(1) < moved(5) < 0.25 and 0.9 < moved(200) < 1.1
    erratic = reference_class([(10, 5), (10, 20)] * 500)
    assert (erratic.mean, erratic.spread) == pytest.approx((0, math.log(2)), abs=0.01)


@pytest.mark.parametrize("extension", ["json", "csv"])
def test_own_projects_are_saved(tmp_path, extension):
    plan = chain(past_projects=[(10, 12.5), (200, 310)])
    save(plan, tmp_path / f"plan.{extension}")
    again = load(tmp_path / f"plan.{extension}")
    assert again.project.past_projects == ((10, 12.5), (200, 310))
    assert outside_view(again).quantile(0.5) > outside_view(chain()).quantile(0.5)


@pytest.mark.parametrize("pair", [(0, 5), (5, -1), (5,), 5, ("5", 6), (1e-300, 1e9)])
def test_bad_own_projects_are_refused(pair):
    with pytest.raises(InputError, match="past projects"):
        chain(past_projects=[pair])


@pytest.mark.parametrize("extension", ["json", "csv"])
@pytest.mark.parametrize(
    ("name", "expected"), [("shed.sm", False), ("shed.rcp", False), ("fit-out.csv", True)]
)
def test_only_benchmark_files_go_without_it(tmp_path, name, expected, extension):
    plan = load(SAMPLES / name)
    save(plan, tmp_path / f"plan.{extension}")
    again = load(tmp_path / f"plan.{extension}")
    assert shows_outside_view(plan.project) is shows_outside_view(again.project) is expected


def test_a_bare_table_is_a_planners():
    jobs = [Activity(str(n), 3, name=f"Job {n}") for n in (1, 2, 3)]
    assert shows_outside_view(chain().project)
    assert shows_outside_view(Project(jobs))
    assert shows_outside_view(Project(jobs[1:], resources=[Resource("Crew", 2)]))
    assert not shows_outside_view(Project(()))


def test_the_sentence_gives_dates_or_days():
    plan = chain(period="day")
    view = outside_view(plan)
    outside = "Going by how real projects ended, four in five would be done by"
    assert outside_text(plan.project, view) == f"{outside} day 128.2."
    dated = replace(plan.project, calendar=Calendar(date(2027, 1, 4)))
    assert outside_text(dated, view, 105) == f"Simulated P80: 28 May 2027. {outside} 1 Jul 2027."


def test_the_source_line_counts_the_projects():
    assert "only 29 real projects" in outside_source_text(outside_view(chain()))
    own = outside_source_text(outside_view(chain(past_projects=[(1, 2)] * 5)))
    assert "5 of your own projects (20% of the weight)" in own and "Ghent" in own
