"""Sharing a long loop among the processor's cores. Kernels release the GIL, so threads will do."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

_WORTH_A_THREAD = 2_000_000
"""Elementary steps, a millisecond's worth or more."""


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def share_out(work: Callable[[int, int], None], items: int, steps_each: int) -> None:
    """Call `work(first, end)` on ranges that cover the items, side by side if they are many."""
    threads = min(usable_cores(), items, items * steps_each // _WORTH_A_THREAD)
    if threads < 2:
        work(0, items)
        return
    bounds = [items * part // threads for part in range(threads + 1)]
    with ThreadPoolExecutor(threads) as pool:
        for part in [pool.submit(work, *span) for span in pairwise(bounds)]:
            part.result()
