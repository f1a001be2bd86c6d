"""The cheapest set of extra suppliers that covers what one activity lacks (MABO's step 2)."""

import numpy as np

from robust_core.kernels.compiling import kernel
from robust_core.simulation.network import Network
from robust_core.simulation.trials import Trials, push_hand_off, try_change


@kernel
def cheapest_cover(
    network: Network,
    trials: Trials,
    receiver: int,
    candidates: np.ndarray,
    held: np.ndarray,
    shortage: np.ndarray,
    node_limit: int,
) -> np.ndarray:
    """The candidates whose `held` units cover `shortage` at the least simulated cost.

    Branch and bound, cheapest candidate first: adding an arc never lowers the cost. Once it has a
    cover and has tried `node_limit` sets it keeps the best. The network is left as it was.
    """
    event = 2 * receiver
    step, base = trials.position[event], network.last[event]
    trials.stale[event] = 1
    alone = np.empty(len(candidates))
    order = np.empty(len(candidates), np.int64)
    for place in range(len(candidates)):
        push_hand_off(network, candidates[place], receiver)
        alone[place] = try_change(network, trials, step)
        network.last[event] = base
        # By insertion: numba's own stable sort takes longer to compile than this whole kernel.
        rank = place
        while rank and alone[order[rank - 1]] > alone[place]:
            order[rank] = order[rank - 1]
            rank -= 1
        order[rank] = place
    count, resources = len(order), len(shortage)
    within_reach = np.zeros((count + 1, resources), np.int64)
    for place in range(count - 1, -1, -1):
        for resource in range(resources):
            units = held[candidates[order[place]], resource]
            within_reach[place, resource] = within_reach[place + 1, resource] + units

    lacking = shortage.copy()
    chosen = np.empty(count, np.int64)
    best, best_cost = chosen[:0].copy(), 1e300
    depth = place = nodes = 0
    while nodes < node_limit or len(best) == 0:
        hopeful = place < count and alone[order[place]] < best_cost
        helps = False
        for resource in range(resources):
            hopeful = hopeful and within_reach[place, resource] >= lacking[resource]
            if hopeful and lacking[resource] > 0:
                helps = helps or held[candidates[order[place]], resource] > 0
        if hopeful and not helps:
            place += 1
            continue
        if hopeful:
            supplier = candidates[order[place]]
            push_hand_off(network, supplier, receiver)
            cost = try_change(network, trials, step) if depth else alone[order[place]]
            nodes += 1
            covered = True
            for resource in range(resources):
                lacking[resource] -= held[supplier, resource]
                covered = covered and lacking[resource] <= 0
            chosen[depth] = place
            depth += 1
            place += 1
            if cost < best_cost:
                if not covered:
                    continue
                best, best_cost = chosen[:depth].copy(), cost
        if depth == 0:
            break
        depth -= 1
        network.last[event] -= 1
        for resource in range(resources):
            lacking[resource] += held[candidates[order[chosen[depth]]], resource]
        place = chosen[depth] + 1
    network.last[event] = base
    trials.stale[event] = 0
    for member in range(len(best)):
        best[member] = candidates[order[best[member]]]
    return best
