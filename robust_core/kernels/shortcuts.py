"""Work that numba is spared while it compiles one of our kernels, about half of the whole.

These replace private parts of numba, and only while we hold its compiler's lock, so a program's
own numba functions are compiled as ever. If a part is missing, or numba is newer than any that
they were tested with, none is replaced.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pkgutil import resolve_name
from typing import Any

from numba import types, version_info
from numba.core.targetconfig import ConfigStack

from robust_core.kernels.late_linking import LateLibrary, set_env_if_emitted

NEWEST_TESTED = (0, 68)
"""A later numba may keep a private name and change its meaning."""

_typed_calls: dict[tuple[object, ...], tuple[Any, ...]] = {}


def _type_call(original: Any, function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
    """Numba tries dozens of templates for every `a[i]` and `a + b`, several times over."""
    flags = ConfigStack.top_or_none()
    if keywords or flags is None:
        return original(function, context, arguments, keywords)
    # Types are interned, and some are slow to hash. The entry keeps them alive.
    key = id(function), *map(id, arguments), flags.nrt, bool(flags.fastmath), flags.error_model
    if key not in _typed_calls:
        signature = original(function, context, arguments, keywords)
        _typed_calls[key] = signature, function._impl_keys[signature.args], function, *arguments
    signature, implementation, *_ = _typed_calls[key]
    function._impl_keys[signature.args] = implementation
    return signature


def _address(lower: Any, array: Any, index: Any) -> Any:
    """Of one number in a contiguous array, in a tenth of numba's instructions. Else None."""
    kind, place = lower.typeof(array.name), lower.typeof(index.name)
    is_tuple = isinstance(place, types.BaseTuple)
    axes = list(place) if is_tuple else [place]
    context, builder = lower.context, lower.builder
    if not (
        type(kind) is types.Array
        and (kind.layout, kind.aligned, kind.ndim) == ("C", True, len(axes))
        and isinstance(kind.dtype, types.Number | types.Boolean)
        and all(isinstance(axis, types.Integer) for axis in axes)
        and not context.enable_boundscheck
    ):
        return None
    value, indices = lower.loadvar(array.name), lower.loadvar(index.name)
    field = context.data_model_manager[kind].get_field_position
    offset = context.get_constant(types.intp, 0)
    for number, axis in enumerate(axes):
        size = builder.extract_value(value, [field("shape"), number])
        if isinstance(axis, types.IntegerLiteral) and axis.literal_value >= 0:
            at = size.type(axis.literal_value)
        else:
            at = builder.extract_value(indices, number) if is_tuple else indices
            at = context.cast(builder, at, axis, types.intp if axis.signed else types.uintp)
            if axis.signed:
                is_negative = builder.icmp_signed("<", at, at.type(0))
                at = builder.select(is_negative, builder.add(at, size), at)
        offset = builder.add(builder.mul(offset, size), at) if number else at
    return builder.gep(builder.extract_value(value, field("data")), [offset])


def _read_item(
    original: Any, lower: Any, result: Any, expression: Any, array: Any, index: Any, signature: Any
) -> Any:
    if (address := _address(lower, array, index)) is None:
        return original(lower, result, expression, array, index, signature)
    context, item = lower.context, lower.typeof(array.name).dtype
    value = context.unpack_value(lower.builder, item, address)
    return context.cast(lower.builder, value, item, result)


def _write_item(
    original: Any, lower: Any, array: Any, index: Any, source: Any, signature: Any
) -> Any:
    if (address := _address(lower, array, index)) is None:
        return original(lower, array, index, source, signature)
    context, item = lower.context, lower.typeof(array.name).dtype
    value = context.cast(
        lower.builder, lower._cast_var(source, signature.args[2]), signature.args[2], item
    )
    return context.pack_value(lower.builder, item, value, address)


def _delete_variable(original: Any, lower: Any, name: str) -> None:
    """Numba also reads and clears those that hold no counted reference."""
    model = lower.context.data_model_manager[lower.typeof(name)]
    if lower.context.enable_nrt and model.contains_nrt_meminfo():
        original(lower, name)


_METHODS = {
    "types.functions:BaseFunction.get_call_type": _type_call,
    "lowering:Lower.lower_getitem": _read_item,
    "lowering:Lower.lower_setitem": _write_item,
    "lowering:Lower.delvar": _delete_variable,
    "lowering:BaseLower.create_cfunc_wrapper": lambda *_: None,
    "codegen:JITCPUCodegen.set_env": set_env_if_emitted,
    "codegen:Codegen.create_library": lambda _, codegen, name: LateLibrary(codegen, name),
}
"""Each is given the original, and then the original's arguments."""
_ALSO_USED = (
    "lowering:Lower._cast_var",
    "codegen:JitEngine.is_symbol_defined",
    "codegen:JITCodeLibrary._optimize_final_module",
    "codegen:JITCodeLibrary._finalize_final_module",
)
_COLOURS = "errors:HighlightColorScheme._markup"
"""With colorama installed, numba sets the terminal up anew for each error that it drops."""


def _find(name: str) -> Any:
    with suppress(ImportError, AttributeError):
        return resolve_name(f"numba.core.{name}")
    return None


def are_available() -> bool:
    is_tested = version_info.short <= NEWEST_TESTED
    return is_tested and all(_find(name) for name in (*_METHODS, *_ALSO_USED))


@contextmanager
def _replaced(name: str, replacement: Any) -> Iterator[None]:
    path, _, attribute = name.rpartition(".")
    owner, original = _find(path), _find(name)
    setattr(owner, attribute, lambda *given, **named: replacement(original, *given, **named))
    try:
        yield
    finally:
        setattr(owner, attribute, original)


@contextmanager
def shortcuts() -> Iterator[None]:
    with ExitStack() as stack:
        if are_available():
            for name, replacement in _METHODS.items():
                stack.enter_context(_replaced(name, replacement))
        if _find(_COLOURS):
            stack.enter_context(_replaced(_COLOURS, lambda _, __, text, *___, **____: text))
        yield
