"""Hand a named tuple of arrays from Python to a kernel as one address.

Numba would otherwise unpack every array at every call, which takes longer than a step.
"""

from collections.abc import Iterator
from typing import Any, Self

import numba
import numpy as np
from numba.extending import NativeValue, typeof_impl, unbox

from .reference import Reference


class Handle(int):
    """The address of a named tuple's fields, which a kernel gets as a reference to the tuple.

    The handle keeps the tuple's arrays alive.
    """

    fields: Any
    memory: Any

    def __new__(cls, fields: Any) -> Self:
        memory = np.array(list(words_of(fields)), np.int64)
        handle = super().__new__(cls, memory.ctypes.data)
        handle.fields, handle.memory = fields, memory
        return handle


def words_of(value: Any) -> Iterator[int]:
    """Yield the machine words of a value in Numba's memory layout.

    An array gets no owner, so nothing counts its references.
    """
    if isinstance(value, tuple):
        for member in value:
            yield from words_of(member)
    elif isinstance(value, np.ndarray):
        yield from (0, 0, value.size, value.itemsize, value.ctypes.data)
        yield from (*value.shape, *value.strides)
    elif isinstance(value, np.void):
        yield np.frombuffer(value.data, np.uint8).ctypes.data
    elif type(value) is int or value is None:
        yield value or 0
    else:
        raise TypeError(
            f"A kernel's tuple holds arrays, records, integers and None, not {value!r}."
        )


@typeof_impl.register(Handle)
def type_of_handle(handle: Handle, _: Any) -> Reference:
    return Reference(numba.typeof(handle.fields))


@unbox(Reference)
def unbox_handle(reference: Reference, handle: Any, context: Any) -> NativeValue:
    address = context.pyapi.long_as_voidptr(handle)
    return NativeValue(context.builder.bitcast(address, context.context.get_value_type(reference)))
