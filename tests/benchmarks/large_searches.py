"""What MABO, Search and Optimize gain over Artigues on large plans, and in what time and memory.

python -m tests.benchmarks.large_searches [ACTIVITIES [SECONDS]]

With no SECONDS, or 0, the methods spend their default effort.
"""

import resource
import sys
import time

from robust_core import (
    Options,
    Plan,
    add_buffers,
    allocate,
    make_baseline,
    measure,
    optimize,
    set_due,
)
from tests.support.projects import benchmark_like
from tests.support.work_packages import programme

KINDS = {"a fifth with resources": programme, "all with resources": benchmark_like}


def cost(plan):
    return measure(plan).stability


def compare(plan, limit):
    options = Options(time_limit=limit)
    plain = allocate(plan, "artigues")
    later = set_due(plain, factor=1.05)
    rows = [
        ("mabo", plain, lambda: allocate(plan, "mabo", options)),
        ("search", plain, lambda: allocate(plan, "search", options)),
        ("optimize, due 5% later", add_buffers(later), lambda: optimize(later, options)),
    ]
    for name, yardstick, method in rows:
        began, working = time.perf_counter(), time.process_time()
        result = method()
        seconds, worked = time.perf_counter() - began, time.process_time() - working
        used = f", {seconds / limit:.3f} of the limit" if limit else ""
        print(
            f"  {name:<23} {cost(result) / cost(yardstick):.3f} of Artigues"
            f"{' with optimal buffers' * (yardstick is not plain)}"
            f" in {seconds:.1f} s ({worked:.1f} s of work){used}",
            flush=True,
        )


def main(size=4000, limit=0.0):
    warm = make_baseline(Plan(programme(0, 1100)), "crm")
    optimize(allocate(warm, "search", Options(time_limit=0.1)), Options(time_limit=0.1))
    for kind, make in KINDS.items():
        print(f"{size:,} activities, {kind}")
        compare(make_baseline(Plan(make(0, size)), "crm"), limit or None)
    print(f"Peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main(*(kind(word) for kind, word in zip((int, float), sys.argv[1:], strict=False)))
