"""Where compiled kernels are kept: in a folder named after all the kernels' sources.

Numba's own cache watches only the file that defines a kernel, and so keeps one whose callee in
another file has changed. In a frozen build it watches the executable, so two of them cannot share.
"""

import contextlib
import functools
import hashlib
import os
import shutil
import tempfile
import time
from pathlib import Path
from typing import Any

import numba
from numba.core import caching
from numba.misc.appdirs import AppDirs

_LIBRARY = Path(__file__).resolve().parent.parent
_IMPORT = b"from robust_core.kernels.compiling import"
_ALSO_READ = ("model/allocation.py", "model/arrays.py", "simulation/network.py")
"""Modules without a kernel, whose constants or named tuples are compiled into one."""
_UNUSED_FOR = 30 * 86_400


def kernel_sources() -> list[Path]:
    """Every file on which compiled code depends."""
    own = set(Path(__file__).resolve().parent.glob("*.py"))
    users = {path for path in _LIBRARY.rglob("*.py") if _IMPORT in path.read_bytes()}
    return sorted(own | users | {_LIBRARY / name for name in _ALSO_READ})


@functools.cache
def fingerprint() -> str:
    digest = hashlib.sha256(numba.__version__.encode())
    for path in kernel_sources():
        digest.update(path.read_bytes())
    return digest.hexdigest()[:20]


@functools.cache
def cache_folder() -> Path | None:
    """The first that can be written: `NUMBA_CACHE_DIR`, the library's own, the user's."""
    homes = (
        numba.config.CACHE_DIR,
        _LIBRARY / "kernels" / "__pycache__",
        AppDirs("steadyplan", appauthor=False).user_cache_dir,
    )
    for home in filter(None, homes):
        folder = Path(home, f"kernels-{fingerprint()}")
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            os.utime(folder)
            _drop_unused(Path(home))
            return folder
    return None


def keep_on_disk(dispatcher: Any) -> Any:
    """With no folder to write to, the kernel is compiled in each run."""
    if cache_folder() is not None and not numba.config.DISABLE_JIT:
        dispatcher._cache = _Cache(dispatcher.py_func)
    return dispatcher


def _drop_unused(home: Path) -> None:
    """Not at once, because another installation may share the home."""
    for folder in home.glob("kernels-" + "[0-9a-f]" * 20):
        with contextlib.suppress(OSError):
            if time.time() - folder.stat().st_mtime > _UNUSED_FOR:
                shutil.rmtree(folder)


class _Locator(caching._CacheLocator):
    def __init__(self, function: Any) -> None:
        self._name = f"{function.__module__}.{function.__code__.co_firstlineno}"

    @classmethod
    def from_function(cls, function: Any, _: str) -> "_Locator":
        return cls(function)

    def get_cache_path(self) -> str:
        return str(cache_folder())

    def get_source_stamp(self) -> str:
        return fingerprint()

    def get_disambiguator(self) -> str:
        return self._name


class _Storage(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class _Cache(caching.FunctionCache):
    _impl_class = _Storage
