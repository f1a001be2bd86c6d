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


def _run(runner: str, subject: str | None, plan: Plan, options: Options, **more: bool) -> Row:
    from robust_core.comparison import running

    row: Row = getattr(running, runner)(plan, subject, options, **more)
    return row


def measure_own(title: str, plan: Plan, options: Options) -> Row:
    if plan.allocation is None:
        return Row(title, refusal="not allocated yet")
    return _run("row_of", title, plan, options)


def _entries(family: Family[Any, Any], runner: str, usual: set[str]) -> dict[str, Entry]:
    return {
        name: Entry(m.title, f"{m.aim}.", partial(_run, runner, name), m.cost, name in usual)
        for name, m in family.items()
    }


def _buffer_entries() -> dict[str, Entry]:
    timed = _entries(BUFFERS, "run_buffers", {"optimal", "stc"})
    entries = {"none": Entry("No buffers", "", partial(_run, "run_buffers", None)), **timed}
    spare = "Plans with as few units as the due date allows, and keeps the rest to stand in."
    sparing = partial(_run, "run_buffers", resource_buffers=True)
    entries["spare"] = Entry("Spare units", spare, partial(sparing, None), "instant", False)
    for name, entry in timed.items():
        title, tip = f"Spare units + {entry.title}", f"{entry.tip} {spare}"
        entries[f"{name}+spare"] = Entry(title, tip, partial(sparing, name), entry.cost, False)
    return entries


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
        "Schedules",
        "Other starts, for the same due date. With none set, each is held to its own finish.",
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
