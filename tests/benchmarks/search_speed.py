"""The flow search against MinED, given a twentieth of the time that MinED took on each case.

python -m tests.benchmarks.search_speed MINED_SECONDS CASE.csv...
"""

import sys
import time
from dataclasses import replace

import numpy as np

from robust_core import Options, Status, allocate, measure
from robust_core.allocation import ALLOCATORS
from robust_core.rehearsal import rehearse
from tests.benchmarks.stopwatch import load_case


def timed(plan, method, limit):
    rehearse(ALLOCATORS[method])
    began = time.perf_counter()
    plan = allocate(plan, method, Options(time_limit=limit))
    seconds = time.perf_counter() - began
    return measure(plan).stability, seconds, plan.allocator.status is Status.OPTIMAL


def main(limit, paths):
    rows = []
    for path in paths:
        plan = replace(load_case(path), scenarios=8192)
        mined = timed(plan, "mined", limit)
        rows.append((mined, timed(plan, "search", 0.9 * mined[1] / 20)))
    rows = np.array(rows)
    (theirs, slow, proven), (ours, fast, _) = rows.mean(axis=0)
    print(f"MinED  {theirs:.1f} in {slow:.2f} s a case, {proven * len(rows):.0f} proven")
    print(f"search {ours:.1f} in {fast:.3f} s a case: 1/{slow / fast:.1f} of the time")
    gains = rows[:, 0, 0] - rows[:, 1, 0]
    print(f"search is better on {(gains > 0.01).sum()} cases and worse on {(gains < -0.01).sum()}")


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2:])
