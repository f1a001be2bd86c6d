"""Optimal buffers against HiGHS on the same linear programme, with whole sampled durations.

python -m tests.benchmarks.buffers_speed CASE.csv...
"""

import sys
import time
from dataclasses import replace

from robust_core import Beta, Options, allocate, set_due
from robust_core.buffers.optimal import best_starts
from robust_core.methods import Watch
from robust_core.simulation.network import build_network
from robust_core.simulation.railway import execute
from robust_core.simulation.sampling import Stream, draw_overruns
from tests.benchmarks.stopwatch import best_time, load_case
from tests.support.buffer_programme import programme_optimum

SCENARIOS = 256


def compare(path):
    plan = set_due(allocate(load_case(path), "mabo"), factor=1.3)
    rounded = replace(plan.project, uncertainty=Beta(rounded=True))
    overruns = draw_overruns(rounded, SCENARIOS, 0, Stream.TRAINING)

    def descend():
        return best_starts(plan.allocation, overruns, Watch(Options()))[0]

    ours, best = best_time(descend, 1), descend()
    cost = execute(build_network(best.schedule, best.arcs), overruns).costs.mean()
    began = time.perf_counter()
    optimum = programme_optimum(plan.allocation, overruns, whole_starts=False)
    theirs = time.perf_counter() - began
    print(
        f"{plan.project.name}: {cost:.3f} in {ours:.3f} s; "
        f"HiGHS {optimum:.3f} in {theirs:.1f} s: {theirs / ours:.0f} times",
        flush=True,
    )


if __name__ == "__main__":
    for path in sys.argv[1:]:
        compare(path)
