"""What every numba kernel shares: how it is compiled, and a random number generator."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from robust_core.kernels.disk_cache import keep_on_disk

_Function = TypeVar("_Function", bound=Callable[..., object])

_OPTIONS = {
    "nogil": True,
    "fastmath": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}
_STEP = np.uint64(0x9E3779B97F4A7C15)
_INNER = {"fastmath": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def _apply(decorator: Any, function: Any, **options: object) -> Any:
    function.compiled_with = options  # For its fingerprint.
    return decorator(**options)(function)


def kernel(function: _Function) -> _Function:
    """Compile on first use and keep on disk. A kernel releases the GIL and sees no NaN or inf."""
    return cast(_Function, keep_on_disk(_apply(numba.njit, function, **_OPTIONS)))


def lean_kernel(function: _Function) -> _Function:
    """A kernel that creates no arrays, and so need not count references to those it is given.

    The counting is atomic, and would outweigh a small step that takes a large tuple of arrays.
    """
    return cast(_Function, keep_on_disk(_apply(numba.njit, function, **_OPTIONS, _nrt=False)))


def inner_kernel(function: _Function) -> _Function:
    """A lean kernel that only other kernels call. With no entry from Python it compiles faster."""
    return cast(_Function, _apply(register_jitable, function, **_INNER))


def inline_kernel(function: _Function) -> _Function:
    """An inner kernel that is copied into its callers, for the small steps of an inner loop."""
    return cast(_Function, _apply(register_jitable, function, **_INNER, forceinline=True))


def random_state(*key: int) -> np.ndarray:
    """A generator's state. Kernels take it as an argument, so threads never share one."""
    return np.random.SeedSequence(key).generate_state(1, np.uint64)


@inline_kernel
def scrambled(bits: np.uint64) -> np.uint64:
    """SplitMix64's output for the state before its step, with every bit mixed into every other."""
    bits += _STEP
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inline_kernel
def random_fraction(state: np.ndarray) -> float:
    """The next uniform number in [0, 1), by the SplitMix64 generator."""
    bits = scrambled(state[0])
    state[0] += _STEP
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inline_kernel
def random_below(state: np.ndarray, bound: int) -> int:
    """The next uniform whole number in [0, bound)."""
    return int(random_fraction(state) * bound)


class _CompileListener(event.Listener):
    def __init__(self, notify: Callable[[], None]) -> None:
        self.announce = notify

    def on_start(self, _: object) -> None:
        self.announce()

    def on_end(self, _: object) -> None:
        pass


def on_compile(notify: Callable[[], None]) -> AbstractContextManager[object]:
    """While entered, call `notify` on the compiling thread for each kernel not in the cache."""
    listening: AbstractContextManager[object]
    listening = event.install_listener("numba:compile", _CompileListener(notify))
    return listening
