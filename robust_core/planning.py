"""The steps of planning, each from a plan to a new plan, and the measuring of the result."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

from robust_core.allocation import ALLOCATORS, DEFAULT_ALLOCATOR
from robust_core.baseline import BASELINES, GIVEN
from robust_core.buffers import BUFFERS, RESOURCE_BUFFERS
from robust_core.buffers.on_time import Assurance, aim_text, rebuffering, without_slack
from robust_core.buffers.reserves import reserve_capacity, without_reserves
from robust_core.buffers.risk_windows import reckoned_afresh
from robust_core.buffers.vetting import SPARE_UNITS_LEFT_OUT, TIME_BUFFERS_LEFT_OUT, pays
from robust_core.errors import InputError
from robust_core.measures.deadline_guards import guarded, missed_deadlines, unguarded
from robust_core.measures.stability import Measures
from robust_core.measuring import (
    breakdown_simulator,
    cautions,
    measure,
    metrics,
    run_count,
    runs,
    scenarios_of,
)
from robust_core.methods import AllocationResult, Method, Options, ScheduleResult, Watch
from robust_core.model import Allocation, Overload, Plan, Schedule, Status, Step
from robust_core.rehearsal import rehearse, rehearse_parts
from robust_core.wording.amounts import span_text
from robust_core.wording.dates import finish_text
from robust_core.wording.phrases import lateness_text, violation_text

__all__ = [
    "Measures",
    "add_buffers",
    "allocate",
    "breakdown_simulator",
    "cautions",
    "earliest_due",
    "make_baseline",
    "measure",
    "metrics",
    "place_buffers",
    "remove_buffers",
    "repair_baseline",
    "run",
    "run_count",
    "runs",
    "scenarios_of",
    "set_due",
    "step_of",
]

_Input = TypeVar("_Input")
_Result = TypeVar("_Result")


def make_baseline(plan: Plan, method: str | None = None, options: Options | None = None) -> Plan:
    """Give the plan feasible starts: by default its own if it has any, else the shortest.

    New starts drop the allocation and the buffers, and keep the due date even if they miss it.
    """
    if method == GIVEN or (method is None and plan.schedule is not None):
        if plan.schedule is None:
            raise InputError(
                "baseline given", "there are no planned starts", "Add them, or use another baseline"
            )
        _require_feasible(plan.schedule)
        return replace(plan, baseline=plan.baseline or Step(GIVEN))
    chosen = BASELINES.choose(method or "shortest", len(plan.project.activities))
    result = run(chosen, plan.project, _seeded(plan, options))
    due = plan.schedule.due_date if plan.schedule else None
    result = replace(result, schedule=replace(result.schedule, due_date=due))
    return _with_starts(plan, chosen.name, result)


def repair_baseline(plan: Plan, options: Options | None = None) -> Plan:
    """Move the plan's starts as little as possible to mend its overloads and broken links."""
    from robust_core.baseline.repair import repair

    schedule = plan.require_schedule()
    if schedule.is_feasible:
        return plan
    result = repair(schedule, _seeded(plan, options))
    if (delay := result.schedule.makespan - schedule.makespan) > 0:
        later = f"the finish is {span_text(plan.project, delay)} later"
        result = replace(result, detail=f"{later}; {result.detail}")
    return _with_starts(plan, "repaired", result)


def set_due(
    plan: Plan,
    due: int | None = None,
    *,
    factor: float | Fraction | None = None,
    allow_late: bool = False,
) -> Plan:
    """Set the due date to a period, or to `factor` times the unbuffered makespan, rounded down.

    With neither, it follows the makespan. One before the planned finish needs `allow_late`.
    """
    schedule = plan.require_schedule()
    if factor is not None:
        if due is not None:
            raise InputError("due date", "it is given both as a period and a factor", "Give one")
        if not 1 <= factor < math.inf:
            raise InputError("due factor", f"{float(factor):g} is not 1 or more", "Try 1.2")
        makespan = (
            Schedule(plan.project, plan.unbuffered) if plan.unbuffered else schedule
        ).makespan
        # By way of its decimal form, so that 1.15 × 100 is 115 and not 114.
        due = math.floor(Fraction(str(factor)) * makespan)
    schedule = replace(schedule, due_date=due)
    if schedule.lateness and not allow_late:
        project = plan.project
        wanted, end = (finish_text(project, time) for time in (schedule.due, schedule.makespan))
        raise InputError(
            "due date",
            f"the schedule cannot finish by {wanted}; it is {lateness_text(schedule)}",
            f"The earliest due date it can meet is {end}; --allow-late measures it as it is",
        )
    allocation = plan.allocation and plan.allocation.with_schedule(schedule)
    return replace(plan, schedule=schedule, allocation=allocation)


