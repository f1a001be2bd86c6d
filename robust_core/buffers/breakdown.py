"""Time buffers against breakdowns, sized by expected impact (Fallah 2015, §4.2)."""

import numpy as np

from robust_core.buffers.shifting import (
    Rules,
    build_rules,
    node_starts,
    pushed_along,
    step_sizes,
    with_starts,
)
from robust_core.kernels.compiling import kernel, random_fraction, random_state
from robust_core.methods import AllocationResult, Options, Watch
from robust_core.model import Allocation, Project, Status
from robust_core.simulation.failures import chance_of_fewer, require_failures

_LIKELIEST = 0.99
"""Eq. 9 divides by 1 − π, so a near-certain interruption counts as this."""
_DRAWS = 256
"""Between looks at the clock."""


def breakdown(allocation: Allocation, options: Options) -> AllocationResult:
    """Lengthen buffers chosen by regret-based sampling until none fits (Algorithm 2)."""
    watch = Watch(options)
    project = allocation.schedule.project
    require_failures(project)
    rules, starts = build_rules(allocation), node_starts(allocation)
    extensions = np.append(expected_extensions(project), 0)
    weights = project.node_weights()
    buffers = np.zeros_like(starts)
    state = random_state(options.seed)
    step = step_sizes(allocation)[0]
    open_nodes = np.ones(len(starts), np.bool_)
    while _lengthen(rules, starts, buffers, open_nodes, extensions, weights, step, state):
        watch.report("Placing buffers", 1 - float(open_nodes.mean()))
        if watch.expired():
            return AllocationResult(with_starts(allocation, starts), Status.STOPPED)
    return AllocationResult(with_starts(allocation, starts))


def interruption_chances(project: Project) -> np.ndarray:
    """By activity and resource, that too few units last through the activity (Eq. 7)."""
    arrays = project.arrays
    chances = np.zeros(arrays.demands.shape)
    for place, resource in np.argwhere(arrays.demands).tolist():
        kind = project.resources[resource]
        if kind.mttf is not None:
            lasts = np.exp(-arrays.work[place] / kind.mttf)
            chances[place, resource] = chance_of_fewer(kind, arrays.demands[place, resource], lasts)
    return chances


def expected_extensions(project: Project) -> np.ndarray:
    """How much longer each activity takes, by the resource that prolongs it most (Eq. 9)."""
    chances = np.minimum(interruption_chances(project), _LIKELIEST)
    repairs = np.array([resource.mttr or 0 for resource in project.resources])
    return (chances / (1 - chances) * repairs).max(axis=1, initial=0)


@kernel
def _lengthen(
    rules: Rules,
    starts: np.ndarray,
    buffers: np.ndarray,
    open_nodes: np.ndarray,
    extensions: np.ndarray,
    weights: np.ndarray,
    step: int,
    state: np.ndarray,
) -> bool:
    """Some rounds of Algorithm 2; false once no node is open. The finish has a buffer too."""
    finish = len(starts) - 1
    moving = np.zeros(len(starts), np.bool_)
    impacts = np.empty(len(starts))
    for _ in range(_DRAWS):
        impacts[:] = 0
        unspent = starts[finish]
        for rule in range(rules.first[finish]):
            if rules.afters[rule] == finish:
                slack = starts[finish] - starts[rules.befores[rule]] - rules.offsets[rule]
                unspent = min(unspent, slack - buffers[finish])
        for rule in range(rules.first[finish]):
            before, after = rules.befores[rule], rules.afters[rule]
            slack = starts[after] - starts[before] - rules.offsets[rule]
            # Time that no buffer has claimed yet does not protect the finish: others may take it.
            slack -= unspent if after == finish else 0
            impacts[after] += weights[after] * max(0.0, extensions[before] - slack)
        least, total, count = 1e300, 0.0, 0
        for node in range(len(starts)):
            if open_nodes[node] and impacts[node] > 0:
                least, total, count = min(least, impacts[node]), total + impacts[node], count + 1
        if count == 0:
            return False
        ticket = random_fraction(state) * (total + count * (1 - least))
        chosen = -1
        for node in range(len(starts)):
            if ticket >= 0 and open_nodes[node] and impacts[node] > 0:
                chosen = node
                ticket -= impacts[node] - least + 1
        if chosen == finish:
            open_nodes[chosen] = unspent >= step
        else:
            moved = pushed_along(rules, starts, buffers, chosen, step, moving)
            open_nodes[chosen] = len(moved) > 0
            for mover in moved:
                starts[mover] += step
        buffers[chosen] += step * open_nodes[chosen]
    return True
