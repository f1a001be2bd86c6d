from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from robust_core import InputError, planning
from robust_core.model import (
    Activity,
    Certain,
    Conditions,
    Link,
    NamedRisk,
    Plan,
    Project,
    Resource,
    Response,
    Schedule,
)
from robust_core.model.register import with_risks
from robust_core.playback.finishes import deadline_outlooks
from robust_core.playback.player import Player
from robust_core.playback.risk_effects import before_and_after, contingency, rank_risks
from robust_core.wording.risk_phrases import strike_text
from tests.support.projects import random_project, random_schedule, seeds
from tests.support.registers import added, factor, random_register

EARLY = Conditions(execution="early")
WET = NamedRisk("Wet", 0.5, factor(1.5), ["A", "B"], response=Response("Roof", 0.125))
RARE = NamedRisk("Rare", 1 / 64, added(6), ["B"])


def series(*risks, starts=(0, 10), due=None, **settings):
    activities = [Activity("A", 10), Activity("B", 10, deadline=22)]
    project = Project(
        activities,
        [Link("A", "B")],
        [Resource("Idle", 1, mttf=9, mttr=1)],
        period="day",
        uncertainty=Certain(),
        finish_weight=2,
        risks=risks,
    )
    return planning.allocate(Plan(project, Schedule(project, starts, due), **settings), "artigues")


@pytest.mark.parametrize("conditions", [Conditions(), EARLY, Conditions(breakdowns=True)], ids=str)
def test_two_activities_under_one_risk_end_at_20_or_30(conditions):
    plan = series(WET, conditions=conditions)
    runs = planning.runs(plan)
    assert sorted(set(runs.finishes)) == [20, 30]
    assert (runs.finishes.mean(), runs.costs.mean()) == (25, (5 + 2 * 10) / 2)
    (effect,) = rank_risks(plan)
    assert (effect.p80, effect.expected_finish, effect.cost) == (10, 5, 12.5)
    player = Player(plan)
    assert not player.play(player.run_at(0)).strikes
    run = player.play(player.run_at(1))
    assert (run.end, run.strikes_on("B")) == (30, [(WET, 1.5, ("A", "B"))])
    assert strike_text(plan.project, *run.strikes[0]) == "Wet struck: A, B took 50% longer."


def test_without_overruns_no_risk_counts_and_the_plan_says_so():
    plan = series(WET, conditions=Conditions(overruns=False))
    assert (planning.measure(plan).stability, rank_risks(plan)) == (0, [])
    assert "risks do not count" in planning.cautions(plan)[0]


def test_a_rare_risk_saves_cost_but_no_p80():
    wet, rare = rank_risks(series(RARE, WET, replace(WET, id="Gone", closed=True)))
    assert (wet.risk, wet.p80, rare.risk, rare.p80, rare.cost) == (WET, 10, RARE, 0, 2 * 6 / 64)


def test_the_contingency_is_split_into_the_risks_and_the_rest():
    plan = series(WET)
    slow = replace(plan.project.activity("B"), uncertainty=factor(1.2))
    reserve = contingency(plan.with_project(plan.project.with_activities(slow)))
    assert (reserve.total, reserve.of_risks) == pytest.approx((15 + 18 - 20, 15 + 18 - 22))


def test_responses_are_compared_on_the_same_runs():
    before, after = before_and_after(series(WET), ["Wet"])
    assert (before.measures.p80_finish, after.measures.p80_finish) == (30, 20)
    assert (after.finishes <= before.finishes).all()
    assert after.measures.on_time == 0.875
    assert before_and_after(after.plan).before.measures == before.measures


@given(seeds, st.booleans())
@settings(max_examples=20)
def test_the_ranking_is_what_removing_each_risk_gives(seed, early):
    schedule = random_schedule(random_project(seed, 8), seed)
    plan = Plan(
        schedule.project, schedule, scenarios=200, conditions=EARLY if early else Conditions()
    )
    risks = random_register(plan.project, seed, 5, schedule.makespan + 1)
    risks[0] = replace(risks[0], impact=factor(0, 0, seed % 2))
    plan = planning.allocate(with_risks(plan, risks), "artigues")
    whole = planning.measure(plan)
    ranking = rank_risks(plan)
    assert len(ranking) == 5
    for effect in ranking:
        less = planning.measure(with_risks(plan, [r for r in risks if r != effect.risk]))
        assert effect.p80 == pytest.approx(whole.p80_finish - less.p80_finish, abs=1e-3)
        assert effect.cost == pytest.approx(whole.stability - less.stability, abs=1e-2)


def test_early_work_does_not_wait_and_costs_only_when_it_is_late():
    risk = NamedRisk("R", 0.25, added(7), ["A"])
    railway = series(risk, starts=(0, 15), due=25)
    early = replace(railway, conditions=EARLY)
    assert sorted(set(planning.runs(railway).finishes)) == [25, 27]
    assert sorted(set(planning.runs(early).finishes)) == [20, 27]
    for measures in map(planning.measure, (railway, early)):
        assert (measures.stability, measures.on_promised_day) == (0.25 * (2 + 2 * 2), 0.875)
    assert [deadline_outlooks(plan)[0].chance for plan in (railway, early)] == [0, 0.75]
    player = Player(early)
    assert player.play(player.run_at(0)).starts.tolist() == [0, 10]
    assert player.risk().criticality.tolist() == [1, 1]
    assert player.risk().start_ranges[1].tolist() == [10, 17]
    assert Player(railway).risk().criticality.tolist() == [0.25, 1]
    assert "lb0" not in planning.metrics(early)


@given(seeds)
@settings(max_examples=20)
def test_early_runs_agree_with_a_plain_forward_pass(seed):
    schedule = random_schedule(random_project(seed, 8, general=False), seed)
    project = schedule.project
    plan = planning.allocate(Plan(project, schedule, scenarios=130, conditions=EARLY), "artigues")
    durations = project.arrays.durations[:, None] + planning.scenarios_of(plan).overruns[:-1]
    links = [(project.index[k.predecessor], project.index[k.successor]) for k in project.links]
    starts = np.zeros_like(durations)
    for _ in project.activities:
        for before, after in [*links, *plan.allocation.arcs.tolist()]:
            starts[after] = np.maximum(starts[after], starts[before] + durations[before])
    finishes = (starts + durations).max(axis=0)
    costs = project.arrays.weights @ np.maximum(starts - schedule.start_array[:, None], 0)
    costs += project.due_weight * np.maximum(finishes - schedule.due, 0)
    runs = planning.runs(plan)
    assert runs.finishes == pytest.approx(finishes, abs=1e-3)
    assert runs.costs == pytest.approx(costs, abs=0.01)


def test_early_execution_refuses_breakdowns():
    with pytest.raises(InputError, match="execution early"):
        Conditions(breakdowns=True, execution="early")
