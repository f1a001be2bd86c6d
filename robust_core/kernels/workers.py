"""Other processes that compile kernels into the cache. This does not load numba.

Numba compiles one function at a time and holds the GIL, so threads would not do. A worker is a
fresh interpreter: unlike one from `multiprocessing`, it never runs the caller's script again.
"""

import gc
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from typing import cast

from robust_core.kernels.misses import Call
from robust_core.kernels.piped_processes import end_process, pipes_of

FROZEN_ARGUMENT = "--serve-compiler"
"""A frozen application has no interpreter to start: given this, it must call `serve`."""


class Workers:
    """Up to `count` processes, each started when there is work for it."""

    def __init__(self, count: int, environment: dict[str, str] | None = None) -> None:
        self._environment = environment or {}
        self._couriers = ThreadPoolExecutor(count, "Compiling")
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._lock = threading.Lock()
        self._is_closed = False

    def submit(self, call: Call) -> "Future[str | None]":
        """The result says what went wrong, if anything did."""
        with self._lock:
            if not self._is_closed:
                return self._couriers.submit(self._exchange, call)
        refusal: Future[str | None] = Future()
        refusal.set_result("stopped")
        return refusal

    def close(self) -> None:
        """End them at once. A kernel is written whole or not at all."""
        with self._lock:
            self._is_closed = True
            for process in self._processes.values():
                process.kill()
        self._couriers.shutdown()
        while self._processes:
            end_process(self._processes.popitem()[1])

    def _exchange(self, call: Call) -> str | None:
        courier = threading.get_ident()
        try:
            request = pickle.dumps(call)
            with self._lock:
                if self._is_closed:
                    return "stopped"
                if courier not in self._processes:
                    self._processes[courier] = _start(self._environment)
                requests, replies = pipes_of(self._processes[courier])
            pickle.dump(request, requests)
            requests.flush()
            return cast(str | None, pickle.load(replies))
        except (OSError, EOFError, AttributeError, pickle.PickleError) as error:
            with self._lock:
                if process := self._processes.pop(courier, None):
                    end_process(process)
            return f"the compiler's process failed with {error!r}"


def _start(environment: dict[str, str]) -> "subprocess.Popen[bytes]":
    script = f"from {__name__} import serve; serve()"
    arguments = [FROZEN_ARGUMENT] if getattr(sys, "frozen", False) else ["-P", "-c", script]
    path = {"PYTHONPATH": os.pathsep.join(entry or os.curdir for entry in sys.path)}
    return subprocess.Popen(
        [sys.executable, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | path | environment,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def serve() -> None:
    """Make the calls that arrive on standard input, until it closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(100_000)  # Most of what the compiler makes stays.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1):
        os.dup2(nothing, stream)
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                calls.put(pickle.load(requests))
        finally:
            os._exit(0)  # The caller is gone, even if it was killed.

    threading.Thread(target=listen, daemon=True).start()
    while True:
        failure = None
        try:
            function, *arguments = pickle.loads(calls.get())
            function(*arguments)
        except Exception as error:
            failure = repr(error)
        pickle.dump(failure, replies)
        replies.flush()
