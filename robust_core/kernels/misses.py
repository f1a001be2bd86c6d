"""Hear of a kernel that is not in the cache, before it is compiled. This does not load numba."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

Call = tuple[Any, ...]
"""A function and its arguments, which can be sent to another process."""

_listeners: list[Callable[[Call], object]] = []


@contextmanager
def on_miss(listener: Callable[[Call], object]) -> Iterator[None]:
    """While entered, `listener` is given a call that would put the kernel in the cache.

    It runs on the thread that needs the kernel, which compiles only if it is missing still.
    """
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def report(call: Call) -> None:
    for listener in list(_listeners):
        listener(call)