def allocate(plan: Plan, method: str | None = None, options: Options | None = None) -> Plan:
    """Decide the hand-offs for the plan's starts, making a baseline first if it has none."""
    chosen = ALLOCATORS.choose(method or DEFAULT_ALLOCATOR, len(plan.project.activities))
    options = _seeded(plan, options)
    chosen.check_criterion(options.criterion)
    plan = make_baseline(plan, None, replace(options, time_limit=None))
    # The papers' methods keep to their own objectives.
    is_own = chosen.name == DEFAULT_ALLOCATOR and options.criterion in (None, "stability")
    subject = guarded(plan) if is_own else plan
    if chosen.name == DEFAULT_ALLOCATOR and options.time_limit is not None:
        rehearse_parts(plan.project)
    result = run(chosen, subject.require_schedule(), options)
    allocated = replace(
        subject, allocation=result.allocation, allocator=step_of(chosen.name, result)
    )
    return unguarded(allocated, plan.project)


def add_buffers(
    plan: Plan,
    method: str | None = "optimal",
    options: Options | None = None,
    *,
    resource_buffers: bool = False,
    on_time: float | None = None,
) -> Plan:
    """Spend the time up to the due date on time buffers by `method`, on spare units, or on both.

    Earlier buffers are taken out first. Resource buffers move the starts, so the plan's allocator
    runs again; time buffers keep the hand-offs. They leave the chance `on_time` of meeting the
    due date, or as much of it as the hand-offs allow. Under breakdowns, a kind of buffer that
    simulates worse than none is left out, and the step's detail says so.
    """
    is_vetted = plan.conditions.breakdowns
    return place_buffers(plan, method, _seeded(plan, options), resource_buffers, on_time, is_vetted)


def place_buffers(
    plan: Plan,
    method: str | None,
    options: Options,
    resource_buffers: bool,
    on_time: float | None = None,
    is_vetted: bool = False,
) -> Plan:
    """`add_buffers`; unless vetted, as the papers have it, whether the buffers pay or not."""
    chosen = None if method is None else BUFFERS.choose(method, len(plan.project.activities))
    plan = make_baseline(remove_buffers(plan, options), None, replace(options, time_limit=None))
    if chosen is None and not resource_buffers:
        return plan
    working = _with_spare_units(plan, options) if resource_buffers else plan
    remarks = []
    if is_vetted and not pays(working, plan):
        working, remarks = plan, [SPARE_UNITS_LEFT_OUT]
    if working.allocation is None:
        working = _allocate_again(working, options)
    result = unchanged = AllocationResult(working.require_allocation())
    if chosen is not None:
        result = _time_buffers(working, chosen, options, on_time)
        if is_vetted and not pays(working.with_allocation(result.allocation), working, on_time):
            result, remarks = unchanged, [*remarks, TIME_BUFFERS_LEFT_OUT]
    result = replace(result, detail="; ".join(filter(None, (result.detail, *remarks))))
    return replace(
        working.with_allocation(result.allocation),
        buffers=step_of(RESOURCE_BUFFERS if chosen is None else chosen.name, result),
        unbuffered=plan.require_schedule().start_array.tolist(),
    )


def _with_spare_units(plan: Plan, options: Options) -> Plan:
    """The hand-offs are made without the reserved units, so that these stay free.

    The project keeps them: time buffers must count on them to stand in (Fallah 2015, Eq. 7).
    """
    tighter, reserved = reserve_capacity(plan.require_schedule(), Watch(options))
    reduced = replace(tighter, project=without_reserves(plan.project, reserved))
    made = _allocate_again(
        replace(plan, project=reduced.project, schedule=reduced, allocation=None), options
    )
    allocation = Allocation.from_table(tighter, made.require_allocation().table)
    return replace(plan.with_allocation(allocation), allocator=made.allocator, reserved=reserved)


