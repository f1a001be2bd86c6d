"""The railway kernel against NumPy, its use of vector instructions, and two cores against one.

python -m tests.benchmarks.kernel
"""

import os
import re
from collections import Counter

import numba
import numpy as np

from robust_core import Options, Plan, allocate, make_baseline, set_due
from robust_core.annealing.objective import stability
from robust_core.annealing.rounds import Annealing
from robust_core.measures.stability import Scenarios
from robust_core.methods import Watch
from robust_core.optimization import joint, overrun_search
from robust_core.simulation import railway
from robust_core.simulation.network import build_network
from tests.benchmarks.stopwatch import best_time
from tests.support.projects import benchmark_like


def numpy_costs(network, overruns):
    """The same network in single precision, each step vectorised over the scenarios."""
    finishes = np.empty_like(overruns)
    costs = np.zeros(overruns.shape[1], np.float32)
    for event in network.steps.tolist():
        arcs = slice(network.first[event], network.last[event])
        passed = finishes[network.sources[arcs] // 2] - network.slacks[arcs, None]
        delays = passed.max(axis=0, initial=0)
        costs += network.weights[event // 2] * delays
        np.add(delays, overruns[event // 2], out=finishes[event // 2])
    return costs


def vector_instructions(network, overruns):
    """How often each packed maximum occurs. Cached code cannot be inspected, so compile afresh."""
    fresh = numba.njit(fastmath=True)(railway.run_blocks.py_func)
    fresh(network, overruns, 0, 1, np.zeros((3, overruns.shape[1]), np.float32))
    found = re.findall(
        r"v?maxps\s.*?([xyz]mm)|(fmax)\S*\s+v", fresh.inspect_asm(fresh.signatures[0])
    )
    return Counter(map("".join, found))


def on_one_core_and_two(measure, best=min, rounds=6):
    """In turns, so that a busy spell of the machine hits both alike."""
    cores = sorted(os.sched_getaffinity(0))
    results = {1: [], 2: []}
    for count in (1, 2) * rounds:
        os.sched_setaffinity(0, cores[:count])
        results[count].append(measure())
    os.sched_setaffinity(0, cores)
    return best(results[1]), best(results[2])


def main():
    plan = allocate(make_baseline(Plan(benchmark_like(0, 120))), "mabo")
    network = build_network(plan.schedule, plan.allocation.arcs)
    overruns = Scenarios(plan.project, 1024).overruns
    assert np.allclose(
        numpy_costs(network, overruns), railway.execute(network, overruns).costs, 1e-3
    )
    plain = best_time(lambda: numpy_costs(network, overruns), 200)
    compiled = best_time(lambda: railway.execute(network, overruns), 200)
    print(f"120 activities, {len(network.sources)} arcs, 1,024 scenarios:")
    print(f"  NumPy {plain * 1e3:.2f} ms, kernel {compiled * 1e3:.3f} ms: {plain / compiled:.1f}×")
    print(
        "  packed maxima by register:",
        *(f"{k} {n}" for k, n in vector_instructions(network, overruns).items()),
    )

    def long_run():
        return best_time(lambda: Scenarios(plan.project, 500_000).runs(plan.allocation), 1)

    one, two = on_one_core_and_two(long_run)
    print(f"500,000 drawn and run: {one:.3f} s on one core, {two:.3f} s on two: {one / two:.2f}×")
    many = Scenarios(plan.project, 500_000).overruns
    one, two = on_one_core_and_two(lambda: best_time(lambda: railway.execute(network, many), 5))
    print(f"  the kernel alone: {one * 1e3:.1f} ms and {two * 1e3:.1f} ms: {one / two:.2f}×")

    def moves():
        start = set_due(plan, factor=1.3).allocation
        annealing = Annealing(
            start,
            stability(plan.project, 0),
            overrun_search.recipe_for(plan.project),
            Watch(Options(time_limit=2)),
        )
        annealing.run()
        return annealing.moves

    joint.improve(plan, Options(), 0.001)
    one, two = on_one_core_and_two(moves, max, 3)
    print(f"Optimize, moves in 2 s: {one:,} on one core, {two:,} on two: {two / one:.2f}×")


if __name__ == "__main__":
    main()
