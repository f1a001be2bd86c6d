"""A plan: a project with the decisions made for it so far. This is what is saved and exported."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from enum import StrEnum

from robust_core.errors import InputError
from robust_core.model.allocation import Allocation
from robust_core.model.checks import Amounts, amount, store, text, whole
from robust_core.model.conditions import Conditions
from robust_core.model.project import Project
from robust_core.model.schedule import Schedule

DEFAULT_SCENARIOS = 2048
MOST_SCENARIOS = 1_000_000


class Status(StrEnum):
    """How a method ended. Its answer is valid in every case."""

    OPTIMAL = "optimal"
    """Proven the best by the method's own objective."""
    FEASIBLE = "feasible"
    """The method ran to its end, without a proof."""
    STOPPED = "stopped"
    """The time limit or the user cut it short."""


@dataclass(frozen=True)
class Step:
    """Which method made a part of the plan, and how it ended."""

    method: str
    status: Status = Status.FEASIBLE
    gap: float | None = None
    """The distance from the answer to a proven bound, as a share of the answer."""
    detail: str = ""

    def __post_init__(self) -> None:
        if self.status not in list(Status):
            raise InputError("step", f"there is no status {self.status!r}", "Correct it")
        store(
            self,
            method=text(self.method, "method", "step"),
            status=Status(self.status),
            gap=None if self.gap is None else amount(self.gap, "gap", "step"),
            detail=text(self.detail, "detail", "step"),
        )

    @property
    def verdict(self) -> str:
        """How it ended, in words; empty if there is nothing to tell."""
        ending = {Status.OPTIMAL: "proven optimal", Status.STOPPED: "stopped early"}.get(
            self.status
        )
        unproven = self.gap is not None and self.status is not Status.OPTIMAL
        gap = f"not proven, gap {self.gap:.1%}" if unproven else None
        return ", ".join(part for part in (ending, gap, self.detail) if part)


@dataclass(frozen=True)
class Forecast:
    """What was expected at one status date, in periods."""

    status_date: int
    planned_finish: int
    median_finish: float
    p80_finish: float
    due: int
    on_time: float

    def __post_init__(self) -> None:
        for key, value in vars(self).items():
            check = whole if key in ("status_date", "planned_finish", "due") else amount
            store(self, **{key: check(value, key.replace("_", " "), "forecast")})


@dataclass(frozen=True)
class Plan:
    """A project, its schedule once it has one, and that schedule's allocation once it has one."""

    project: Project
    schedule: Schedule | None = None
    allocation: Allocation | None = None
    _: KW_ONLY
    baseline: Step | None = None
    allocator: Step | None = None
    buffers: Step | None = None
    unbuffered: Sequence[int] | None = None
    """The starts before buffers were put in, so that they can be taken out or redone."""
    reserved: Mapping[str, int] = field(default_factory=Amounts)
    """Resource buffers: the units, by resource id, that the schedule leaves free."""
    conditions: Conditions = field(default_factory=Conditions)
    seed: int = 0
    scenarios: int = DEFAULT_SCENARIOS
    """With `conditions` and `seed`, the simulated executions that the plan is measured on."""
    notes: Sequence[str] = ()
    """What the reader converted, assumed or left out."""
    forecasts: Sequence[Forecast] = ()
    """One for each update of progress, oldest first."""

    def __post_init__(self) -> None:
        store(
            self,
            seed=whole(self.seed, "seed", "plan"),
            scenarios=whole(self.scenarios, "number of scenarios", "plan", 2),
            reserved=Amounts.checked(self.reserved, "reserve of", "plan"),
            forecasts=tuple(self.forecasts),
            notes=tuple(text(note, "note", "plan") for note in self.notes),
        )
        if self.scenarios > MOST_SCENARIOS:
            raise InputError(
                "plan", "there are too many scenarios", f"Use at most {MOST_SCENARIOS:,}"
            )
        if self.schedule is not None and not _same(self.schedule.project, self.project):
            raise InputError("plan", "its schedule is for another project", "Schedule this one")
        if self.allocation is not None and not _same(self.allocation.schedule, self.schedule):
            raise InputError("plan", "its allocation is for another schedule", "Allocate this one")
        if self.unbuffered is not None:
            tight = Schedule(self.project, self.unbuffered)
            times = tight.start_array[: len(tight.starts)].tolist()
            store(self, unbuffered=tuple(times) if tight.resumes else tight.starts)
        capacities = {resource.id: resource.capacity for resource in self.project.resources}
        for resource, units in self.reserved.items():
            if units > capacities.get(resource, 0):
                raise InputError(
                    "plan", f"it reserves more {resource} than there is", "Reserve less"
                )

    def require_schedule(self) -> Schedule:
        if self.schedule is None:
            raise InputError("plan", "it has no planned starts", "Make a baseline first")
        return self.schedule

    def require_allocation(self) -> Allocation:
        if self.allocation is None:
            raise InputError("plan", "its resources are not allocated", "Allocate first")
        return self.allocation

    def with_seed(self, seed: int) -> "Plan":
        return replace(self, seed=seed)

    def with_allocation(self, allocation: Allocation) -> "Plan":
        """The plan with this allocation, and with the schedule and project that it is for."""
        schedule = allocation.schedule
        return replace(self, project=schedule.project, schedule=schedule, allocation=allocation)

    def with_project(self, project: Project) -> "Plan":
        """The same starts and flows for a project that differs in, say, weights or uncertainty."""
        schedule = self.schedule and replace(self.schedule, project=project)
        allocation = (
            self.allocation.with_schedule(schedule) if schedule and self.allocation else None
        )
        return replace(self, project=project, schedule=schedule, allocation=allocation)


def _same(one: object, other: object) -> bool:
    return one is other or one == other
