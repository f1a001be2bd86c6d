"""The order of the activities, the hand-offs and the buffers, searched together."""

import functools
from dataclasses import replace

from robust_core.allocation.artigues import artigues
from robust_core.allocation.locks import respect_locks
from robust_core.allocation.mabo import mabo
from robust_core.annealing.parts import is_large
from robust_core.baseline.shortest import shorter_starts
from robust_core.buffers import BUFFERS
from robust_core.buffers.on_time import (
    Assurance,
    aim_text,
    rebuffering,
    without_slack,
)
from robust_core.buffers.reserves import without_reserves
from robust_core.buffers.shifting import earliest_starts
from robust_core.errors import InputError
from robust_core.measures.deadline_guards import (
    guard_project,
    guarded,
    missed_deadlines,
    open_deadlines,
    unguarded,
)
from robust_core.methods import Options, Watch
from robust_core.model import Allocation, Conditions, Plan, Status, Step
from robust_core.optimization.breakdown_search import search_under_breakdowns
from robust_core.optimization.large_search import search_by_parts
from robust_core.optimization.on_time_search import search_on_time
from robust_core.optimization.overrun_search import search_under_overruns
from robust_core.optimization.repacking import repacked_baseline
from robust_core.planning import allocate, make_baseline, remove_buffers
from robust_core.rehearsal import rehearse, rehearse_parts, tiny_schedule
from robust_core.simulation.breakdowns import check_workable
from robust_core.simulation.failures import require_failures

OPTIMIZED = "optimize"
"""What the steps of an optimised plan are called."""
_MOST_UNDER_BREAKDOWNS = 5000
"""Activities. That search simulates the whole plan for every move."""


def optimize(plan: Plan, options: Options | None = None, *, on_time: float | None = None) -> Plan:
    """The most stable plan found for the plan's due date, under its overruns and breakdowns.

    Pinned starts, locked and forbidden hand-offs and resource buffers are kept, and deadlines are
    protected. With `on_time` only plans count that meet the due date that often; if none is found,
    the one that comes closest. The result replaces the start only if it is clearly better on
    scenarios that the search was not run on; otherwise the plan comes back under the names of the
    methods that made it.
    """
    return improve(plan, options or Options(seed=plan.seed), 1.0, on_time)


def improve(plan: Plan, options: Options, effort: float, on_time: float | None = None) -> Plan:
    """`optimize` with that share of its default effort."""
    if options.time_limit is not None:
        _rehearse(plan.conditions.breakdowns)
        rehearse(BUFFERS["optimal"])
        rehearse_parts(plan.project)
    watch = Watch(options)
    plan = _meeting_deadlines(prepared(plan, options), watch)
    subject = guarded(plan)
    given = _within_reserves(subject)
    start = respect_locks(given)
    search = search_by_parts if is_large(start.schedule) else search_under_overruns
    if plan.conditions.breakdowns:
        best = search_under_breakdowns(plan, start, repacked_baseline, watch, effort, on_time)
    elif on_time is None:
        best = search(start, watch, effort)
    else:
        assurance = Assurance(subject, on_time, options.seed)
        rebuffer = rebuffering(start.schedule.project, options.seed)
        best = search_on_time(start, assurance, rebuffer, search, watch, effort)
    if best is given:
        return plan
    schedule = replace(best.schedule, project=subject.project, due_date=start.schedule.due)
    status = Status.STOPPED if watch.stopped() else Status.FEASIBLE
    step = Step(OPTIMIZED, status)
    optimized = replace(
        subject.with_allocation(Allocation.from_table(schedule, best.table)),
        baseline=step,
        allocator=step,
        buffers=replace(step, detail=aim_text(on_time)) if on_time else step,
        unbuffered=earliest_starts(best).tolist(),
    )
    return unguarded(optimized, plan.project)


