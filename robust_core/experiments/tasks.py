"""The work of one worker: some methods on one instance. It needs no file, so it runs anywhere."""

import hashlib
import time
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from robust_core.errors import InputError
from robust_core.experiments import Experiment
from robust_core.experiments.results import FAILED, Outcome
from robust_core.formats import read, reader_for
from robust_core.formats.benchmarks.numbered_jobs import FINISH_WEIGHT
from robust_core.formats.files import Source
from robust_core.methods import Method, Options
from robust_core.model import Plan, Schedule
from robust_core.model.uncertainty import PRESETS

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Setup:
    """All that decides an outcome, besides the instance and the method."""

    experiment: Experiment
    seed: int = 0
    scenarios: int | None = None
    uncertainty: str | None = None
    """None, like that of `scenarios`, stands for the experiment's own."""
    time_limit: float | None = None
    """Seconds for each slow method on each instance; None for the method's default."""
    parameters: Mapping[str, float] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        known = self.experiment.parameters
        for name in self.parameters:
            if name not in known:
                cause = f"the experiment {self.experiment.name} has no {name!r}"
                remedy = f"Use one of {', '.join(known)}" if known else "Leave it out"
                raise InputError("parameters", cause, remedy)
        Options(seed=self.seed, time_limit=self.time_limit, parameters=self.parameters)
        if self.uncertainty and not self.experiment.uncertainty:
            cause = f"the experiment {self.experiment.name} has a law of its own"
            raise InputError("uncertainty", cause, "Leave it out")

    @property
    def file_name(self) -> str:
        """Other parameters get a file of their own, so that their rows are never mixed."""
        values = (f"{name}={value:.15g}" for name, value in sorted(self.parameters.items()))
        return "-".join((self.experiment.name, *values)) + ".csv"

    def of(self, method: str) -> dict[str, Any]:
        """The settings in force for one method."""
        return {
            "seed": self.seed,
            "scenarios": self.scenarios or self.experiment.scenarios,
            "uncertainty": self.uncertainty or self.experiment.uncertainty,
            "time_limit": self.time_limit if method in self.experiment.design.SLOW else None,
        }


@dataclass(frozen=True)
class Instance:
    name: str
    """The file's, with its extension."""
    data: bytes

    @cached_property
    def checksum(self) -> str:
        """Begins with a letter, so that no spreadsheet takes it for a number."""
        named = self.name.encode(errors="replace") + b"\0" + self.data
        return "c" + hashlib.blake2b(named, digest_size=6).hexdigest()


@dataclass(frozen=True)
class Task:
    setup: Setup
    instance: Instance
    methods: Sequence[str]
    starts: Sequence[int] | None = None
    """The baseline, if an earlier task had to make one."""


@dataclass(frozen=True)
class Done:
    outcomes: dict[str, Outcome]
    starts: Sequence[int] | None = None
    """The baseline, if this task had to make one."""


def perform(task: Task) -> Done:
    """Whatever goes wrong becomes the outcome of the methods that it affects."""
    setup, design = task.setup, task.setup.experiment.design
    try:
        plan, made = _scheduled(task)
        plan = design.prepare(plan)
    except Exception as error:
        return failure(task, error)
    outcomes = {}
    for method in task.methods:
        try:
            limit = setup.of(method)["time_limit"]
            options = Options(seed=plan.seed, time_limit=limit, parameters=setup.parameters)
            outcomes[method] = design.run(plan, method, options)
        except Exception as error:
            outcomes[method] = failure(task, error).outcomes[method]
    return Done(outcomes, made)


def failure(task: Task, error: BaseException) -> Done:
    detail = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return Done(dict.fromkeys(task.methods, Outcome(status=FAILED, detail=detail)))


def timed(method: Method[Any, Any], call: Callable[[], _Result]) -> tuple[_Result, float]:
    """The result of a call of `method`, and its seconds without those of the compiler."""
    from robust_core.rehearsal import rehearse

    rehearse(method)
    began = time.perf_counter()
    return call(), time.perf_counter() - began


def _scheduled(task: Task) -> tuple[Plan, Sequence[int] | None]:
    from robust_core.planning import make_baseline

    setup, instance, path = task.setup, task.instance, Path(task.instance.name)
    plan = read(reader_for(path), Source(path.stem, instance.data, setup.seed))
    plan = setup.experiment.design.reduce(plan)
    project, made = plan.project, None
    starts = plan.schedule.starts if plan.schedule else task.starts
    if starts is None:
        shortest = make_baseline(plan, "shortest", Options(seed=setup.seed))
        starts = made = shortest.require_schedule().starts
    settings = setup.of("")
    if settings["uncertainty"]:
        project = replace(project, uncertainty=PRESETS[settings["uncertainty"]])
    if project.finish_weight is None:
        project = replace(project, finish_weight=FINISH_WEIGHT)
    schedule = Schedule(project, starts)
    schedule.require_feasible()
    # Each instance has draws of its own, so that sampling errors cancel over a set.
    seed = (setup.seed + zlib.crc32(path.stem.encode(errors="replace"))) % 10**9
    return Plan(project, schedule, seed=seed, scenarios=settings["scenarios"]), made
