"""Comparisons of `vector_lanes`, kept as one bit for each scenario."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from robust_core.kernels.vector_lanes import LANES

_BITS = ir.VectorType(ir.IntType(1), LANES)


@intrinsic
def exceeds(_: Any, one: Any, other: Any) -> Any:
    """A bit for each lane in which `one` is the larger."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.bitcast(builder.fcmp_ordered(">", *arguments), ir.IntType(LANES))

    return types.uint64(one, other), generate


@intrinsic
def only(_: Any, bits: Any, lanes: Any) -> Any:
    """The lanes whose bit is set, and 0 in the others."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        chosen, values = builder.bitcast(arguments[0], _BITS), arguments[1]
        return builder.select(chosen, values, values.type(None))

    return lanes(types.uint64, lanes), generate
