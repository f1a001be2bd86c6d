"""Optimise and emit machine code once for each kernel that Python calls.

Numba does both for every function, down to each `max`, and then again in each of its callers,
although only the outermost copy ever runs. Here a callee is only tidied, and then linked in.
"""

from typing import Any

from llvmlite.binding import Linkage
from numba.core.codegen import JITCodeLibrary


class LateLibrary(JITCodeLibrary):
    _is_entry = False

    def add_ir_module(self, module: Any) -> None:
        self._is_entry |= any(f.name.startswith("_ZN7cpython") for f in module.functions)
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        if not self._is_entry:
            return
        # Private copies can be fitted to their callers, and no other kernel's can stand in for
        # them, so what runs does not depend on what was loaded before.
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr and function.name.startswith("_ZN"):
                function.linkage = Linkage.internal
        super()._optimize_final_module()

    def _finalize_final_module(self) -> None:
        if self._is_entry:
            super()._finalize_final_module()
        self._finalized = True


def set_env_if_emitted(original: Any, codegen: Any, name: str, environment: object) -> None:
    """A function without machine code has no place for the pointer to its Python globals."""
    if codegen._engine.is_symbol_defined(name):
        original(codegen, name, environment)
