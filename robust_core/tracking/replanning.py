"""New starts and hand-offs for the work that is left, at the least cost against the promises."""

from dataclasses import dataclass, replace

from robust_core import planning
from robust_core.allocation.locks import respect_locks
from robust_core.annealing.promises import Promises
from robust_core.buffers import BUFFERS
from robust_core.buffers.on_time import Assurance, rebuffering
from robust_core.buffers.shifting import earliest_starts
from robust_core.errors import InputError
from robust_core.measures.stability import Measures, Scenarios
from robust_core.methods import Options, Watch
from robust_core.model import Allocation, Plan, Status, Step
from robust_core.optimization.on_time_search import search_on_time
from robust_core.rehearsal import rehearse, rehearse_parts
from robust_core.tracking import DEFAULT_NOTICE
from robust_core.tracking.announcements import Notice, notices
from robust_core.tracking.forecasting import allocated, with_forecast
from robust_core.tracking.pushing import layout_of, push
from robust_core.tracking.recording import promise_starts, promised
from robust_core.tracking.replan_search import rehearse_search, search
from robust_core.tracking.work_to_replan import promises_of, with_work_left, work_left

REPLANNED = "replan"
"""What the steps of a replanned plan are called."""


@dataclass(frozen=True)
class Outcome:
    """One way to go on, measured on the plan's scenarios."""

    plan: Plan
    """It still holds the old promises."""
    measures: Measures
    announced: float
    """The cost of the moves away from the promises."""
    notices: tuple[Notice, ...]

    @property
    def cost(self) -> float:
        """Of what is announced now, and of the surprises that are still to be expected."""
        return self.announced + self.measures.stability

    def applied(self) -> Plan:
        """The plan with its new starts as the promises, and with the forecast that they give."""
        plan = promise_starts(self.plan)
        return plan if plan.project.status_date is None else with_forecast(plan)


@dataclass(frozen=True)
class Proposal:
    pushed: Outcome
    """The same order and hand-offs, with starts later only where they must be."""
    replanned: Outcome
    """`pushed` itself, if nothing clearly better was found."""
    ran_out: bool = False
    """Whether the time limit or the planner ended the search."""


def replan(
    plan: Plan,
    options: Options | None = None,
    *,
    notice: float = DEFAULT_NOTICE,
    pull: bool = False,
    on_time: float | None = None,
) -> Plan:
    """The plan with the work that is left reordered, reallocated and rebuffered.

    A period by which a start moves from its promise costs `notice` times one by which it is late
    without warning. Only with `pull` may work start before its promise. The due date, pins, locks
    and absences stay. The new starts are the promises of the result. With `on_time` only plans
    count that meet the due date that often, or else come closest to it.
    """
    return propose(plan, options, notice=notice, pull=pull, on_time=on_time).replanned.applied()


def propose(
    plan: Plan,
    options: Options | None = None,
    *,
    notice: float = DEFAULT_NOTICE,
    pull: bool = False,
    on_time: float | None = None,
    effort: float = 1.0,
) -> Proposal:
    """`replan` beside pushing, with nothing applied.

    `effort` is a share of the default, which applies without a time limit.
    """
    _check(plan, notice)
    options = replace(options or Options(seed=plan.seed), criterion=None)
    if options.time_limit is not None:
        rehearse_search()
        rehearse(BUFFERS["optimal"])
        rehearse_parts(plan.project)
    watch = Watch(options)
    pushed = _pushed(promised(plan), watch)
    promises = promises_of(pushed.require_schedule(), notice)
    scenarios = planning.scenarios_of(pushed)
    pushing = _outcome(pushed, promises, scenarios)
    if all(activity.is_finished for activity in pushed.project.activities):
        return Proposal(pushing, pushing)
    given = work_left(pushed, pull)
    start = respect_locks(given)
    best = _best(start, promises_of(start.schedule, notice), on_time, watch, effort)
    ran_out = watch.expired()
    if best is given:
        return Proposal(pushing, pushing, ran_out)
    step = Step(REPLANNED, Status.STOPPED if watch.stopped() else Status.FEASIBLE)
    whole = with_work_left(pushed, best)
    replanned = replace(
        pushed.with_allocation(whole),
        baseline=step,
        allocator=step,
        buffers=step,
        # Not from the promises on: these hold the buffers of the plan before.
        unbuffered=earliest_starts(whole).tolist(),
    )
    outcome = _outcome(replanned, promises, scenarios)
    is_better = on_time is not None or outcome.cost < pushing.cost
    return Proposal(pushing, outcome if is_better else pushing, ran_out)


def _best(
    start: Allocation, promises: Promises, on_time: float | None, watch: Watch, effort: float
) -> Allocation:
    def searched(start: Allocation, watch: Watch, effort: float) -> Allocation:
        return search(start, promises, watch, effort)

    if on_time is None:
        return searched(start, watch, effort)
    project, seed = start.schedule.project, watch.options.seed
    assurance = Assurance(Plan(project).with_allocation(start), on_time, seed, promises)
    rebuffer = rebuffering(project, seed, promises)
    return search_on_time(start, assurance, rebuffer, searched, watch, effort)


def _check(plan: Plan, notice: float) -> None:
    if not 0 <= notice <= 1:
        raise InputError("notice", f"{notice:g} is not between 0 and 1", "Try 0.5")
    if plan.conditions.breakdowns or not plan.conditions.overruns:
        cause = f"it protects against overruns, but the plan is measured under {plan.conditions}"
        raise InputError("replan", cause, "Measure under overruns")
    if plan.conditions.starts_early:
        cause = "it makes promises for work that waits for its planned start"
        raise InputError("replan", cause, "Measure under railway execution")


def _pushed(plan: Plan, watch: Watch) -> Plan:
    """Feasible and allocated, with nothing before its promise unless a pin demands that."""
    project, layout = plan.project, layout_of(plan)
    wanted = {
        a.id: max(layout.starts[a.id], 0 if a.is_started else a.promised_start or 0)
        for a in project.activities
    }
    if wanted != layout.starts or not layout.levelled or project.locked:
        plan = push(plan, project, layout._replace(wanted=wanted, levelled=True), free_pins=False)
    plan = planning.repair_baseline(plan, watch.quiet(0.3).rest())
    plan = allocated(plan, watch.quiet(0.2).rest())
    return plan.with_allocation(respect_locks(plan.require_allocation()))


def _outcome(plan: Plan, promises: Promises, scenarios: Scenarios) -> Outcome:
    schedule = plan.require_schedule()
    announced = float(promises.costs(schedule.start_array).sum())
    measures = scenarios.measure(plan.require_allocation())
    return Outcome(plan, measures, announced, tuple(notices(schedule)))
