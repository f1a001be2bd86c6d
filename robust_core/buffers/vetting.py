"""Whether buffers pay under breakdowns. No buffer method simulates those, so any can do harm."""

from dataclasses import replace

from robust_core.measures.deadline_guards import missed_deadlines
from robust_core.measures.stability import on_time
from robust_core.methods import Options, Watch
from robust_core.model import DEFAULT_SCENARIOS, Plan
from robust_core.simulation.breakdowns import BreakdownSimulator

SPARE_UNITS_LEFT_OUT = "spare units left out, as they simulate worse than none"
TIME_BUFFERS_LEFT_OUT = "time buffers left out, as they simulate worse than none"

_WORK = 300_000
"""Activities simulated, over all runs of one plan."""
_FEWEST_RUNS = 64


def pays(buffered: Plan, bare: Plan, chance: float | None = None) -> bool:
    """Whether it costs no more, or is needed for a deadline or for the `chance` on time.

    Both meet the same runs in the planned order, which are not those that measure them.
    """
    new, old = buffered.require_schedule(), bare.require_schedule()
    if (new.start_array == old.start_array).all():
        return True
    if set(missed_deadlines(new)) < set(missed_deadlines(old)):
        return True
    count = min(DEFAULT_SCENARIOS, max(_FEWEST_RUNS, _WORK // len(bare.project.nodes)))
    conditions = replace(bare.conditions, reaction="order")
    after, before = (
        BreakdownSimulator(schedule, conditions, count, bare.seed + 1).runs(Watch(Options()))
        for schedule in (new, old)
    )
    if on_time(before, old.due).mean() < min(chance or 0, on_time(after, new.due).mean()):
        return True
    return bool(after.costs.mean() <= before.costs.mean())
