"""What a plan comes to in simulation, under its own conditions."""

import weakref
from dataclasses import asdict

from robust_core.allocation.bounds import lb0
from robust_core.allocation.locks import broken_locks
from robust_core.measures.stability import Measures, Scenarios, summarise
from robust_core.methods import Options, Watch
from robust_core.model import Plan
from robust_core.simulation.breakdowns import BreakdownSimulator, runs_under
from robust_core.simulation.failures import require_failures
from robust_core.simulation.network import baseline_only_links
from robust_core.simulation.railway import Runs
from robust_core.wording.amounts import link_text
from robust_core.wording.risk_phrases import risk_cautions

_METRICS: dict[int, dict[str, float]] = {}


def measure(plan: Plan, options: Options | None = None) -> Measures:
    """Simulate the plan under its conditions. `options` lets a long simulation report and stop."""
    schedule = plan.require_schedule()
    return summarise(runs(plan, options), schedule)


def runs(plan: Plan, options: Options | None = None) -> Runs:
    """What each of the plan's scenarios comes to. Under breakdowns the hand-offs play no part."""
    if plan.conditions.breakdowns:
        return breakdown_simulator(plan, options).runs(Watch(options or Options(seed=plan.seed)))
    return scenarios_of(plan).runs(plan.require_allocation())


def run_count(plan: Plan) -> int:
    """How many runs the plan is measured on."""
    return runs_under(plan.conditions, plan.scenarios)


def breakdown_simulator(plan: Plan, options: Options | None = None) -> BreakdownSimulator:
    require_failures(plan.project)
    schedule = plan.require_schedule()
    return BreakdownSimulator(schedule, plan.conditions, plan.scenarios, plan.seed, options)


def metrics(plan: Plan) -> dict[str, float]:
    """The measures of an allocated plan by name, with the bound LB0 where it holds.

    They are remembered while the plan lives, as each of its exports and summaries asks for them.
    """
    if id(plan) not in _METRICS:
        _METRICS[id(plan)] = _metrics(plan)
        weakref.finalize(plan, _METRICS.pop, id(plan), None)
    return dict(_METRICS[id(plan)])


def _metrics(plan: Plan) -> dict[str, float]:
    if plan.conditions.breakdowns or plan.conditions.starts_early:
        return asdict(measure(plan))
    allocation, scenarios = plan.require_allocation(), scenarios_of(plan)
    return {**asdict(scenarios.measure(allocation)), "lb0": lb0(allocation.schedule, scenarios)}


def scenarios_of(plan: Plan) -> Scenarios:
    subject, conditions = plan.schedule or plan.project, plan.conditions
    certain, early = not conditions.overruns, conditions.starts_early
    return Scenarios(subject, plan.scenarios, plan.seed, certain, early)


def cautions(plan: Plan) -> list[str]:
    """What the planner should know about how the plan's figures come about."""
    if plan.schedule is None or not plan.schedule.is_feasible:
        return []
    leads = [
        f"The link {link_text(plan.project, link)} binds the planned starts "
        "but passes no delay on, because with a hand-off it would close a loop."
        for link in baseline_only_links(plan.schedule)
    ]
    ignored = [] if plan.allocation is None else broken_locks(plan.allocation)
    locks = [f"{lock}; the allocator search respects that." for lock in ignored]
    return [*leads, *locks, *risk_cautions(plan)]
