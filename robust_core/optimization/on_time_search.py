"""A search over orders and hand-offs, held to a least chance on time."""

from collections.abc import Callable
from dataclasses import replace

from robust_core.annealing.parts import is_large
from robust_core.buffers.on_time import Assurance, Rebuffer, with_finish_weight, without_slack
from robust_core.methods import Progress, Watch
from robust_core.model import Allocation

_STAGES = ((0.08, 0.08), (0.22, 0.25), (0.7, 0.85))
"""Shares of the effort, and of the time that is left."""
_HOLDING = 22
"""About how many steps it takes to cut buffers back, which cannot be stopped."""


def search_on_time(
    start: Allocation,
    assurance: Assurance,
    rebuffer: Rebuffer,
    search: Callable[[Allocation, Watch, float], Allocation],
    watch: Watch,
    effort: float,
) -> Allocation:
    """In stages: search with the finish weight that the chance needs, then find that anew."""
    if is_large(start.schedule):
        return _search_then_hold(start, assurance, rebuffer, search, watch, effort)
    project = start.schedule.project
    share = 0.15 if project.arrays.demands.any() else 0.6
    held = assurance.hold(rebuffer(start, watch.quiet(share), False), rebuffer, watch.quiet(share))
    best = assurance.choose([start, held.allocation])
    done = 0.0
    for share, time in _STAGES if project.arrays.demands.any() else ():
        if watch.expired():
            break
        # A stage's own cost is under another finish weight, and would mislead.
        stage = watch.part(time, done, share, best=assurance.cost(best))
        done += share
        found = search(
            with_finish_weight(held.allocation, held.finish_weight), stage, share * effort
        )
        found = rebuffer(with_finish_weight(found, project.finish_weight), watch.quiet(0.2), True)
        held = assurance.hold(found, rebuffer, watch.quiet(time))
        best = assurance.choose([best, held.allocation])
    return best


def _search_then_hold(
    start: Allocation,
    assurance: Assurance,
    rebuffer: Rebuffer,
    search: Callable[[Allocation, Watch, float], Allocation],
    watch: Watch,
    effort: float,
) -> Allocation:
    """One stage for a large plan, where the setting up of several would take all the time."""
    cost, began = assurance.cost(start), watch.elapsed
    assurance.runs(without_slack(start))  # Only to time a step, now that the runs are drawn.
    reserve = _HOLDING * (watch.elapsed - began)

    def allowed(share: float, progress: Callable[[Progress], None]) -> Watch:
        limit = watch.limit and share * max(0.0, watch.remaining - reserve)
        return Watch(replace(watch.options, time_limit=limit, progress=progress))

    def report(progress: Progress) -> None:
        watch.report(progress.message, None if watch.limit else progress.fraction, progress.best)

    watch.report("Optimizing", 0, cost)
    found = search(start, allowed(0.92, report), effort)
    held = assurance.hold(found, rebuffer, allowed(0.5, report))
    return assurance.choose([start, held.allocation])
