"""A layer of a neural network, inside a kernel."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

BLOCK = 32
"""The number of hidden units that are summed at once, in vector registers. A layer's width is a
multiple of this."""
MOST_UNITS = 1024
VECTOR = ir.VectorType(ir.FloatType(), BLOCK)


@intrinsic
def add_products(_: Any, sums: Any, inputs: Any, weights: Any) -> Any:
    """In a kernel: `sums += inputs @ weights`, for contiguous arrays in single precision."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        sums, inputs, weights = (
            context.make_array(kind)(context, builder, value)
            for kind, value in zip(signature.args, args, strict=True)
        )
        width, everywhere = sums.nitems, ir.Constant(ir.VectorType(ir.IntType(32), BLOCK), None)

        def block(array: Any, at: Any) -> Any:
            return builder.bitcast(builder.gep(array.data, [at]), VECTOR.as_pointer())

        with cgutils.for_range_slice(builder, width.type(0), width, width.type(BLOCK)) as (at, _):
            total = cgutils.alloca_once_value(builder, builder.load(block(sums, at), align=4))
            with cgutils.for_range(builder, inputs.nitems) as loop:
                one = builder.load(builder.gep(inputs.data, [loop.index]))
                first = builder.insert_element(VECTOR(None), one, ir.IntType(32)(0))
                row = block(weights, builder.add(builder.mul(loop.index, width), at))
                product = builder.fmul(
                    builder.shuffle_vector(first, first, everywhere), builder.load(row, align=4)
                )
                builder.store(builder.fadd(builder.load(total), product), total)
            builder.store(builder.load(total), block(sums, at), align=4)

    return types.void(sums, inputs, weights), generate


@intrinsic
def stack_units(_: Any, count: Any) -> Any:
    """In a kernel, an array of up to `MOST_UNITS` floats on its own stack."""
    floats = types.Array(types.float32, 1, "C")

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        array, size = context.make_array(floats)(context, builder), args[0].type(4)
        data = cgutils.alloca_once(builder, ir.FloatType(), size=MOST_UNITS)
        populate_array(array, data, [args[0]], [size], size, None)
        return array._getvalue()

    return floats(types.int64), generate
