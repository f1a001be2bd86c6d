"""The earliest due date that can be promised, and what each later one buys in steadier starts."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from robust_core.buffers.on_time import Assurance, without_slack
from robust_core.errors import InputError
from robust_core.measures.stability import Measures
from robust_core.methods import Options, Watch
from robust_core.model import Plan
from robust_core.model.checks import LARGEST
from robust_core.optimization.joint import improve, prepared
from robust_core.planning import measure, remove_buffers, set_due

_EFFORT = 0.2
_LATER = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3)
"""The further dates, as shares of the time that is left until the first."""
_STEADY = 0.01
"""The share of the first point's cost below which a later date has nothing left to buy."""
_FLAT = 0.95
"""Where a large plan keeps more of its cost, as deadlines make it, only the last date follows."""
_FINISH_FIRST = 64
_LARGE = 500
_LOOKING, _BUYING = "Looking for the earliest date", "Optimizing for later dates"
_FIRST_SHARE = 0.25
"""Of the progress bar, for finding the first date."""


@dataclass(frozen=True)
class Point:
    """The steadiest plan found for one due date, among those that meet it with the confidence."""

    plan: Plan
    measures: Measures
    """From runs that played no part in choosing the plan."""


def trade_off(
    plan: Plan, options: Options | None = None, confidence: float = 0.9
) -> Iterator[Point]:
    """First the earliest whole day that some plan meets with `confidence`, then later ones.

    The cost never rises from one point to the next. A time limit is shared among the points.
    """
    if not 0 < confidence < 1:
        raise InputError("confidence", f"{confidence:g} is not between 0 and 1", "Try 0.9")
    options = options or Options(seed=plan.seed)
    watch = Watch(options)
    watch.report(_LOOKING, 0)
    latest = _soonest(
        plan, confidence, watch.part(0.3, 0, _FIRST_SHARE, message=_LOOKING, best=None)
    )
    dates = _dates(latest)
    costs: list[float] = []
    is_large, is_flat = len(plan.project.activities) > _LARGE, False
    for done, due in enumerate(dates):
        if is_flat and due != dates[-1]:
            continue
        each = (1 - _FIRST_SHARE) / len(dates)
        so_far = _FIRST_SHARE + done * each
        watch.report(_BUYING, None if watch.limit else so_far)
        share = watch.part(1 / (len(dates) - done), so_far, each, message=_BUYING, best=None).rest()
        start = _better_start(set_due(latest, due), plan, confidence, options.seed)
        latest = improve(start, share, _EFFORT, confidence)
        point = Point(latest, measure(latest))
        is_flat = is_large and bool(costs) and point.measures.stability > _FLAT * costs[-1]
        # A date that buys nothing measurable is no choice to offer.
        if not costs or point.measures.stability < costs[-1]:
            costs.append(point.measures.stability)
            yield point
        if watch.stopped() or costs[-1] <= _STEADY * costs[0]:
            return


def _better_start(latest: Plan, given: Plan, confidence: float, seed: int) -> Plan:
    """The planner's own plan may have had a longer search than any point gets."""
    due = latest.require_schedule().due
    if given.buffers is None or given.allocation is None or given.reserved:
        return latest
    if given.require_schedule().makespan > due:
        return latest
    own, found = set_due(given, due), latest.require_allocation()
    best = Assurance(latest, confidence, seed).choose([found, own.require_allocation()])
    return latest if best is found else own


def _soonest(plan: Plan, confidence: float, watch: Watch) -> Plan:
    """The plan without slack, reordered if that ends sooner, due on the first day that holds."""
    options = watch.rest()
    plan = prepared(remove_buffers(plan, options), options)
    assurance, project = Assurance(plan, confidence, options.seed), plan.project

    def due_when_it_holds(plan: Plan) -> Plan:
        plan = plan.with_allocation(without_slack(plan.require_allocation()))
        return set_due(plan, assurance.earliest_due(plan.require_allocation()))

    best = due_when_it_holds(plan)
    if not project.arrays.demands.any():
        return best
    weight = min(
        LARGEST, _FINISH_FIRST * max(1.0, project.due_weight, project.arrays.weights.sum() / 10)
    )
    heavy = best.with_project(replace(project, finish_weight=weight))
    # Somewhat before the date, so that enough runs are late to steer the search.
    schedule = best.require_schedule()
    heavy = set_due(heavy, (schedule.makespan + 2 * schedule.due) // 3)
    hurried = due_when_it_holds(improve(heavy, watch.rest(), 2 * _EFFORT).with_project(project))
    return min(best, hurried, key=lambda plan: plan.require_schedule().due)


def _dates(plan: Plan) -> list[int]:
    first, project = plan.require_schedule().due, plan.project
    day = max(1, int(project.periods_per_day))
    left = (first - (project.status_date or 0)) / day
    shares = _LATER if len(project.activities) <= _LARGE else _LATER[:4]
    return sorted({first, *(first + day * max(1, round(share * left)) for share in shares)})
