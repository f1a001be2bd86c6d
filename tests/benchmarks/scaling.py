"""How time and memory grow from 300 to 30,000 activities, and what the searches give at 3,000.

python -m tests.benchmarks.scaling
"""

import resource
import tempfile
import time
from pathlib import Path

from robust_core import (
    Options,
    Plan,
    allocate,
    load,
    make_baseline,
    measure,
    optimize,
    save,
    set_due,
)
from tests.benchmarks.stopwatch import best_time
from tests.support.projects import benchmark_like

SIZES = (300, 3000, 30_000)


def step_times(size, folder):
    path = folder / f"{size}.csv"
    save(Plan(benchmark_like(0, size)), path)
    opened = load(path)
    scheduled = make_baseline(opened, "crm")
    allocated = allocate(scheduled, "artigues")
    steps = {
        "open": lambda: load(path),
        "baseline crm": lambda: make_baseline(opened, "crm"),
        "baseline ciw": lambda: make_baseline(opened, "ciw"),
        "artigues": lambda: allocate(scheduled, "artigues"),
        "simulate": lambda: measure(allocated),
    }
    return {name: best_time(step, 3) for name, step in steps.items()}, scheduled


def main():
    with tempfile.TemporaryDirectory() as folder:
        times, plans = zip(*(step_times(size, Path(folder)) for size in SIZES), strict=True)
    for name in times[0]:
        small, medium, large = (row[name] for row in times)
        print(
            f"{name:<13} {small * 1e3:7.1f} {medium * 1e3:7.1f} {large * 1e3:7.0f} ms   "
            f"growth {medium / small:.1f}, {large / medium:.1f}"
        )

    plan = plans[1]
    optimize(plans[0], Options(time_limit=0.1))
    allocate(plans[0], "search", Options(time_limit=0.1))
    methods = {
        "artigues": lambda: allocate(plan, "artigues"),
        "mabo": lambda: allocate(plan, "mabo", Options(time_limit=10)),
        "search": lambda: allocate(plan, "search", Options(time_limit=10)),
        "optimize": lambda: optimize(plan, Options(time_limit=10)),
        "optimize 1.3": lambda: optimize(set_due(plan, factor=1.3), Options(time_limit=10)),
    }
    for name, method in methods.items():
        began = time.perf_counter()
        result = method()
        seconds = time.perf_counter() - began
        print(f"3,000 activities, {name:<12} {measure(result).stability:12,.0f} in {seconds:.1f} s")
    print(f"Peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
