"""Deblaere et al. 2006, §5: each allocator's stability cost on shortest baselines."""

import time
from dataclasses import replace

from robust_core.allocation import ALLOCATORS, EXACT_ALLOCATORS
from robust_core.allocation.bounds import lb0, lower_bounds
from robust_core.experiments.results import Outcome, Results, Table, shown
from robust_core.experiments.tasks import timed
from robust_core.methods import Options
from robust_core.model import Plan, Status
from robust_core.planning import scenarios_of

_BOUNDS = ("lb0", "lb1", "lb2")
_IN_PRINT = ("artigues", "chaining", "ish", "ish2", "minea", "maxpf", "mined", "mabo")

METHODS = (*dict.fromkeys((*_IN_PRINT, *ALLOCATORS)), *_BOUNDS)
PRINTED = (*_IN_PRINT, "lb2")
SLOW = EXACT_ALLOCATORS
FIGURES = ("stability", "unweighted", "seconds")


def reduce(plan: Plan) -> Plan:
    return plan


def prepare(plan: Plan) -> Plan:
    return plan


def run(plan: Plan, method: str, options: Options) -> Outcome:
    if method in _BOUNDS:
        return _bound(plan, method)
    allocator = ALLOCATORS.choose(method, len(plan.project.activities))
    result, seconds = timed(allocator, lambda: allocator(plan.require_schedule(), options))
    measures = scenarios_of(plan).measure(result.allocation)
    figures = measures.stability, measures.unweighted_stability, seconds
    return Outcome(
        dict(zip(FIGURES, figures, strict=True)), result.status, result.gap, result.detail
    )


def _bound(plan: Plan, name: str) -> Outcome:
    schedule, scenarios = plan.require_schedule(), scenarios_of(plan)
    activities = [replace(activity, weight=1) for activity in plan.project.activities]
    unweighted = replace(plan.project, activities=activities, finish_weight=1)
    figures, complete = {}, True
    for figure, project in ("unweighted", unweighted), ("stability", plan.project):
        began = time.perf_counter()
        if name == "lb0":
            figures[figure] = lb0(replace(schedule, project=project), scenarios)
        else:
            bounds = lower_bounds(replace(schedule, project=project), scenarios)
            figures[figure], complete = bounds.by_name[name], complete and bounds.complete
        figures["seconds"] = time.perf_counter() - began
    return Outcome(figures, Status.FEASIBLE if complete else Status.STOPPED)


def tables(results: Results) -> list[Table]:
    def ratio(method: str) -> str:
        if "artigues" not in results.methods:
            return "–"
        ours, theirs = (results.values(name, "stability").sum() for name in (method, "artigues"))
        return shown(ours / theirs, ".3f") if theirs else "–"

    rows = [
        (
            ALLOCATORS[method].title if method in ALLOCATORS else method.upper(),
            results.mean(method, "stability", ",.2f"),
            ratio(method),
            results.mean(method, "unweighted", ",.2f"),
            results.mean(method, "seconds", ".4f"),
            str(results.proven(method)) if method in SLOW else "–",
        )
        for method in results.methods
    ]
    header = ("Method", "Stability", "÷ Artigues", "Unweighted", "Seconds", "Optimal")
    return [Table(f"Means over {results.size}", header, rows)]
