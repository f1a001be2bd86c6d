"""Where compiled kernels are kept: a file for each, named after its fingerprint.

There is no index and a file appears whole, so any number of processes and installations can share
a folder.
"""

import contextlib
import functools
import os
import pickle
import time
import uuid
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from numba.core import caching, serialize, sigutils
from numba.core.compiler import CompileResult

from robust_core.kernels import folders
from robust_core.kernels.fingerprints import fingerprint
from robust_core.kernels.processors import shipped_level

_UNUSED_FOR = 30 * 86_400
_PATIENCE = 180
"""Seconds to wait for another process that is compiling a kernel; it may have been suspended."""


class KernelCache(caching.NullCache):
    """With no folder to write to, the kernel is compiled in each run."""

    def __init__(self, function: Any) -> None:
        self._function = function
        self._names: dict[tuple[Any, ...], str] = {}

    def holds(self, signature: Any, context: Any) -> bool:
        return any(map(os.path.exists, self._paths(signature, context)))

    @contextlib.contextmanager
    def claimed(self, signature: Any, context: Any) -> Iterator[None]:
        """Wait for whoever is compiling it, and keep others waiting."""
        from filelock import FileLock

        with contextlib.ExitStack() as claim:
            if folder := folders.cache_folder():
                path = folder / f"{self._name(signature, context)}-lock"
                with contextlib.suppress(OSError, NotImplementedError):  # Or it has no locks.
                    claim.enter_context(FileLock(path, _PATIENCE))
            yield

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        for data in filter(None, map(_read, self._paths(signature, context))):
            return CompileResult._rebuild(context, *pickle.loads(data)[1])
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        folder = folders.cache_folder()
        if folder and hasattr(result, "_rebuild") and not result.library.has_dynamic_globals:
            subject = self._function.__module__, self._function.__qualname__, result.signature.args
            data = serialize.dumps((subject, result._reduce()))
            _write(folder / self._name(signature, result.target_context), data)
            _drop_unused(folder)

    def _paths(self, signature: Any, context: Any) -> Iterator[Path]:
        name = self._name(signature, context)
        if level := shipped_level():
            yield folders.SHIPPED / level / name
        if folder := folders.cache_folder():
            yield folder / name

    def _name(self, signature: Any, context: Any) -> str:
        arguments = tuple(sigutils.normalize_signature(signature)[0])
        if arguments not in self._names:
            system, *processor = context.codegen().magic_tuple()
            # On macOS it ends in the system's version, which a shipped kernel cannot know.
            target = system.rstrip("0123456789."), processor
            digest = fingerprint(self._function, arguments, target)
            self._names[arguments] = f"{self._function.__name__}-{digest}.kernel"
        return self._names[arguments]


def kernels_in(folder: Path) -> list[tuple[str, str, tuple[Any, ...]]]:
    """The module, name and argument types of each."""
    files = filter(None, map(_read, sorted(folder.glob("*.kernel"))))
    return [pickle.loads(data)[0] for data in files]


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
