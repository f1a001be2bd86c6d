"""Make the rows of a comparison: run a method, measure its plan, bound its cost."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, replace
from typing import Any

from robust_core import planning
from robust_core.allocation import ALLOCATORS, EXACT_ALLOCATORS
from robust_core.allocation.bounds import Bounds, lower_bounds
from robust_core.allocation.unavoidable import unavoidable_hand_offs
from robust_core.baseline import BASELINES, GIVEN
from robust_core.buffers import BUFFERS
from robust_core.comparison.rows import Row
from robust_core.errors import InputError
from robust_core.measures import floats, shocks, structure
from robust_core.measures.stability import on_time, summarise
from robust_core.methods import Method, Options, Progress
from robust_core.model import Plan, Step
from robust_core.rehearsal import rehearse

EXACT_SECONDS = 10
"""What each exact allocator gets when no time limit is given, so that a comparison stays short."""

_OF_THE_NETWORK: dict[str, Callable[[structure.FlowNetwork], float]] = {
    "extra_arcs": structure.extra_arcs,
    "flexibility": structure.flexibility,
    "arc_flexibility": structure.arc_flexibility,
    "fluidity": floats.fluidity,
    "pairwise_floats": shocks.pairwise_floats,
    "total_float": floats.total_float,
    "float_protection": floats.float_protection,
    "estimated_disruption": shocks.estimated_disruption,
    "f1": shocks.f1,
    "f2": shocks.f2,
    "lengthened_makespan": shocks.lengthened_makespan,
}


def row_of(plan: Plan, label: str, options: Options | None = None) -> Row:
    """Measure an allocated plan on its own scenarios."""
    flow = structure.FlowNetwork.of(plan.require_allocation())
    schedule = flow.schedule
    scenarios = planning.scenarios_of(plan)
    if plan.conditions.breakdowns:
        runs = planning.runs(plan, options)
    else:
        runs = scenarios.runs(plan.require_allocation())
    early = floats.early_finishes(flow, scenarios.overruns)
    values = {
        **asdict(summarise(runs, schedule)),
        **{key: measure(flow) for key, measure in _OF_THE_NETWORK.items()},
        "avoidable_arcs": structure.extra_arcs(flow, unavoidable_hand_offs(schedule)),
        "expected_makespan": float(early.mean()),
    }
    samples = {
        "stability": runs.costs,
        "unweighted_stability": runs.delays,
        "expected_finish": runs.finishes,
        "on_time": on_time(runs, schedule.due).astype(float),
        "expected_makespan": early,
    }
    return Row(label, plan, values, samples, plan.allocator)


def run_allocator(plan: Plan, name: str, options: Options | None = None) -> Row:
    """Allocate the plan's starts afresh with one allocator."""
    options = options or Options(seed=plan.seed)
    if options.time_limit is None and name in EXACT_ALLOCATORS:
        options = replace(options, time_limit=EXACT_SECONDS)
    method = ALLOCATORS.choose(name, 0)
    row = _timed(method, options, lambda titled: planning.allocate(plan, name, titled))
    return replace(row, step=row.plan.allocator if row.plan else None)


def run_baseline(plan: Plan, name: str, options: Options | None = None) -> Row:
    """Give the plan new starts by one baseline method, and allocate them."""
    options = options or Options(seed=plan.seed)

    def allocated(scheduled: Plan) -> Plan:
        return planning.allocate(scheduled, _quick_allocator(plan), _unlimited(options))

    method = BASELINES.choose(name, 0)
    row = _timed(method, options, lambda o: planning.make_baseline(plan, name, o), allocated)
    return replace(row, step=row.plan.baseline if row.plan else None)


