"""Copy one warehouse of a batch, inside a kernel."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .reference import members


def warehouse_copier(*left_out: str) -> Any:
    """Make the kernel `copy(target, target_index, source, source_index)`.

    The kernel copies one warehouse's row of every array but those in `left_out`. If a row is longer
    in one batch than in the other, only the part that both have is copied.
    """

    @intrinsic
    def copy(_: Any, target: Any, target_index: Any, source: Any, source_index: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
            def row(field: Any, value: Any, index: Any) -> tuple[Any, Any]:
                array = context.make_array(field)(context, builder, value)
                size = builder.extract_value(array.strides, 0)
                empty = cgutils.is_null(builder, array.nitems)
                start = cgutils.pointer_add(builder, array.data, builder.mul(size, index))
                return start, builder.select(empty, size.type(0), size)

            sides = (
                members(context, builder, target, args[0]),
                members(context, builder, source, args[2]),
            )
            for name, ours, theirs in zip(target.target.fields, *sides, strict=True):
                if isinstance(ours[0], types.Array) and name not in left_out:
                    (to, room), (start, size) = row(*ours, args[1]), row(*theirs, args[3])
                    size = builder.select(builder.icmp_signed("<", room, size), room, size)
                    cgutils.raw_memcpy(builder, to, start, size, 1)

        return types.void(target, types.int64, source, types.int64), generate

    return copy
