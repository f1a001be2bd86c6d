from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from robust_core.measures.stability import Scenarios
from robust_core.model import Activity, Certain, Link, NamedRisk, Project, Response, Schedule
from robust_core.simulation.sampling import Stream, draw_overruns, draw_variation
from robust_core.simulation.scenario_sets import Sample, training_overruns
from tests.support.projects import random_project, random_schedule, seeds
from tests.support.registers import added, factor, plain_duration, random_register
from tests.support.under_way import with_progress


def series(*risks):
    activities = [Activity("A", 10), Activity("B", 10)]
    return Project(activities, [Link("A", "B")], uncertainty=Certain(), risks=risks)


def drawn(subject, count=2048, seed=0):
    return draw_overruns(subject, count, seed, Stream.MEASURING)


def test_a_shared_risk_hits_both_or_neither():
    lengths = 20 + drawn(series(NamedRisk("R", 0.5, factor(1.5), ["A", "B"]))).sum(axis=0)
    assert sorted(set(lengths)) == [20, 30]
    assert lengths.mean() == 25


def test_separate_risks_are_independent():
    project = series(*(NamedRisk(id, 0.5, factor(1.5), [id]) for id in "AB"))
    assert (drawn(project).sum(axis=0) == 5).mean() == pytest.approx(0.5, abs=0.04)


def test_factors_multiply_and_time_is_added_after_them():
    impacts = added(3), factor(1.5), factor(2)
    project = series(*(NamedRisk(f"R{n}", 1, impact, ["A"]) for n, impact in enumerate(impacts)))
    assert set(drawn(project)[0]) == {10 * 1.5 * 2 + 3 - 10}


def test_the_impact_has_perts_mean_and_variance():
    overruns = drawn(series(NamedRisk("R", 0.25, added(3, 5, 12), ["A"])), 16_384)[0]
    impacts, mean = overruns[overruns > 0], (3 + 4 * 5 + 12) / 6
    assert len(impacts) == 4096
    assert impacts.mean() == pytest.approx(mean, rel=1e-3)
    assert impacts.var() == pytest.approx((mean - 3) * (12 - mean) / 7, rel=0.01)


@pytest.mark.parametrize(
    ("impact", "expected"), [(factor(2), [4, 2]), (added(3), [3, 3])], ids=["factor", "added"]
)
def test_a_window_hits_the_work_planned_in_it(impact, expected):
    project = series(NamedRisk("R", 1, impact, groups=[""], opens=6, closes=12))
    assert drawn(Schedule(project, [0, 10]))[:2, 0].tolist() == expected
    assert drawn(Schedule(project, [0, 12]))[:2, 0].tolist() == [expected[0], 0]
    scenarios = Scenarios(Schedule(project, [0, 10]))
    assert not scenarios.overruns_for(Schedule(project, [12, 22])).any()
    assert scenarios.overruns[:2, 0].tolist() == expected


def test_a_closed_risk_never_strikes_and_a_response_never_makes_a_run_worse():
    risk = NamedRisk("R", 0.6, added(2, 5, 9), ["A"], response=Response("", 0.25, added(1, 2, 9)))
    before, after = drawn(series(risk)), drawn(series(risk.responding(True)))
    assert (after <= before).all()
    assert (after[0] > 0).mean() == 0.25
    assert not drawn(series(replace(risk, closed=True))).any()


@given(seeds)
def test_durations_agree_with_a_plain_twin(seed):
    project = random_project(seed, 8)
    groups = ("", "A", "A / B", "AB")
    grouped = [replace(a, group=groups[n % 4]) for n, a in enumerate(project.activities)]
    project = replace(project, activities=grouped)
    schedule = random_schedule(project, seed)
    if seed % 2:
        project = with_progress(project, seed)
    project = replace(project, risks=random_register(project, seed, 12, schedule.makespan + 1))
    schedule = Schedule(project, schedule.starts)
    sample = Sample(project, 8, seed, Stream.MEASURING)
    overruns, left = sample.overruns(schedule), project.arrays.durations
    assert np.array_equal(overruns, drawn(schedule, 8, seed))
    for run in range(8):
        impacts = {
            risk.id: sample.risks.effects[row, run] + risk.effect.relative
            for row, risk in enumerate(project.risks)
            if sample.risks.struck[row, run]
        }
        for place, activity in enumerate(project.activities):
            own = left[place] + sample.variation[place, run]
            expected = plain_duration(schedule, activity, own, impacts)
            assert left[place] + overruns[place, run] == pytest.approx(expected, abs=1e-3)


@given(seeds)
def test_one_more_risk_leaves_all_other_draws_as_they_were(seed):
    project = random_project(seed, 6, general=False)
    risks = random_register(project, seed, 5)
    rare = NamedRisk("New", 0.004, added(50), [project.activities[0].id])
    without, with_it = (replace(project, risks=r) for r in (risks, [rare, *risks]))
    for before, after in (
        (drawn(without, 256), drawn(with_it, 256)),
        (
            training_overruns(without, 64, seed)[:, :64],
            training_overruns(with_it, 64, seed)[:, :64],
        ),
    ):
        assert np.array_equal(before[1:], after[1:])
        assert set((after[0] - before[0]).round(3)) <= {0, 50}


def test_without_risks_training_is_what_it_was():
    project = random_project(1, 6)
    plain = draw_variation(project, 128, 3, Stream.TRAINING)
    assert np.array_equal(training_overruns(project, 128, 3), plain)


@pytest.mark.parametrize("chance", [0.01, 0.003, 0.001])
def test_a_rare_large_risk_is_in_every_small_sample_at_its_true_chance(chance):
    project = series(NamedRisk("R", chance, added(200), ["A"]))
    samples = [training_overruns(project, 64, seed)[0] for seed in range(200)]
    assert min(np.count_nonzero(sample) for sample in samples) >= 2
    assert np.mean(samples) == pytest.approx(200 * chance, rel=0.04)


def test_a_rare_small_risk_costs_no_more_scenarios():
    assert training_overruns(series(NamedRisk("R", 0.001, added(1), ["A"])), 64, 0).shape == (3, 64)
