"""Stretches of packed resource words as single values, for kernels. Nothing is bounds-checked."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

TESTED, TAKEN = 64, 16
"""How many words `shortages` and `take` reach."""

_WORD = ir.IntType(64)


def _stretch(context: Any, builder: Any, signature: Any, arguments: Any, length: int) -> Any:
    kinds = signature.args
    array = context.make_array(kinds[0])(context, builder, arguments[0])
    pointer = cgutils.get_item_pointer(context, builder, kinds[0], array, list(arguments[1:3]))
    return builder.bitcast(pointer, ir.VectorType(_WORD, length).as_pointer())


def _everywhere(builder: Any, value: Any, length: int) -> Any:
    kind = ir.VectorType(value.type, length)
    first = builder.insert_element(kind(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), length)(None))


@intrinsic
def shortages(_: Any, free: Any, row: Any, column: Any, demand: Any, guard: Any) -> Any:
    """Bit n is set if taking `demand` from `free[row, column + n]` would borrow a guard bit."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _stretch(context, builder, signature, arguments, TESTED)
        words = builder.load(address, align=8, typ=ir.VectorType(_WORD, TESTED))
        demands, guards = (_everywhere(builder, value, TESTED) for value in arguments[3:])
        left = builder.and_(builder.sub(words, demands), guards)
        return builder.bitcast(builder.icmp_unsigned("!=", left, guards), _WORD)

    return types.uint64(free, *[types.int64] * 4), generate


@intrinsic
def take(_: Any, free: Any, row: Any, column: Any, demand: Any, count: Any) -> Any:
    """`free[row, column : column + min(count, TAKEN)] -= demand`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.VectorType(_WORD, TAKEN)
        address = _stretch(context, builder, signature, arguments, TAKEN)
        demands, counts = (_everywhere(builder, value, TAKEN) for value in arguments[3:])
        within = builder.icmp_signed("<", kind(list(range(TAKEN))), counts)
        taken = builder.select(within, demands, kind(None))
        builder.store(builder.sub(builder.load(address, align=8, typ=kind), taken), address, 8)
        return context.get_dummy_value()

    return types.none(free, *[types.int64] * 4), generate


@intrinsic
def lowest_bit(_: Any, bits: Any) -> Any:
    """The place of the lowest bit that is set; 64 if there is none."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.uint64), generate
