from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from robust_core import InputError, Options, Plan, allocate, make_baseline, measure, set_due
from robust_core.allocation.locks import broken_locks
from robust_core.annealing import objective, parts, survey
from robust_core.annealing.chain import Chain, Mix
from robust_core.annealing.excerpt import Excerpt
from robust_core.annealing.partition import coupled_resources, cut, side_by_side
from robust_core.annealing.promises import Promises
from robust_core.annealing.survey import Survey
from robust_core.comparison.running import row_of
from robust_core.simulation.network import baseline_only_links, build_network
from robust_core.simulation.railway import execute
from tests.support.allocations import roomy
from tests.support.projects import benchmark_like, random_project, random_schedule, seeds
from tests.support.twins import hand_offs
from tests.support.under_way import check_under_way, project_under_way
from tests.support.work_packages import programme

MOVING = Mix(0.2, 0.35, 0.2, 1, 2, 12)
STILL = Mix(0.1)


def allocated(project, method="chaining"):
    return allocate(make_baseline(Plan(project), "ciw"), method)


def changed_at_random(start, aim, mix, seed, size=4):
    """Every other part after some moves at a heat that accepts all, put together."""
    view = Survey(start, aim, aim.training[:, :64], mix.stride > 0)
    runs = cut(start.schedule, coupled_resources(start.schedule), size, np.random.default_rng(seed))
    changes = []
    for part in side_by_side(view, runs, size):
        excerpt = Excerpt(view, part, 3, mix.reach)
        chain = Chain(excerpt.start, excerpt.objective, mix, (seed,))
        chain.simulate(excerpt.objective.training)
        chain.anneal(400, 1e6)
        changes.append(parts._Change(part, *excerpt.starts_and_flows(chain.allocation())))
    return parts._merged(start, changes)


@settings(max_examples=40)
@given(
    seeds, st.sampled_from((MOVING, STILL)), st.sampled_from((-3, 0, 10)), st.sampled_from((3, 40))
)
def test_whatever_the_parts_do_the_whole_keeps_every_rule(seed, mix, spare, hub):
    try:
        plan = allocated(project_under_way(seed, 24))
    except InputError:
        assume(False)
    pairs = sorted(p for p in hand_offs(plan.allocation) if plan.project.index.keys() >= set(p))
    other = hand_offs(allocate(plan, "artigues").allocation) - hand_offs(plan.allocation)
    banned = [p for p in other if plan.project.index.keys() >= set(p)]
    waiting = [a for a in plan.project.activities if not a.is_started][:2]
    project = replace(plan.project, locked=pairs[::4], forbidden=banned).with_activities(
        *(replace(a, pinned_start=plan.schedule.start(a.id)) for a in waiting)
    )
    due = max(0, plan.schedule.makespan + spare)
    start = plan.allocation.with_schedule(replace(plan.schedule, project=project, due_date=due))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(survey, "_HUB", hub)
        found = changed_at_random(start, objective.stability(project, 0), mix, seed)
    check_under_way(found.schedule)
    assert broken_locks(found) == []
    assert found.schedule.due == due
    assert found.schedule.makespan <= start.schedule.horizon
    assert all(found.schedule.start(a.id) == plan.schedule.start(a.id) for a in waiting)
    assert mix.stride or found.schedule == start.schedule


def with_promises(project, seed):
    starts = random_schedule(project, seed).start_array
    promises = Promises(starts, 0.5 * project.arrays.weights, 1000)
    return replace(objective.stability(project, seed), promises=promises)


