"""Leus and Herroelen 2001, §7.5 and §7.6: the expected makespan of a project with one resource."""

from dataclasses import replace

import numpy as np

from robust_core.allocation import ALLOCATORS, EXACT_ALLOCATORS
from robust_core.allocation.branching.problems import BranchingResult, ptf
from robust_core.experiments.results import Outcome, Results, Table, shown
from robust_core.experiments.tasks import timed
from robust_core.measures.floats import early_finishes
from robust_core.measures.structure import FlowNetwork
from robust_core.methods import Options
from robust_core.model import Disturbance, Plan
from robust_core.planning import scenarios_of
from robust_core.simulation.early import crash

PRINTED = ("pe", "ptf", "artigues", "worst-case")
METHODS = tuple(dict.fromkeys((*PRINTED, *ALLOCATORS)))
SLOW = EXACT_ALLOCATORS
FIGURES = ("makespan", "crashed_makespan", "nodes", "seconds")

_HIGHEST_PROBABILITY = 0.7
_GAMMA_WITH_CRASHING = 0.2


def reduce(plan: Plan) -> Plan:
    """Keep the first resource. Starts that were planned for more of them are dropped."""
    project = plan.project
    if len(project.resources) <= 1:
        return plan
    first = project.resources[0]
    activities = [
        replace(activity, demands={first.id: activity.demands.get(first.id, 0)})
        for activity in project.activities
    ]
    return Plan(replace(project, activities=activities, resources=[first]))


def prepare(plan: Plan) -> Plan:
    activities = plan.project.activities
    chances = np.random.default_rng(plan.seed).uniform(0, _HIGHEST_PROBABILITY, len(activities))
    disturbed = (
        replace(activity, uncertainty=Disturbance(chance))
        for activity, chance in zip(activities, chances.tolist(), strict=True)
    )
    return plan.with_project(plan.project.with_activities(*disturbed))


def run(plan: Plan, method: str, options: Options) -> Outcome:
    schedule, overruns = plan.require_schedule(), scenarios_of(plan).overruns
    allocator = ALLOCATORS.choose(method, len(schedule.starts))
    result, seconds = timed(allocator, lambda: allocator(schedule, options))
    for_crashing = result
    if method == "ptf":
        parameters = {"gamma": _GAMMA_WITH_CRASHING, **options.parameters}
        for_crashing = ptf(schedule, replace(options, parameters=parameters))
    crashed = early_finishes(FlowNetwork.of(for_crashing.allocation), crash(schedule, overruns))
    figures = {
        "makespan": float(early_finishes(FlowNetwork.of(result.allocation), overruns).mean()),
        "crashed_makespan": float(crashed.mean()),
        "seconds": seconds,
    }
    if isinstance(result, BranchingResult):
        figures["nodes"] = result.nodes
    return Outcome(figures, result.status, result.gap, result.detail)


def tables(results: Results) -> list[Table]:
    def above_pe(method: str, figure: str) -> str:
        if "pe" not in results.methods:
            return "–"
        ours, theirs = (results.values(name, figure) for name in (method, "pe"))
        ratios = np.divide(ours, theirs, out=np.ones_like(ours), where=theirs > 0)
        return shown(ratios.mean() - 1, ".2%")

    rows = [
        (
            ALLOCATORS[method].title,
            results.mean(method, "makespan", ",.2f"),
            above_pe(method, "makespan"),
            above_pe(method, "crashed_makespan"),
            results.mean(method, "nodes", ",.0f"),
            results.mean(method, "seconds", ".4f"),
            str(results.proven(method)) if method in SLOW else "–",
        )
        for method in results.methods
    ]
    header = ("Method", "Makespan", "Above PE", "With crashing", "Nodes", "Seconds", "Optimal")
    return [Table(f"Means over {results.size}", header, rows)]
