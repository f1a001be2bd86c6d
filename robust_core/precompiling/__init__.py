"""Compile kernels before they are needed, on several cores. This does not load numba."""

import pkgutil
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import as_completed
from contextlib import closing, contextmanager

from robust_core.kernels.folders import cache_folder, is_first_run
from robust_core.kernels.misses import Call, on_miss
from robust_core.kernels.threads import usable_cores
from robust_core.kernels.workers import Workers

PARTS = (
    "optimizing",
    "breakdowns",
    "exact",
    "shortest",
    "buffers",
    "heuristics",
    "editing",
    "measuring",
)
"""The functions of `parts` that between them need every kernel, longest first."""
_MOST_WORKERS = 6
"""Each takes about 300 MB."""


def worker_count() -> int:
    return min(usable_cores(), _MOST_WORKERS)


def run_part(name: str) -> None:
    pkgutil.resolve_name(f"{__name__}.parts:{name}")()


def compile_all(environment: dict[str, str] | None = None) -> Iterator[tuple[str, str | None]]:
    """Fill the cache. Gives each of `PARTS` when it is done, with what went wrong, if anything."""
    with closing(Workers(worker_count(), environment)) as workers:
        names = {workers.submit((run_part, name)): name for name in PARTS}
        for done in as_completed(names):
            yield names[done], done.result()


@contextmanager
def compiling_ahead(parts: Sequence[str]) -> Iterator[None]:
    """While entered, once a kernel is missing, the other cores compile these parts in turn.

    With a full cache no process is started. One that fails leaves its kernels to the caller.
    """
    spare = worker_count() - 1
    once = threading.Lock()
    with closing(Workers(max(1, spare))) as workers:

        def begin(_: object = None) -> None:
            if once.acquire(blocking=False) and spare and cache_folder():
                for name in parts:
                    workers.submit((run_part, name))

        # They then load numba while the caller does, and not after it.
        if is_first_run():
            begin()
        with on_miss(begin):
            yield


@contextmanager
def compiling_elsewhere() -> Iterator[None]:
    """While entered, a thread that lacks a kernel waits for another process to compile it."""
    with closing(Workers(1)) as workers:

        def hand_over(call: Call) -> None:
            if cache_folder():
                workers.submit(call).result()

        with on_miss(hand_over):
            yield