def _time_buffers(
    working: Plan,
    method: Method[Allocation, AllocationResult],
    options: Options,
    on_time: float | None,
) -> AllocationResult:
    if missed_deadlines(working.require_schedule()):
        working = working.with_allocation(without_slack(working.require_allocation()))
    subject = guarded(working)
    watch = Watch(options)
    limit = options.time_limit and options.time_limit * (1 if on_time is None else 0.4)
    result = run(method, subject.require_allocation(), replace(options, time_limit=limit))
    rebuffer = None
    if method.name == "optimal" and (on_time is not None or subject.project.has_risk_windows):
        rebuffer = rebuffering(subject.project, options.seed)
    if not working.conditions.breakdowns:
        result = reckoned_afresh(subject.require_allocation(), result, rebuffer, watch)
    if on_time is not None:
        judged = working if working.conditions.breakdowns else subject
        held = Assurance(judged, on_time, options.seed).hold(result.allocation, rebuffer, watch)
        if held.allocation is not result.allocation:
            status = Status.STOPPED if watch.expired() else Status.FEASIBLE
            result = AllocationResult(held.allocation, status, detail=aim_text(on_time))
    buffered = unguarded(subject.with_allocation(result.allocation), working.project)
    return replace(result, allocation=buffered.require_allocation())


def earliest_due(plan: Plan, on_time: float) -> int | None:
    """The first due date that the plan's order and hand-offs can meet with that chance.

    None if its own due date is met that often.
    """
    assurance, allocation = Assurance(plan, on_time, plan.seed), plan.require_allocation()
    return None if assurance.holds(allocation) else assurance.earliest_due(allocation)


def remove_buffers(plan: Plan, options: Options | None = None) -> Plan:
    """Go back to the starts from before the buffers, with the same hand-offs if they still fit."""
    if plan.unbuffered is None:
        return plan
    schedule = Schedule(plan.project, plan.unbuffered, plan.require_schedule().due_date)
    bare = replace(
        plan, schedule=schedule, allocation=None, buffers=None, unbuffered=None, reserved={}
    )
    if plan.allocation is None:
        return bare
    try:
        return bare.with_allocation(plan.allocation.with_schedule(schedule))
    except InputError:
        return _allocate_again(bare, _seeded(plan, options))


def run(method: Method[_Input, _Result], subject: _Input, options: Options) -> _Result:
    """Call a method, keeping its first compilation out of its time limit."""
    if options.time_limit is not None:
        rehearse(method)
    return method(subject, options)


def step_of(method: str, result: ScheduleResult | AllocationResult) -> Step:
    return Step(method, result.status, result.gap, result.detail)


def _require_feasible(schedule: Schedule) -> None:
    """As the schedule's own check, but in dates and people, and with every way out."""
    if schedule.is_feasible:
        return
    faults = schedule.violations
    cause = "; ".join(violation_text(schedule.project, fault) for fault in faults[:3])
    remedy = "Repair them with the least movement (--repair), or plan afresh (--baseline shortest)"
    if any(isinstance(fault, Overload) for fault in faults):
        remedy += "; a resource that limits nothing is --unlimited NAME"
    raise InputError("planned starts", cause + "; and more" * (len(faults) > 3), remedy)


def _allocate_again(plan: Plan, options: Options) -> Plan:
    step = plan.allocator
    method = step.method if step and step.method in ALLOCATORS else None
    return allocate(plan, method, replace(options, criterion=None, time_limit=None))


def _seeded(plan: Plan, options: Options | None) -> Options:
    return options or Options(seed=plan.seed)


def _with_starts(plan: Plan, method: str, result: ScheduleResult) -> Plan:
    return replace(
        plan,
        schedule=result.schedule,
        baseline=step_of(method, result),
        allocation=None,
        allocator=None,
        buffers=None,
        unbuffered=None,
        reserved={},
    )
