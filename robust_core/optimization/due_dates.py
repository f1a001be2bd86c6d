"""What each due date buys: the stability cost and the chance of finishing on time."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from robust_core.errors import InputError
from robust_core.measures.stability import Measures
from robust_core.methods import Options, Watch
from robust_core.model import Plan
from robust_core.model.checks import LARGEST
from robust_core.optimization.joint import OPTIMIZED, improve, prepared
from robust_core.planning import add_buffers, make_baseline, measure, remove_buffers, runs, set_due

_EFFORT = 0.2
_USUAL_POINTS = 10
_MOST_POINTS = 24
_NEARLY_CERTAIN = 0.98
_FINISH_FACTORS = (4, 16, 64, 256)


@dataclass(frozen=True)
class Point:
    """The best plan found for one due date."""

    plan: Plan
    measures: Measures
    puts_finish_first: bool = False
    """Not on the curve: it gives up steady starts for an earlier date that can be promised."""


def trade_off(
    plan: Plan, options: Options | None = None, confidence: float = 0.9
) -> Iterator[Point]:
    """Optimise for later and later due dates, from the unbuffered makespan on.

    Once finishing on time is nearly certain, the dates in between are filled in until the first
    that reaches `confidence` is known to the period. Last comes, if there is one, a plan that
    reaches it sooner by keeping its slack for the finish. A time limit is shared among the points.
    """
    if not 0 < confidence < 1:
        raise InputError("confidence", f"{confidence:g} is not between 0 and 1", "Try 0.9")
    options = options or Options(seed=plan.seed)
    watch = Watch(options)
    tightest = _tightest(plan, options)
    makespan = tightest.require_schedule().makespan
    points: list[Point] = []

    def point_at(due: int, start: Plan) -> Point:
        left = max(3, _USUAL_POINTS - len(points))
        watch.report(f"Optimizing for the due date {due}", len(points) / (len(points) + left))
        point_options = watch.quiet(1 / left).rest()
        best = improve(set_due(start, due), point_options, _EFFORT)
        points.append(Point(best, measure(best)))
        return points[-1]

    step = max(1, round(makespan / 20))
    latest = point_at(makespan, tightest)
    yield latest
    while latest.measures.on_time < max(confidence, _NEARLY_CERTAIN):
        if watch.stopped() or len(points) == _MOST_POINTS:
            break
        step *= 2 if len(points) >= _USUAL_POINTS else 1
        latest = point_at(latest.measures.due + step, latest.plan)
        yield latest
    while (promised := promise(points, confidence)) and not watch.stopped():
        due = promised.measures.due
        earlier = [point for point in points if point.measures.due < due]
        before = max(earlier, key=lambda point: point.measures.due, default=None)
        if before is None or before.measures.due == due - 1:
            break
        yield point_at((before.measures.due + due) // 2, before.plan)
    if not watch.stopped() and (sooner := _finish_first(points, confidence, watch)):
        yield sooner


def _tightest(plan: Plan, options: Options) -> Plan:
    """The plan without slack. An order optimised for a late date may be longer than need be."""
    was_optimized = plan.baseline is not None and plan.baseline.method == OPTIMIZED
    plan = set_due(prepared(remove_buffers(plan, options), options))
    if was_optimized and not (plan.project.locked or plan.project.forbidden):
        shortest = make_baseline(plan, "shortest", replace(options, time_limit=None))
        if shortest.require_schedule().makespan < plan.require_schedule().makespan:
            return prepared(shortest, options)
    return plan


def _finish_first(points: list[Point], confidence: float, watch: Watch) -> Point | None:
    """The earliest date that any plan meets without buffers, with the buffers it can bear."""
    bare = [remove_buffers(point.plan) for point in points if not point.plan.reserved]
    dates = [
        math.ceil(np.quantile(runs(plan).finishes, confidence, method="higher")) for plan in bare
    ]
    promised = promise(points, confidence)
    if not dates or (promised and promised.measures.due <= min(dates)):
        return None
    plan = bare[dates.index(min(dates))]
    plan = best = set_due(plan, max(min(dates), plan.require_schedule().makespan))
    project = plan.project
    for factor in _FINISH_FACTORS:
        heavy = replace(project, finish_weight=min(LARGEST, factor * max(1, project.due_weight)))
        options = replace(watch.quiet().options, time_limit=None)
        buffered = add_buffers(plan.with_project(heavy), "optimal", options).with_project(project)
        if measure(buffered).on_time >= confidence:
            best = buffered
            break
    point = Point(best, measure(best), puts_finish_first=True)
    return None if promised and promised.measures.due <= point.measures.due else point


def promise(points: Iterable[Point], confidence: float = 0.9) -> Point | None:
    """The curve's point with the earliest due date that is met with that confidence."""
    safe = (p for p in points if p.measures.on_time >= confidence and not p.puts_finish_first)
    return min(safe, key=lambda point: point.measures.due, default=None)
