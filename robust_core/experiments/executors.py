"""Where an experiment's tasks run: on this machine's cores, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import (
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from contextlib import contextmanager
from multiprocessing.connection import Connection
from typing import Any

from robust_core.errors import InputError
from robust_core.kernels.threads import usable_cores

_CONNECT_SECONDS = 10


class LocalWorkers(Executor):
    """A process for each core. Unlike in one pool, a process that dies fails only its own task."""

    def __init__(self, count: int | None = None) -> None:
        self._threads = ThreadPoolExecutor(count or usable_cores())
        self._pools: dict[int, ProcessPoolExecutor] = {}
        self._context = multiprocessing.get_context("spawn")
        self._lifeline, self._held = self._context.Pipe(duplex=False)

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return self._threads.submit(self._call, fn, *args, **kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """With `cancel_futures`, the tasks that are running end too."""
        if cancel_futures:
            self._threads.shutdown(wait=False, cancel_futures=True)
            self._held.send(None)
        self._threads.shutdown()
        for pool in self._pools.values():
            pool.shutdown(wait)

    def _call(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
        thread = threading.get_ident()
        if thread not in self._pools:
            self._pools[thread] = ProcessPoolExecutor(1, self._context, _enlist, (self._lifeline,))
        try:
            return self._pools[thread].submit(fn, *args, **kwargs).result()
        except BrokenExecutor:
            self._pools.pop(thread).shutdown()
            raise ChildProcessError("the worker died, perhaps out of memory") from None


def _enlist(lifeline: Connection) -> None:
    """Leave Ctrl+C to the parent, and end as soon as it says so or is gone."""

    def follow() -> None:
        try:
            lifeline.poll(None)
        finally:
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow, daemon=True).start()


@contextmanager
def local_workers(count: int | None = None) -> Iterator[Executor]:
    workers = LocalWorkers(count)
    try:
        yield workers
    finally:
        workers.shutdown(cancel_futures=True)


@contextmanager
def dask_workers(address: str) -> Iterator[Executor]:
    """The workers of the scheduler at `address`, which must have Steadyplan installed."""
    try:
        from distributed import Client
    except ImportError:
        remedy = "Install the extra: pip install 'steadyplan[cluster]'"
        raise InputError("scheduler", "Dask is not installed", remedy) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        remedy = "Give the address that `dask scheduler` printed"
        raise InputError("scheduler", f"{address} cannot be reached ({error})", remedy) from None
    with client:
        yield client.get_executor(pure=False)
