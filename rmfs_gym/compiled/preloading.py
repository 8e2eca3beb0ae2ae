"""Prefetch memory into the processor's cache before it is needed.

A batch does not fit into the cache, so each step starts with its warehouse out of it. Following one
id after another then waits for memory some hundred times. Prefetching lets those waits overlap.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .reference import members

CACHE_LINE = 64
SMALL_BYTES = 2560
WORTHWHILE_BYTES = 40_000
"""The largest table worth preloading. A step reads too little of a larger one for that to pay."""


def each_line(builder: Any, size: Any) -> Any:
    return cgutils.for_range_slice(builder, size.type(0), size, size.type(CACHE_LINE))


def at_most(builder: Any, size: Any, limit: int) -> Any:
    """`size`, or zero if it is past the limit."""
    return builder.select(builder.icmp_signed("<=", size, size.type(limit)), size, size.type(0))


def extent(context: Any, builder: Any, table: Any, value: Any) -> tuple[Any, Any]:
    array = context.make_array(table)(context, builder, value)
    size = at_most(builder, builder.mul(array.nitems, array.itemsize), WORTHWHILE_BYTES)
    return builder.bitcast(array.data, cgutils.voidptr_t), size


def hint(builder: Any, start: Any, size: Any) -> None:
    word = ir.IntType(32)
    signature = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
    prefetch = cgutils.get_or_insert_function(builder.module, signature, "llvm.prefetch.p0")
    with each_line(builder, size) as (offset, _):
        # To be read, to be kept, and data rather than code.
        builder.call(prefetch, [builder.gep(start, [offset]), word(0), word(3), word(1)])


@intrinsic
def preload(_: Any, table: Any) -> Any:
    """In a kernel, `preload(table)` starts loading a short contiguous array, and does not wait."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        hint(builder, *extent(context, builder, table, args[0]))

    return types.void(table), generate


@intrinsic
def preload_record(_: Any, record: Any) -> Any:
    """In a kernel, start loading the beginning of a record."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        hint(builder, builder.bitcast(args[0], cgutils.voidptr_t), cgutils.intp_t(1))

    return types.void(record), generate


@intrinsic
def load_whole(_: Any, tables: Any) -> Any:
    """Load a tuple of longer arrays into the cache, by reading them side by side.

    Prefetch hints would not do: so many are needed that most would be dropped.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        values = zip(tables, cgutils.unpack_tuple(builder, args[0]), strict=True)
        extents = [extent(context, builder, *pair) for pair in values]
        longest = extents[0][1]
        for _, size in extents:
            longest = builder.select(builder.icmp_signed(">", size, longest), size, longest)
        keep_alive = ir.FunctionType(ir.VoidType(), [ir.IntType(8)])
        with each_line(builder, longest) as (offset, _):
            for start, size in extents:
                at = builder.select(builder.icmp_signed("<", offset, size), offset, size.type(0))
                byte = builder.load(builder.gep(start, [at]))
                builder.asm(keep_alive, "", "r", [byte], side_effect=True)

    return types.void(tables), generate


@intrinsic
def preload_small_rows(_: Any, batch: Any, index: Any) -> Any:
    """In a kernel, start loading row `index` of each array of a tuple, unless the row is large."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        for field, value in members(context, builder, batch, args[0]):
            if isinstance(field, types.Array):
                array = context.make_array(field)(context, builder, value)
                size = builder.extract_value(array.strides, 0)
                row = cgutils.pointer_add(
                    builder, array.data, builder.mul(size, args[1]), cgutils.voidptr_t
                )
                hint(builder, row, at_most(builder, size, SMALL_BYTES))

    return types.void(batch, types.int64), generate