def fitted(plan: Plan, due: int | None, options: Options) -> Plan:
    """The plan with starts that meet `due` if any are found, giving up no more than that takes."""

    def makespan(plan: Plan) -> int:
        return plan.require_schedule().makespan

    options = replace(options, time_limit=None)
    plan = make_baseline(plan, None, options)
    if due is not None and makespan(plan) > due:
        plan = remove_buffers(plan, options)
    if due is not None and makespan(plan) > due:
        plan = min(plan, make_baseline(plan, "shortest", options), key=makespan)
    return plan


def _meeting_deadlines(plan: Plan, watch: Watch) -> Plan:
    """Where a deadline is missed, the plan without slack, or a new one that misses them by less."""
    schedule, project = plan.require_schedule(), plan.project
    if not missed_deadlines(schedule):
        return plan
    plan = plan.with_allocation(without_slack(plan.require_allocation()))
    schedule, arrays = plan.require_schedule(), project.arrays
    soonest = dict(
        zip(project.node_index, (arrays.earliest_starts + arrays.durations).tolist(), strict=True)
    )
    times = {id: max(time, soonest[id]) for id, time in open_deadlines(project).items()}
    times = {id: time for id, time in times.items() if time < schedule.horizon}
    if all(schedule.finish(id) <= time for id, time in times.items()) or plan.reserved:
        return plan
    options = replace(watch.quiet(0.2).rest(), criterion=None)
    try:
        found = make_baseline(Plan(guard_project(project, times)), "shortest", options)
        urgent = schedule.with_starts(
            found.require_schedule().start_array[: len(project.activities)]
        )
        allocation = respect_locks(mabo(urgent, watch.quiet(0.2).rest()).allocation)
    except InputError:
        return plan
    if urgent.makespan > schedule.horizon:
        return plan
    step = Step(OPTIMIZED)
    return replace(
        plan.with_allocation(allocation),
        baseline=step,
        allocator=step,
        buffers=None,
        unbuffered=None,
    )


def prepared(plan: Plan, options: Options) -> Plan:
    """The plan with feasible starts and an allocation, by the quick methods where it has none."""
    _check(plan)
    plan = make_baseline(plan, None, replace(options, time_limit=None))
    # A large plan needs its time for a shorter baseline, which gets hand-offs of its own.
    share = 10 if is_large(plan.require_schedule()) else 3
    limit = options.time_limit and options.time_limit / share
    if plan.conditions.breakdowns:
        check_workable(plan.require_schedule(), plan.conditions.reaction == "genetic")
    if plan.allocation is None:
        plan = allocate(plan, "mabo", replace(options, time_limit=limit, criterion=None))
    return plan


def _check(plan: Plan) -> None:
    if plan.conditions.breakdowns:
        if (size := len(plan.project.activities)) > (most := _MOST_UNDER_BREAKDOWNS):
            cause = f"under breakdowns it handles up to {most:,} activities, not {size:,}"
            raise InputError("optimize", cause, "Measure under overruns alone")
        require_failures(plan.project)
    elif not plan.conditions.overruns:
        cause = f"the plan is measured under {plan.conditions}, so there is nothing to protect from"
        raise InputError("optimize", cause, "Measure under overruns or breakdowns")


def _within_reserves(plan: Plan) -> Allocation:
    """The allocation, for a project without the reserved units."""
    allocation = plan.require_allocation()
    if not plan.reserved:
        return allocation
    schedule = replace(allocation.schedule, project=without_reserves(plan.project, plan.reserved))
    schedule.require_feasible()
    try:
        return Allocation.from_table(schedule, allocation.table)
    except InputError:
        # The plan was allocated again after buffering, and draws on the reserve.
        return artigues(schedule, Options()).allocation


@functools.cache
def _rehearse(breakdowns: bool) -> None:
    schedule = tiny_schedule()
    shorter_starts(schedule.project, schedule.due, Watch(Options()))
    plan = Plan(schedule.project, schedule, conditions=Conditions(breakdowns=breakdowns))
    improve(plan, Options(), 0.0001 if breakdowns else 0.01)
