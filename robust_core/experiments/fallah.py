"""Fallah 2015, §6: baselines, buffers and reactions when units break down."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from robust_core import planning
from robust_core.experiments.results import Outcome, Results, Table
from robust_core.measures.stability import summarise
from robust_core.methods import Options
from robust_core.model import Conditions, Plan, Status
from robust_core.model.conditions import REACTIONS


class _Recipe(NamedTuple):
    rule: str
    buffers: str
    margin: int
    """The due date, in percent over the shortest makespan."""
    is_own: bool = False
    """Over the makespan of the rule's own schedule instead."""

    def method(self, reaction: str) -> str:
        return f"{self.rule}-{self.buffers}-{self.margin}-{reaction}" + "-own" * self.is_own


_RULES = ("trm", "crm", "ccrm")
_TABLES = {
    "Table 1": [
        _Recipe(rule, buffers, 15)
        for buffers in ("none", "resource", "time", "both")
        for rule in _RULES
    ],
    "Table 2": [_Recipe(rule, "both", 30) for rule in _RULES],
    "Table 3": [_Recipe(rule, "both", 45) for rule in _RULES],
    "Table 4": [_Recipe(rule, "both", 15) for rule in ("crm", "ciw")],
}
_TABLES |= {
    f"{name}, own makespan": [recipe._replace(is_own=True) for recipe in recipes]
    for name, recipes in _TABLES.items()
}
_RECIPES = {
    recipe.method(reaction): (recipe, reaction)
    for recipes in _TABLES.values()
    for recipe in recipes
    for reaction in REACTIONS
}

METHODS = tuple(_RECIPES)
PRINTED = tuple(method for method, (recipe, _) in _RECIPES.items() if not recipe.is_own)
SLOW = tuple(method for method, (_, reaction) in _RECIPES.items() if reaction == "genetic")
FIGURES = ("stability", "on_time", "due", "due_moved", "runs")


def reduce(plan: Plan) -> Plan:
    return plan


def prepare(plan: Plan) -> Plan:
    """Draw whole times to failure around the shortest makespan, and to repair from 1 to 5."""
    random = np.random.default_rng(plan.seed)
    makespan = max(1, plan.require_schedule().makespan)
    resources = [
        replace(
            resource,
            mttf=int(random.integers(math.ceil(makespan / 2), makespan * 3 // 2, endpoint=True)),
            mttr=int(random.integers(1, 5, endpoint=True)),
        )
        for resource in plan.project.resources
    ]
    return plan.with_project(replace(plan.project, resources=resources))


def run(plan: Plan, method: str, options: Options) -> Outcome:
    """Where a rule's schedule ends after the due date, its makespan is the due date."""
    (rule, buffers, margin, is_own), reaction = _RECIPES[method]
    shortest = replace(plan, conditions=Conditions(False, True, reaction))
    plan = planning.make_baseline(shortest, rule)
    due = (plan if is_own else shortest).require_schedule().makespan * (100 + margin) // 100
    plan = planning.set_due(plan, max(due, plan.require_schedule().makespan))
    if buffers != "none":
        plan = planning.place_buffers(
            planning.allocate(plan, "mabo"),
            None if buffers == "resource" else "breakdown",
            Options(seed=plan.seed),
            resource_buffers=buffers != "time",
        )
    schedule, runs = plan.require_schedule(), planning.runs(plan, options)
    measures = summarise(runs, schedule)
    moved = int(schedule.due > due)
    figures = measures.stability, measures.on_time, schedule.due, moved, len(runs.costs)
    status = Status.FEASIBLE if len(runs.costs) == planning.run_count(plan) else Status.STOPPED
    return Outcome(dict(zip(FIGURES, figures, strict=True)), status)


def tables(results: Results) -> list[Table]:
    header = ("Baseline", "Buffers", "Planned order", "Genetic", "Due date moved")
    found = []
    for name, recipes in _TABLES.items():
        rows = []
        for recipe in recipes:
            methods = [recipe.method(reaction) for reaction in REACTIONS]
            if ran := [method for method in methods if method in results.methods]:
                costs = (results.mean(method, "stability", ",.2f") for method in methods)
                moved = results.mean(ran[0], "due_moved", ".0%")
                rows.append((recipe.rule.upper(), recipe.buffers, *costs, moved))
        if rows:
            title = f"{name}: due date {recipes[0].margin}% out, mean cost over {results.size}"
            found.append(Table(title, header, rows))
    return found
