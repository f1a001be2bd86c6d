"""A kernel's two forms: the entry that Python calls, and the callee linked into other kernels."""

import importlib
from typing import Any

import numba
from numba.core import sigutils
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher

from robust_core.kernels import misses
from robust_core.kernels.disk_cache import KernelCache
from robust_core.kernels.processors import aim_at_shipped_level
from robust_core.kernels.shortcuts import shortcuts

aim_at_shipped_level()


class _Callee(CPUDispatcher):
    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        """Numba would compile it again for each constant that it is given."""
        return super().get_call_template(tuple(map(numba.types.unliteral, arguments)), keywords)


class _QuickCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        with shortcuts():
            return super().compile_extra(function)


class _Entry(CPUDispatcher):
    def __init__(self, function: Any, options: dict[str, object]) -> None:
        super().__init__(function, targetoptions=options, pipeline_class=_QuickCompiler)
        self._cache = KernelCache(function)

    @property
    def _numba_type_(self) -> Any:
        return self.py_func._numba_type_

    def compile(self, signature: Any) -> Any:
        """Any wait is outside numba's lock, so that other threads can load their kernels."""
        arguments = tuple(sigutils.normalize_signature(signature)[0])
        if arguments in self.overloads or self._cache.holds(arguments, self.targetctx):
            return super().compile(signature)
        misses.report((compile_kernel, self.__module__, self.__qualname__, arguments))
        with self._cache.claimed(arguments, self.targetctx):
            return super().compile(signature)


def callee(function: Any, **options: object) -> Any:
    """The function itself, which kernels can now call."""
    if not numba.config.DISABLE_JIT:
        function.compiled_with = options  # For its fingerprint.
        options = options | {"nopython": True, "no_cpython_wrapper": True}
        function.as_callee = _Callee(function, targetoptions=options)
        function._numba_type_ = numba.types.Dispatcher(function.as_callee)
    return function


def entry(function: Any, **options: object) -> Any:
    if numba.config.DISABLE_JIT:
        return function
    return _Entry(callee(function, **options), options | {"nopython": True, "nogil": True})


def compile_kernel(module: str, name: str, arguments: tuple[Any, ...]) -> None:
    """Put it in the cache without running it."""
    getattr(importlib.import_module(module), name).compile(arguments)
