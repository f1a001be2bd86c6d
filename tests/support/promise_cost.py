"""The cost of a plan against its promises, by a plain simulation with draws of its own."""

import numpy as np

from robust_core.simulation.network import baseline_only_links


def promise_cost(plan, promises, notice=0.5, runs=4000):
    """`promises` are starts by id. Durations follow the default law."""
    project, schedule = plan.project, plan.schedule
    rng = np.random.default_rng(1)
    planned = dict(zip(project.node_index, schedule.start_array.tolist(), strict=True))
    lengths = {
        node.id: node.duration * (0.5 + 1.75 * rng.beta(2, 5, runs)) * (node.id in project.index)
        for node in project.nodes
    }
    ignored = baseline_only_links(schedule)
    arcs = [
        (k.predecessor, k.successor, k.type, k.lag) for k in project.open_links if k not in ignored
    ]
    arcs += [(a, b, "FS", 0) for a, b, _, _ in plan.allocation.flows if a and b]
    times = {
        (id, end): np.full(runs, float(start)) for id, start in planned.items() for end in "SF"
    }
    for _ in range(len(planned) + 2):
        for id, length in lengths.items():
            times[id, "F"] = np.maximum(times[id, "F"], times[id, "S"] + length)
        for before, after, kind, lag in arcs:
            times[after, kind[1]] = np.maximum(times[after, kind[1]], times[before, kind[0]] + lag)
    cost = sum(n.weight * (times[n.id, "S"].mean() - planned[n.id]) for n in project.nodes)
    for a in project.activities:
        if a.actual_start is None:
            cost += notice * a.weight * abs(planned[a.id] - promises[a.id])
    finish = np.max([times[id, "F"] for id in project.index], axis=0)
    return cost + project.due_weight * np.maximum(finish - schedule.due, 0).mean()
