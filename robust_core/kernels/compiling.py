"""What every numba kernel shares: how it is compiled, and a random number generator."""

from collections.abc import Callable
from typing import TypeVar, cast

import numpy as np

from robust_core.kernels.dispatchers import callee, entry

_Function = TypeVar("_Function", bound=Callable[..., object])

_OPTIONS = {"fastmath": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_STEP = np.uint64(0x9E3779B97F4A7C15)


def kernel(function: _Function) -> _Function:
    """Compile on first use and keep on disk. A kernel releases the GIL and sees no NaN or inf."""
    return cast(_Function, entry(function, **_OPTIONS, _nrt=True, forceinline=False))


def lean_kernel(function: _Function) -> _Function:
    """A kernel that creates no arrays, and so need not count references to those it is given.

    The counting is atomic, and would outweigh a small step that takes a large tuple of arrays.
    """
    return cast(_Function, entry(function, **_OPTIONS, _nrt=False, forceinline=False))


def inner_kernel(function: _Function) -> _Function:
    """A lean kernel that only other kernels call. With no entry from Python it compiles faster."""
    return cast(_Function, callee(function, **_OPTIONS, _nrt=False, forceinline=False))


def inline_kernel(function: _Function) -> _Function:
    """An inner kernel that is copied into its callers, for the small steps of an inner loop."""
    return cast(_Function, callee(function, **_OPTIONS, _nrt=False, forceinline=True))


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
