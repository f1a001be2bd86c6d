"""What the benchmarks share."""

import timeit
from dataclasses import replace

from robust_core import load


def best_time(work, repeats):
    """Seconds for the fastest of several calls, after one that warms caches."""
    work()
    return min(timeit.repeat(work, number=1, repeat=repeats))


def load_case(path):
    """A CSV case with given starts, and the papers' finish weight."""
    plan = load(path)
    return plan.with_project(replace(plan.project, finish_weight=38))
