"""What can be compared: the families of methods, each method an entry to tick."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from robust_core import Options, Plan
from robust_core.allocation import ALLOCATORS, DEFAULT_ALLOCATOR
from robust_core.baseline import BASELINES
from robust_core.buffers import BUFFERS
from robust_core.comparison import Row
from robust_core.methods import Family


@dataclass(frozen=True)
class Entry:
    title: str
    tip: str
    make: Callable[[Plan, Options], Row]
    """Slow, and loads the compiler."""
    cost: str = ""
    is_usual: bool = True
    """Ticked from the start."""


@dataclass(frozen=True)
class Field:
    """The entries that compete with each other, by key."""

    title: str
    remark: str
    entries: Mapping[str, Entry]
    given: Callable[[Plan], object]
    """What the methods take from the plan. While it stays the same, so do their rows."""


def _running() -> Any:
    from robust_core.comparison import running

    return running


def measure_own(title: str, plan: Plan, options: Options) -> Row:
    if plan.allocation is None:
        return Row(title, refusal="not allocated yet")
    row: Row = _running().row_of(plan, title, options)
    return row


def _entries(family: Family[Any, Any], runner: str, usual: set[str]) -> dict[str, Entry]:
    def make(name: str, plan: Plan, options: Options) -> Row:
        row: Row = getattr(_running(), runner)(plan, name, options)
        return row

    return {
        name: Entry(method.title, f"{method.aim}.", partial(make, name), method.cost, name in usual)
        for name, method in family.items()
    }


def _with_spare_units(name: str | None, plan: Plan, options: Options) -> Row:
    row: Row = _running().run_buffers(plan, name, options, resource_buffers=True)
    return row


def _buffer_entries() -> dict[str, Entry]:
    timed = _entries(BUFFERS, "run_buffers", {"optimal", "stc"})
    spare = "Plans with as few units as the due date allows, and keeps the rest to stand in."
    return {
        "none": Entry("No buffers", "", lambda plan, o: _running().run_buffers(plan, None, o)),
        **timed,
        "spare": Entry("Spare units", spare, partial(_with_spare_units, None), "instant", False),
        **{
            f"{name}+spare": Entry(
                f"Spare units + {entry.title}",
                f"{entry.tip} {spare}",
                partial(_with_spare_units, name),
                entry.cost,
                is_usual=False,
            )
            for name, entry in timed.items()
        },
    }


def _before_buffers(plan: Plan) -> object:
    schedule = plan.require_schedule()
    flows = plan.allocation and plan.allocation.flows
    return plan.project, plan.unbuffered or schedule.starts, schedule.due, flows


FIELDS = {
    "allocators": Field(
        "Allocators",
        "The same starts, with other hand-offs.",
        _entries(ALLOCATORS, "run_allocator", {DEFAULT_ALLOCATOR, "mabo", "ish2", "artigues"}),
        lambda plan: plan.schedule,
    ),
    "baselines": Field(
        "Baselines",
        "Other starts. One that misses the due date, or has none, is held to its own makespan.",
        _entries(BASELINES, "run_baseline", set(BASELINES)),
        lambda plan: (plan.project, plan.require_schedule().due_date),
    ),
    "buffers": Field(
        "Buffers",
        "The same due date, with the slack in other places.",
        _buffer_entries(),
        _before_buffers,
    ),
}
