"""What a plan's named risks cost it, on its own measuring runs. Times are in periods."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from robust_core import planning
from robust_core.measures.stability import Measures, margin, summarise
from robust_core.methods import Options, Watch
from robust_core.model import NamedRisk, Plan
from robust_core.model.register import with_responses
from robust_core.simulation.early import Execution
from robust_core.simulation.railway import Runs
from robust_core.simulation.risk_draws import hits_of

_BREAKDOWN_RUNS = 256
"""Under breakdowns, where a run is slow and each risk needs all of them again."""
_LEAST_FACTOR = 0.1
"""That can be divided out again without losing precision."""
_NEGLIGIBLE = 3
"""Decimals of a period. Below them lies the rounding of single precision."""


@dataclass(frozen=True)
class RiskEffect:
    """What the same plan would save if this one risk were gone. Savings do not add up."""

    risk: NamedRisk
    p80: float
    """Off the P80 finish. A rare risk may save none, however large it is."""
    expected_finish: float
    cost: float
    """Off the stability cost."""
    cost_margin: float


@dataclass(frozen=True)
class Contingency:
    """The time to hold beyond the planned finish, so as to finish within it with `confidence`."""

    confidence: float
    planned_finish: int
    finish: float
    finish_without_risks: float

    @property
    def total(self) -> float:
        """Negative if the plan is likely to end early."""
        return self.finish - self.planned_finish

    @property
    def of_risks(self) -> float:
        """The part that the named risks cause. The rest is for durations that vary anyway."""
        return self.finish - self.finish_without_risks


class Outcome(NamedTuple):
    plan: Plan
    measures: Measures
    finishes: np.ndarray
    """One for each run."""


class BeforeAndAfter(NamedTuple):
    before: Outcome
    after: Outcome


def rank_risks(plan: Plan, options: Options | None = None) -> list[RiskEffect]:
    """Each risk that may still happen, the largest saving in P80 first, then that in cost.

    If `options` stop it, the list holds those that were reckoned.
    """
    risks, watch = plan.project.live_risks, Watch(options or Options(seed=plan.seed))
    if not risks or not plan.conditions.overruns:
        return []
    source = _with_breakdowns if plan.conditions.breakdowns else _with_hand_offs
    each = source(plan)
    costs, finishes = next(each)
    p80, effects = np.quantile(finishes, 0.8), []
    for risk, (other_costs, other_finishes) in zip(risks, each, strict=True):
        saved = costs - other_costs
        sooner = float(p80 - np.quantile(other_finishes, 0.8))
        mean = float((finishes - other_finishes).mean())
        effects.append(RiskEffect(risk, sooner, mean, float(saved.mean()), margin(saved)))
        watch.report("Ranking the risks", len(effects) / len(risks))
        if watch.expired():
            break
    return sorted(effects, key=lambda effect: (-round(effect.p80, _NEGLIGIBLE), -effect.cost))


def _with_hand_offs(plan: Plan) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Costs and finishes with all risks, then without each. Only the runs it struck can differ."""
    execution = Execution(plan.require_allocation(), plan.conditions.starts_early)
    scenarios, hits = planning.scenarios_of(plan), hits_of(plan.require_schedule())
    sample, whole = scenarios.sample, execution.runs(scenarios.overruns)
    yield whole.costs, whole.finishes
    lengths = sample.risks.add_to(sample.variation.copy(), hits.among(hits.rates > 0))[:-1]
    lengths += plan.project.arrays.work[:, None]

    def overruns_without(place: int, runs: np.ndarray) -> np.ndarray:
        """Taking one risk out is far less work than putting all the others in again."""
        own, effects = hits.among(hits.risks == place), sample.risks.effects[place, runs]
        if not own.rates.any():
            added = own.extents[:, None] * effects
        elif effects.min() > _LEAST_FACTOR - 1:
            rises = own.rates[:, None] * effects
            added = lengths[own.nodes].take(runs, axis=1) * rises / (1 + rises)
        else:
            others = hits.among(hits.risks != place)
            return sample.risks.in_runs(runs).add_to(sample.variation.take(runs, axis=1), others)
        overruns: np.ndarray = scenarios.overruns.take(runs, axis=1)
        overruns[own.nodes] -= added
        return overruns

    for place, struck in enumerate(sample.risks.struck):
        costs, finishes, runs = whole.costs.copy(), whole.finishes.copy(), np.flatnonzero(struck)
        if len(runs):
            without = execution.runs(overruns_without(place, runs))
            costs[runs], finishes[runs] = without.costs, without.finishes
        yield costs, finishes


def _with_breakdowns(plan: Plan) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    conditions = replace(plan.conditions, reaction="order")
    plan = replace(plan, scenarios=min(plan.scenarios, _BREAKDOWN_RUNS), conditions=conditions)
    risks = plan.project.live_risks
    for gone in (None, *risks):
        runs = planning.runs(_under(plan, [risk for risk in risks if risk is not gone]))
        yield runs.costs, runs.finishes


def contingency(plan: Plan, confidence: float = 0.8) -> Contingency:
    def finish(plan: Plan) -> float:
        return float(np.quantile(planning.runs(plan).finishes, confidence))

    with_all = finish(plan)
    without = finish(_under(plan, ())) if plan.project.live_risks else with_all
    return Contingency(confidence, plan.require_schedule().makespan, with_all, without)


def before_and_after(
    plan: Plan, ids: Collection[str] | None = None, options: Options | None = None
) -> BeforeAndAfter:
    """The plan with no response, and with those to these risks, on the same runs.

    By default they are the responses that the plan has adopted.
    """
    after = plan if ids is None else with_responses(plan, ids)
    plans = with_responses(plan, ()), after
    return BeforeAndAfter(*(_outcome(one, planning.runs(one, options)) for one in plans))


def _outcome(plan: Plan, runs: Runs) -> Outcome:
    return Outcome(plan, summarise(runs, plan.require_schedule()), runs.finishes)


def _under(plan: Plan, risks: Collection[NamedRisk]) -> Plan:
    return plan.with_project(replace(plan.project, risks=tuple(risks)))
