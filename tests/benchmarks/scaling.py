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
    Status,
    add_buffers,
    allocate,
    load,
    make_baseline,
    measure,
    optimize,
    save,
    set_due,
)
from robust_core.buffers.optimal import scenario_count
from robust_core.simulation.network import build_network
from robust_core.simulation.railway import execute
from robust_core.simulation.scenario_sets import training_overruns
from tests.benchmarks.stopwatch import best_time
from tests.support.programmes import mostly_unresourced, programme
from tests.support.projects import benchmark_like

SIZES = (300, 3000, 30_000)
KINDS = {
    "Every activity uses four resources": benchmark_like,
    "One activity in five uses them": mostly_unresourced,
    "A programme of work packages": programme,
}


def step_times(project, folder):
    path = folder / "project.csv"
    save(Plan(project), path)
    opened = load(path)
    scheduled = make_baseline(opened, "crm")
    allocated = allocate(scheduled, "artigues")
    roomy = set_due(allocated, factor=1.2)
    steps = {
        "open": (lambda: load(path), 1),
        "baseline crm": (lambda: make_baseline(opened, "crm"), 9),
        "baseline ciw": (lambda: make_baseline(opened, "ciw"), 9),
        "artigues": (lambda: allocate(scheduled, "artigues"), 3),
        "simulate": (lambda: measure(allocated), 1),
        "buffers": (lambda: add_buffers(roomy), 1),
    }
    return {name: best_time(*step) for name, step in steps.items()}, scheduled


def distance_from_optimum(plan):
    """Of buffers by parts, on their training scenarios. With a time limit they go on to a proof."""
    roomy = set_due(allocate(plan, "artigues"), factor=1.2)
    parted, whole = (add_buffers(roomy, options=Options(time_limit=t)) for t in (None, 600))
    assert whole.buffers.status is Status.OPTIMAL
    overruns = training_overruns(plan.schedule, scenario_count(len(plan.project.nodes)), 0)
    found, least = (
        execute(build_network(each.schedule, each.allocation.arcs), overruns).costs.mean()
        for each in (parted, whole)
    )
    return found / least - 1


def growth(title, make):
    with tempfile.TemporaryDirectory() as folder:
        rows = [step_times(make(0, size), Path(folder)) for size in SIZES]
    times, plans = zip(*rows, strict=True)
    print(title)
    for name in times[0]:
        small, medium, large = (row[name] for row in times)
        print(
            f"{name:<13} {small * 1e3:7.1f} {medium * 1e3:7.1f} {large * 1e3:7.0f} ms   "
            f"growth {medium / small:.1f}, {large / medium:.1f}"
        )
    print(f"Buffers by parts at 3,000: {distance_from_optimum(plans[1]):.2%} above the optimum")
    print_peak_memory()
    return plans


def print_peak_memory():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"Peak memory so far {peak:.0f} MB\n", flush=True)


def main():
    plans, *_ = [growth(*kind)[:2] for kind in KINDS.items()]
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
    print_peak_memory()


if __name__ == "__main__":
    main()
