"""Ask for memory before it is needed.

A batch does not fit into the processor's cache, so each step finds its warehouse cold. Following
one id after another then waits for memory some hundred times; asking up front overlaps the waits.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .records import CACHE_LINE

SMALL_BYTES = 2560
WORTHWHILE_BYTES = 40_000
"""A step reads too little of a larger table to pay for loading it."""


def request(builder: Any, start: Any, size: Any, most_bytes: int) -> None:
    word = ir.IntType(32)
    signature = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
    prefetch = cgutils.get_or_insert_function(builder.module, signature, "llvm.prefetch.p0")
    start = builder.bitcast(start, cgutils.voidptr_t)
    size = builder.select(
        builder.icmp_signed("<=", size, size.type(most_bytes)), size, size.type(0)
    )
    with cgutils.for_range_slice(builder, size.type(0), size, size.type(CACHE_LINE)) as (offset, _):
        # For reading, to be kept, and data rather than code.
        builder.call(prefetch, [builder.gep(start, [offset]), word(0), word(3), word(1)])


@intrinsic
def preload(_: Any, table: Any) -> Any:
    """In a kernel, `preload(table)` starts loading a contiguous array."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        array = context.make_array(table)(context, builder, args[0])
        request(builder, array.data, builder.mul(array.nitems, array.itemsize), WORTHWHILE_BYTES)

    return types.void(table), generate


@intrinsic
def preload_small_rows(_: Any, batch: Any, slot: Any) -> Any:
    """In a kernel, start loading row `slot` of each of a tuple's arrays, where it is small."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        for field, value in zip(batch, cgutils.unpack_tuple(builder, args[0]), strict=True):
            if isinstance(field, types.Array):
                array = context.make_array(field)(context, builder, value)
                size = builder.extract_value(array.strides, 0)
                row = cgutils.pointer_add(builder, array.data, builder.mul(size, args[1]))
                request(builder, row, size, SMALL_BYTES)

    return types.void(batch, types.int64), generate
