"""Where compiled kernels are looked for. This does not load numba."""

import contextlib
import functools
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

SHIPPED = Path(__file__).resolve().parent / "shipped"
"""In a stand-alone build, a folder of kernels for each level of processor."""


def _homes() -> Iterator[str | Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield chosen
    yield SHIPPED.with_name("__pycache__")
    from numba.misc.appdirs import AppDirs

    yield AppDirs("steadyplan", appauthor=False).user_cache_dir


@functools.cache
def cache_folder() -> Path | None:
    """The first that can be written: `NUMBA_CACHE_DIR`, the library's own, the user's."""
    for home in _homes():
        folder = Path(home, "steadyplan-kernels").absolute()
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def is_first_run() -> bool:
    folder = None if SHIPPED.exists() else cache_folder()
    return folder is not None and not any(folder.glob("*.kernel"))
