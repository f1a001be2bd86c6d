"""A digest of all that goes into a kernel's machine code, and of nothing else.

Numba's own cache watches only the file that defines a kernel, and so keeps one whose callee in
another file has changed. This follows the names that a kernel reads, through its callees, and
takes code and constants as they are in memory: a file may have changed since it was imported.
"""

import enum
import hashlib
import inspect
import sys
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np

_PLAIN = (int, float, complex, str, bytes, type(None), np.generic, np.dtype, enum.Enum)
_SETTINGS = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT")
_COMPILER = zlib.crc32(
    b"".join(
        Path(__file__).with_name(f"{name}.py").read_bytes()
        for name in ("disk_cache", "dispatchers", "late_linking", "shortcuts")
    )
)


def fingerprint(function: Any, arguments: Sequence[Any], processor: object) -> str:
    """For the plain function of a kernel, and the numba types that it is called with."""
    tools = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__
    settings = [repr(getattr(numba.config, name, None)) for name in _SETTINGS]
    code = list(map(_type, arguments)), _Reader().value(function)
    parts = tools, _COMPILER, settings, processor, code
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


def _type(kind: Any) -> object:
    """Numba's name for a named tuple leaves out its fields, whose order is compiled in."""
    if not isinstance(kind, numba.types.BaseTuple):
        return str(kind)
    owner = getattr(kind, "instance_class", tuple)
    return owner.__module__, owner.__name__, getattr(kind, "fields", ()), list(map(_type, kind))


def _is_ours(name: str | None) -> bool:
    return (name or "").partition(".")[0] == __name__.partition(".")[0]


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


class _Reader:
    def __init__(self) -> None:
        self._seen: set[object] = set()

    def value(self, value: Any) -> object:
        if isinstance(value, _PLAIN):
            return repr(value)
        if isinstance(value, tuple):
            return getattr(value, "_fields", ()), list(map(self.value, value))
        if isinstance(value, frozenset):
            return sorted(map(repr, value))
        if isinstance(value, np.ndarray):
            return str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).hexdigest()
        if isinstance(value, CodeType):
            body = value.co_code, value.co_exceptiontable, value.co_names, value.co_varnames
            return body, self.value(value.co_consts)
        if isinstance(value, type):
            members = tuple(value) if issubclass(value, enum.Enum) else ()
            defaults = tuple(getattr(value, "_field_defaults", {}).items())
            fields = getattr(value, "_fields", ())
            return value.__module__, value.__name__, self.value((fields, defaults, members))
        if isinstance(value, numba.types.Type):
            return _type(value)
        name = getattr(value, "__name__", type(value).__name__)
        if callable(value) and _is_ours(getattr(value, "__module__", None)):
            return value.__module__, name, self._callee(value)
        return name

    def _callee(self, callee: Any) -> object:
        function = getattr(callee, "py_func", callee)
        is_plain = isinstance(function, FunctionType)
        # An intrinsic's meaning is spread over its module, in types and their models.
        subject = function if is_plain else sys.modules[callee.__module__]
        if subject in self._seen:
            return None
        self._seen.add(subject)
        if not is_plain:
            return Path(inspect.getfile(subject)).read_bytes()
        names = list(dict.fromkeys(_names(function.__code__)))
        cells = tuple(cell.cell_contents for cell in function.__closure__ or ())
        own = self.value((function.__code__, function.__defaults__, cells))
        return (
            getattr(function, "compiled_with", None),
            own,
            self._read(function.__globals__, names),
        )

    def _read(self, scope: dict[str, Any], names: list[str], depth: int = 2) -> object:
        """An attribute that shares a global's name is taken for it, which does no harm."""
        return [
            self._read(vars(value), names, depth - 1)
            if depth and isinstance(value, ModuleType) and _is_ours(value.__name__)
            else self.value(value)
            for value in (scope[name] for name in names if name in scope)
        ]
