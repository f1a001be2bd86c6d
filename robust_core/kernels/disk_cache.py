"""Where compiled kernels are kept: a file for each, named after its fingerprint.

There is no index and a file appears whole, so any number of processes and installations can share
a folder.
"""

import contextlib
import functools
import os
import pickle
import tempfile
import time
import uuid
import zlib
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, serialize, sigutils
from numba.core.compiler import CompileResult
from numba.misc.appdirs import AppDirs

from robust_core.kernels.fingerprints import fingerprint

_UNUSED_FOR = 30 * 86_400


@functools.cache
def cache_folder() -> Path | None:
    """The first that can be written: `NUMBA_CACHE_DIR`, the library's own, the user's."""
    homes = (
        numba.config.CACHE_DIR,
        Path(__file__).resolve().parent / "__pycache__",
        AppDirs("steadyplan", appauthor=False).user_cache_dir,
    )
    for home in filter(None, homes):
        folder = Path(home, "steadyplan-kernels")
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def keep_on_disk(dispatcher: Any) -> Any:
    """With no folder to write to, the kernel is compiled in each run."""
    if hasattr(dispatcher, "_cache") and hasattr(CompileResult, "_rebuild"):
        dispatcher._cache = _Cache(dispatcher.py_func)
    return dispatcher


@functools.cache
def _drop_unused(folder: Path) -> None:
    """Not at once, because another installation may share the folder."""
    for path in folder.glob("*.kernel*"):
        with contextlib.suppress(OSError):
            if time.time() - path.stat().st_mtime > _UNUSED_FOR:
                path.unlink()


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(4)


def _read(path: Path) -> bytes | None:
    """None for a file that is missing or damaged: LLVM would end the process on the latter."""
    try:
        data = path.read_bytes()
    except OSError:
        return None
    with contextlib.suppress(OSError):
        os.utime(path)
    return data[4:] if data[4:] and data[:4] == _checksum(data[4:]) else None


def _write(path: Path, data: bytes) -> None:
    draft = path.with_name(f"{path.name}-{uuid.uuid4().hex[:8]}")
    try:
        draft.write_bytes(_checksum(data) + data)
        draft.replace(path)
    except OSError:  # A full disk costs the next run a compile, and this one nothing.
        with contextlib.suppress(OSError):
            draft.unlink()


class _Cache(caching.NullCache):
    def __init__(self, function: Any) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        folder = cache_folder()
        data = folder and _read(folder / self._name(signature, context.codegen()))
        return CompileResult._rebuild(context, *pickle.loads(data)) if data else None

    def save_overload(self, signature: Any, result: Any) -> None:
        folder = cache_folder()
        if folder is not None and not result.library.has_dynamic_globals:
            path = folder / self._name(signature, result.codegen)
            _write(path, serialize.dumps(result._reduce()))
            _drop_unused(folder)

    def _name(self, signature: Any, codegen: Any) -> str:
        arguments, _ = sigutils.normalize_signature(signature)
        digest = fingerprint(self._function, arguments, codegen.magic_tuple())
        return f"{self._function.__name__}-{digest}.kernel"