@pytest.mark.parametrize(
    ("aim_for", "mix"),
    [
        (objective.stability, MOVING),
        (with_promises, MOVING),
        (objective.expected_makespan, STILL),
        (objective.f1, STILL),
    ],
)
@settings(max_examples=15)
@given(seed=seeds)
def test_a_part_with_all_its_followers_prices_a_change_as_the_whole_plan_does(aim_for, mix, seed):
    plan = allocated(random_project(seed, 20))
    start = set_due(plan, plan.schedule.makespan + 6).allocation
    aim = aim_for(plan.project, 0)
    aim = replace(aim, validation=aim.training[:, :64])
    view = Survey(start, aim, aim.validation, mix.stride > 0)
    # All up to some point of the simulation, so that no delay leaves the part and comes back.
    first = np.argsort(view.ranks)[:10]
    assume(not view.is_looped.any() and plan.project.arrays.demands[first].any())
    (part,) = side_by_side(view, [first], 0)
    excerpt = Excerpt(view, part, 100, mix.reach)
    chain = Chain(excerpt.start, excerpt.objective, mix, (seed,))
    chain.simulate(excerpt.objective.training)
    rise = chain.anneal(300, 5.0)
    change = parts._Change(part, *excerpt.starts_and_flows(chain.allocation()))
    found = parts._merged(start, [change])
    assume(not baseline_only_links(start.schedule) and not baseline_only_links(found.schedule))
    expected = aim.costs(found).mean() - aim.costs(start).mean()
    assert rise == pytest.approx(expected, abs=0.02)


def test_what_lies_upstream_reaches_a_part_as_in_the_whole_plan():
    start = allocated(programme(1, 120, staffed=0.6, package=30)).allocation
    aim = objective.stability(start.schedule.project, 0)
    view = Survey(start, aim, aim.training[:, :64], movable=True)
    late = start.schedule.start_order()[70:90]
    (part,) = side_by_side(view, [late], 20)
    excerpt = Excerpt(view, part, 5, 10)
    weights = np.zeros_like(excerpt.objective.weights)
    weights[: len(part.nodes)] = 1
    chain = Chain(excerpt.start, replace(excerpt.objective, weights=weights), MOVING, (0,))
    expected = view.delays[2 * part.nodes].mean(axis=1).sum()
    assert expected > 10
    assert chain.simulate(excerpt.objective.training) == pytest.approx(expected, rel=1e-4)


def test_a_drive_is_what_a_little_more_delay_costs(monkeypatch):
    monkeypatch.setattr(survey, "_BLUR", 0)
    start = allocated(benchmark_like(2, 40)).allocation
    aim = objective.stability(start.schedule.project, 0)
    overruns = aim.training[:, :64] + np.float32(12)  # All but the first start late.
    view = Survey(start, aim, overruns, movable=False)
    network = build_network(start.schedule, start.arcs)
    for node in start.schedule.start_order()[10:30:4]:
        longer = overruns.copy()
        longer[node] += 0.02
        rise = execute(network, longer).costs.mean() - execute(network, overruns).costs.mean()
        assert view.drives[view.befores == node].sum() == pytest.approx(
            rise / 0.02, rel=0.05, abs=2
        )


def test_resources_that_are_needed_together_are_cut_together():
    for project, count in ((benchmark_like(0, 40), 1), (programme(0, 400, 0.9, 50), 6)):
        assert len(set(coupled_resources(allocated(project).schedule))) == count


@pytest.fixture
def tiny_parts(monkeypatch):
    monkeypatch.setattr(parts, "LARGE", 20)
    monkeypatch.setattr(parts, "_PART", 15)


@pytest.mark.parametrize(
    ("criterion", "column"),
    [("stability", "stability"), ("makespan", "expected_makespan"), ("f1", "f1")],
)
def test_search_by_parts_improves_on_mabo(tiny_parts, criterion, column):
    schedule = roomy(3, 70)
    plan = allocate(Plan(schedule.project, schedule), "mabo")
    found = allocate(plan, "search", Options(criterion=criterion))
    assert found.schedule == plan.schedule
    assert row_of(found, "").values[column] < row_of(plan, "").values[column]


def test_the_result_does_not_depend_on_the_cores(tiny_parts, monkeypatch):
    plan, found = allocated(benchmark_like(5, 50), "mabo"), []
    for cores in (1, 3):
        monkeypatch.setattr(parts, "usable_cores", lambda cores=cores: cores)
        found.append(allocate(plan, "search"))
    assert found[0] == found[1]
    assert measure(found[0]).stability < measure(plan).stability
