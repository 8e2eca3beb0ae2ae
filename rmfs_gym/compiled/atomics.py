"""Atomic operations on a counter that kernels in several threads share.

A counter is the first element of an array of int64.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def first_of(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return context.make_array(signature.args[0])(context, builder, args[0]).data


@intrinsic
def read(_: Any, counter: Any) -> Any:
    """The counter's current value."""

    def generate(context: Any, builder: Any, *call: Any) -> Any:
        return builder.load_atomic(first_of(context, builder, *call), "seq_cst", 8)

    return types.int64(counter), generate


@intrinsic
def increment(_: Any, counter: Any) -> Any:
    """Add one to the counter, and return its earlier value."""

    def generate(context: Any, builder: Any, *call: Any) -> Any:
        one = ir.IntType(64)(1)
        return builder.atomic_rmw("add", first_of(context, builder, *call), one, "seq_cst")

    return types.int64(counter), generate


@intrinsic
def zero(_: Any, counter: Any) -> Any:
    def generate(context: Any, builder: Any, *call: Any) -> None:
        builder.store_atomic(ir.IntType(64)(0), first_of(context, builder, *call), "seq_cst", 8)

    return types.void(counter), generate


@intrinsic
def pause(_: Any) -> Any:
    """In a waiting loop, leave the core to its other hardware thread."""

    def generate(context: Any, builder: Any, *call: Any) -> None:
        if builder.module.triple.startswith("x86"):
            signature = ir.FunctionType(ir.VoidType(), [])
            name = "llvm.x86.sse2.pause"
            builder.call(cgutils.get_or_insert_function(builder.module, signature, name), [])

    return types.void(), generate
