"""The papers' experiments over a set of projects. An experiment is one module and one row here."""

import fnmatch
import importlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, cast

from robust_core.errors import InputError, listing
from robust_core.experiments.results import Outcome, Results, Table
from robust_core.methods import Options
from robust_core.model import Plan


class Design(Protocol):
    """What an experiment's module offers."""

    METHODS: Sequence[str]
    PRINTED: Sequence[str]
    """The methods of the paper's tables, which run by default."""
    SLOW: Sequence[str]
    """The methods that heed the time limit, or are worth a task of their own."""
    FIGURES: Sequence[str]

    def reduce(self, plan: Plan) -> Plan:
        """The plan whose starts are the baseline; without starts it gets the shortest."""

    def prepare(self, plan: Plan) -> Plan:
        """The scheduled plan under the paper's conditions, drawn by the plan's seed."""

    def run(self, plan: Plan, method: str, options: Options) -> Outcome: ...

    def tables(self, results: Results) -> list[Table]: ...


@dataclass(frozen=True)
class Experiment:
    name: str
    aim: str
    scenarios: int
    """Simulated executions of each plan, by default."""
    uncertainty: str | None = None
    """The preset for durations by default; None if the experiment has a law of its own."""
    parameters: tuple[str, ...] = ()
    """Those of `Options.parameters` that its methods heed."""

    @property
    def design(self) -> Design:
        return cast(Design, importlib.import_module(f"{__name__}.{self.name}"))

    def select(self, patterns: Sequence[str]) -> list[str]:
        """The methods that match any of these names or shell patterns; without any, the paper's."""
        methods = self.design.METHODS
        chosen = set() if patterns else set(self.design.PRINTED)
        for pattern in patterns:
            if not (matches := fnmatch.filter(methods, pattern)):
                cause = f"the experiment {self.name} has no {pattern!r}"
                raise InputError("method", cause, f"Use one of {listing(methods, 16)}")
            chosen.update(matches)
        return [method for method in methods if method in chosen]


EXPERIMENTS = {
    experiment.name: experiment
    for experiment in (
        Experiment("deblaere", "The stability cost of each allocator (Tables 1–3)", 256, "rounded"),
        Experiment(
            "leus",
            "The expected makespan with one resource (Tables 7–10)",
            2000,
            parameters=("gamma", "omega"),
        ),
        Experiment(
            "fallah",
            "Baselines, buffers and reactions under breakdowns (Tables 1–4)",
            256,
            parameters=("population", "generations", "mutation"),
        ),
    )
}
