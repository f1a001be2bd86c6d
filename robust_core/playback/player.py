"""A plan's measuring runs, under whatever conditions it has: play one, or assess them all."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from robust_core import planning
from robust_core.errors import InputError
from robust_core.measures.risk import Risk, Traces, assess, trace
from robust_core.measures.stability import Scenarios
from robust_core.methods import Options, Watch
from robust_core.model import Plan
from robust_core.playback.run import PlayedRun
from robust_core.playback.sources import from_overruns, from_record
from robust_core.playback.strikes import strikes_in
from robust_core.simulation.early import Execution
from robust_core.simulation.railway import Runs

TYPICAL, BAD = 0.5, 0.9
"""Quantiles of the cost."""

_MOST_TRACED = 1_000_000
"""Activities times runs, which bounds the memory of an assessment."""
_MOST_RECORDED = 40_000
"""The same under breakdowns, where runs are recorded one at a time."""
_FEWEST_RUNS = 32


class Player:
    """Run r holds the same overruns and failures for every plan with this seed and conditions."""

    def __init__(self, plan: Plan, options: Options | None = None) -> None:
        if not plan.project.activities:
            raise InputError("plan", "it has no activities", "Add one first")
        self.plan, self.schedule = plan, plan.require_schedule()
        self._options = options or Options(seed=plan.seed)
        self._simulator = planning.breakdown_simulator(plan) if plan.conditions.breakdowns else None

    def rival(self, other: Plan) -> "Player":
        """A player for another plan, on the same runs."""
        plan = self.plan
        alike = replace(other, conditions=plan.conditions, seed=plan.seed, scenarios=plan.scenarios)
        return Player(alike, self._options)

    @cached_property
    def runs(self) -> Runs:
        return planning.runs(self.plan, self._options)

    @cached_property
    def _scenarios(self) -> Scenarios:
        return planning.scenarios_of(replace(self.plan, scenarios=planning.run_count(self.plan)))

    def run_at(self, quantile: float) -> int:
        """The run that costs as much as this share of the runs; of equals, by their finish."""
        order = np.lexsort((self.runs.finishes, self.runs.costs))
        return int(order[round(quantile * (len(order) - 1))])

    def share_below(self, number: int) -> float:
        """The share of the runs that cost less than this one."""
        return float((self.runs.costs < self.runs.costs[number]).mean())

    def play(self, number: int) -> PlayedRun:
        if self._simulator is not None:
            run = from_record(self.schedule, self._simulator.record(number), number)
        else:
            allocation, early = self.plan.require_allocation(), self.plan.conditions.starts_early
            run = from_overruns(allocation, self._scenarios.overruns, number, early)
        if not self.plan.project.live_risks:
            return run
        return replace(run, strikes=strikes_in(self.schedule, self._scenarios.sample.risks, number))

    def risk(self) -> Risk:
        """The finishes of all runs; figures by activity from as many as the size allows."""
        finishes = self.runs.finishes
        most = _MOST_TRACED if self._simulator is None else _MOST_RECORDED
        count = min(len(finishes), max(_FEWEST_RUNS, most // len(self.schedule.start_array)))
        if self._simulator is None:
            execution = Execution(self.plan.require_allocation(), self.plan.conditions.starts_early)
            overruns = np.ascontiguousarray(self._scenarios.overruns[:, :count])
            traces = trace(execution.network, overruns)
        else:
            traces = self._recorded_traces(count)
        return assess(self.schedule, traces, finishes)

    def _recorded_traces(self, count: int) -> Traces:
        watch, index = Watch(self._options), self.plan.project.node_index
        columns = []
        for number in range(count):
            run = self.play(number)
            critical = np.zeros(len(index), np.bool_)
            critical[[index[cause.activity] for cause in run.chain()]] = True
            columns.append((run.delays, run.drivers, critical))
            watch.report("Tracing delays", number / count)
            if watch.expired():
                break
        return Traces(*map(np.column_stack, zip(*columns, strict=True)))
