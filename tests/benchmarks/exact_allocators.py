"""How soon the exact allocators heed Stop, and how much memory they take. For Linux.

python -m tests.benchmarks.exact_allocators SECONDS FILE...
"""

import itertools
import resource
import sys
import time

from robust_core import Options, load, make_baseline
from robust_core.allocation import ALLOCATORS, EXACT_ALLOCATORS
from robust_core.allocation.integer.solver import end_idle_processes
from robust_core.rehearsal import rehearse


def stopped_after(seconds, method, schedule):
    """The result, and the longest that a Stop at any moment until then would have waited."""
    polls = [time.perf_counter()]

    def stop():
        polls.append(time.perf_counter())
        return polls[-1] - polls[0] > seconds

    result = method(schedule, Options(time_limit=2 * seconds, stop=stop))
    polls.append(time.perf_counter())
    return result, max(later - earlier for earlier, later in itertools.pairwise(polls))


def main(seconds, files):
    for file in files:
        schedule = make_baseline(load(file)).schedule
        for method in map(ALLOCATORS.get, EXACT_ALLOCATORS):
            if method.handles(len(schedule.starts)):
                rehearse(method)
                result, wait = stopped_after(seconds, method, schedule)
                print(
                    f"{file} {method.name}: Stop within {wait:.2f} s; {result.status}", flush=True
                )
    end_idle_processes()
    for who, whose in ("caller", resource.RUSAGE_SELF), ("solver", resource.RUSAGE_CHILDREN):
        print(f"Peak memory of the {who}: {resource.getrusage(whose).ru_maxrss // 1024} MB")


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2:])
