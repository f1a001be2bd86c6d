"""Buffers under risks with date windows, into and out of which the buffers themselves move work."""

from dataclasses import replace

from robust_core.buffers.on_time import Rebuffer
from robust_core.methods import AllocationResult, Watch
from robust_core.model import Allocation, Status
from robust_core.simulation.early import Execution
from robust_core.simulation.sampling import Stream
from robust_core.simulation.scenario_sets import fitting_sample

_DRAWS = 4_000_000
_PASSES = 3


def reckoned_afresh(
    start: Allocation,
    result: AllocationResult,
    again: Rebuffer | None,
    watch: Watch,
) -> AllocationResult:
    """The cheapest, each by its own windows, of `start`, `result` and what `again` makes of it."""
    project = start.schedule.project
    if not project.has_risk_windows:
        return result
    count = min(4096, max(512, _DRAWS // max(1, len(project.nodes)) // 64 * 64))
    sample = fitting_sample(project, count, watch.options.seed, Stream.VALIDATION)
    found = [start, result.allocation]
    for _ in range(_PASSES):
        is_repeated = found[-1].schedule in [earlier.schedule for earlier in found[:-1]]
        if again is None or is_repeated or watch.expired():
            break
        found.append(again(found[-1], watch, False))

    def cost(allocation: Allocation) -> float:
        return float(Execution(allocation).runs(sample.overruns(allocation.schedule)).costs.mean())

    # A proof held only for the windows as they fell at the start.
    status = Status.STOPPED if result.status is Status.STOPPED else Status.FEASIBLE
    return replace(result, allocation=min(found, key=cost), status=status, gap=None, detail="")