def run_buffers(
    plan: Plan, name: str | None, options: Options | None = None, *, resource_buffers: bool = False
) -> Row:
    """Replace the plan's buffers with time buffers by one method, with spare units, or both."""
    options = options or Options(seed=plan.seed)
    method = None if name is None else BUFFERS.choose(name, 0)

    def buffered(titled: Options) -> Plan:
        return planning.add_buffers(plan, name, titled, resource_buffers=resource_buffers)

    row = _timed(method, options, buffered)
    parts = [method.title] if method else []
    label = " + ".join(parts + ["Resource buffers"] * resource_buffers) or "No buffers"
    return replace(row, label=label, step=row.plan.buffers if row.plan else None)


def usual_methods(plan: Plan) -> list[str]:
    """Every allocator, except under breakdowns: any unit may then stand in, so all would tie."""
    return list(BASELINES | BUFFERS if plan.conditions.breakdowns else ALLOCATORS)


def check_methods(names: Sequence[str], place: str) -> None:
    """Refuse a name that `compare` does not know, before any time is spent."""
    known = [*ALLOCATORS, *BASELINES, *BUFFERS, GIVEN]
    for name in names:
        if name not in known:
            raise InputError(place, f"there is no {name!r}", f"Use {', '.join(known)}")


def compare(
    plan: Plan, names: Sequence[str], bounds: Bounds | None, options: Options
) -> Iterator[Row]:
    """A row for each allocator, baseline or buffer method named, until `options.stop` says so.

    `given` names the plan as it stands.
    """
    given = plan
    for name in names:
        if options.stop is not None and options.stop():
            return
        if name == GIVEN:
            yield with_excess(_as_given(given, options), bounds)
        elif name in BASELINES:
            yield run_baseline(plan, name, options)
        elif name in BUFFERS:
            if plan.allocation is None:  # Once, and outside the time of the buffers.
                plan = planning.allocate(plan, None, _unlimited(options))
            yield run_buffers(plan, name, options)
        else:
            yield with_excess(run_allocator(plan, name, options), bounds)


def bounds_of(plan: Plan, options: Options | None = None) -> Bounds | None:
    """What no allocation of the plan's starts can beat, on the plan's own scenarios.

    None under breakdowns, where the hand-offs play no part, and under early execution.
    """
    if plan.conditions.breakdowns or plan.conditions.starts_early:
        return None
    return lower_bounds(plan.require_schedule(), planning.scenarios_of(plan), options)


def with_excess(row: Row, bounds: Bounds | None) -> Row:
    """The row with its distance from `bounds`, which must be those of the row's own starts."""
    if bounds is None or row.plan is None:
        return row
    return replace(row, values={**row.values, "excess": bounds.excess(row.values["stability"])})


def _as_given(plan: Plan, options: Options) -> Row:
    try:
        return replace(row_of(plan, "As given", _unlimited(options)), step=Step(GIVEN))
    except InputError as error:
        return Row("As given", refusal=error.cause, remedy=error.remedy)


def _timed(
    method: Method[Any, Any] | None,
    options: Options,
    make: Callable[[Options], Plan],
    complete: Callable[[Plan], Plan] = lambda plan: plan,
) -> Row:
    """The row of the plan that `make` gives in measured time, or the reason why it refuses."""
    title = method.title if method else "Buffers"
    options = _titled(options, title)
    try:
        if method is not None:
            rehearse(method)
        began = time.perf_counter()
        plan = make(options)
        seconds = time.perf_counter() - began
        row = row_of(complete(plan), title, _unlimited(options))
    except InputError as error:
        return Row(title, refusal=error.cause, remedy=error.remedy)
    return replace(row, values={**row.values, "seconds": seconds})


def _quick_allocator(plan: Plan) -> str | None:
    """The plan's own allocator unless that is a slow one; None for the default."""
    name = plan.allocator.method if plan.allocator else None
    return name if name in ALLOCATORS and name not in EXACT_ALLOCATORS else None


def _unlimited(options: Options) -> Options:
    return replace(options, time_limit=None, criterion=None)


def _titled(options: Options, title: str) -> Options:
    report = options.progress
    if report is None:
        return options

    def titled(progress: Progress) -> None:
        report(replace(progress, message=f"{title}: {progress.message}"))

    return replace(options, progress=titled)
