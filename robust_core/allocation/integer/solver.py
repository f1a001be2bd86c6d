"""HiGHS in a process of its own.

PuLP's model building and HiGHS's presolve and root relaxation heed no interrupt, but a process
ends at once. That also returns its memory and leaves the caller's other threads free to run.
"""

import atexit
import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Generator

from robust_core.allocation.integer.statement import News, Statement
from robust_core.kernels.piped_processes import end_process, pipes_of

FROZEN_ARGUMENT = "--serve-solver"
"""A frozen application has no interpreter to start: given this, it must call `serve`."""

_POLL_SECONDS = 0.05
_idle: list["subprocess.Popen[bytes]"] = []


def solve(statement: Statement, expired: Callable[[], bool]) -> Generator[News, None, None]:
    """The solver's news, until it is final or `expired`, which is polled twenty times a second."""
    process = _take_process()
    inbox: queue.SimpleQueue[News] = queue.SimpleQueue()
    courier = threading.Thread(target=_exchange, args=(process, statement, inbox), daemon=True)
    courier.start()
    news = None
    try:
        while not (news and news.final) and not expired():
            with contextlib.suppress(queue.Empty):
                news = inbox.get(timeout=_POLL_SECONDS)
                yield news
    finally:
        reusable = news is not None and news.final and not news.failure
        if not reusable:
            process.kill()
        courier.join()
        if reusable:
            _idle.append(process)
        else:
            end_process(process)


def serve() -> None:
    """Solve the statements that arrive on standard input, until it closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "r+b") as nothing:  # noqa: PTH123
        os.dup2(nothing.fileno(), 0)
        os.dup2(nothing.fileno(), 1)
    statements: queue.SimpleQueue[Statement] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                statements.put(pickle.load(requests))
        finally:
            os._exit(0)  # The caller is gone, perhaps in the middle of a search.

    def tell(news: News) -> None:
        pickle.dump(news, replies)
        replies.flush()

    threading.Thread(target=listen, daemon=True).start()
    try:
        from robust_core.allocation.integer import programme

        while True:
            programme.solve(statements.get(), tell)
    except Exception as error:
        tell(News(0, final=True, failure=f"the solver failed with {error!r}"))


def _take_process() -> "subprocess.Popen[bytes]":
    with contextlib.suppress(IndexError):
        while (process := _idle.pop()).poll() is not None:
            end_process(process)
        return process
    script = f"from {__name__} import serve; serve()"
    arguments = [FROZEN_ARGUMENT] if getattr(sys, "frozen", False) else ["-P", "-c", script]
    return subprocess.Popen(
        [sys.executable, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        start_new_session=True,
    )


def _exchange(
    process: "subprocess.Popen[bytes]", statement: Statement, inbox: "queue.SimpleQueue[News]"
) -> None:
    requests, replies = pipes_of(process)
    try:
        pickle.dump(statement, requests)
        requests.flush()
        while not (news := pickle.load(replies)).final:
            inbox.put(news)
    except (OSError, EOFError, pickle.UnpicklingError):
        news = News(0, final=True, failure="the solver's process ended, perhaps out of memory")
    inbox.put(news)


@atexit.register
def end_idle_processes() -> None:
    """A process that finished its search waits for the next, to save the start."""
    while _idle:
        end_process(_idle.pop())


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)
