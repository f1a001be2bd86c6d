"""The processors that a stand-alone build brings kernels for.

Kernels are otherwise compiled for the very processor that they run on, which a build cannot know.
"""

import functools
import os
import platform
from collections.abc import Mapping

from robust_core.kernels.folders import SHIPPED

_V2 = ("cx16", "popcnt", "sahf", "sse3", "ssse3", "sse4.1", "sse4.2")
_V3 = (*_V2, "avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave")
_V4 = (*_V3, "avx512bw", "avx512cd", "avx512dq", "avx512f", "avx512vl")
_X86 = {"x86-64-v4": _V4, "x86-64-v3": _V3, "x86-64-v2": _V2}


def levels() -> dict[str, tuple[str, ...]]:
    """LLVM's names for this architecture's levels, best first, with the features that they need."""
    return _X86 if platform.machine().lower() in ("x86_64", "amd64") else {"generic": ()}


def settings_for(level: str) -> dict[str, str]:
    """The environment in which numba compiles for that level."""
    features = ",".join(f"+{feature}" for feature in levels()[level])
    return {"NUMBA_CPU_NAME": level, "NUMBA_CPU_FEATURES": features}


def best_level(features: Mapping[str, bool]) -> str | None:
    return next((name for name, needs in levels().items() if all(map(features.get, needs))), None)


@functools.cache
def shipped_level() -> str | None:
    if not SHIPPED.exists():
        return None
    from llvmlite.binding import get_host_cpu_features

    try:
        return best_level(get_host_cpu_features())
    except RuntimeError:  # LLVM cannot tell on some systems.
        return best_level({})


def aim_at_shipped_level() -> None:
    """Before the first kernel is defined. A processor below every level compiles its own."""
    level = shipped_level()
    if level is not None and "NUMBA_CPU_NAME" not in os.environ:
        from numba.core.config import reload_config

        os.environ.update(settings_for(level))
        reload_config()
