"""Entities as rows of structured arrays, declared as classes so that mypy checks the kernels."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Protocol, TypeVar, get_args, get_type_hints, overload

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

Array = NDArray[Any]
Int16 = Annotated[int, np.int16]
Int64 = Annotated[int, np.int64]
Float32 = Annotated[float, np.float32]

PLAIN = {int: np.int32, float: np.float64, bool: np.bool_}


class Record:
    """The base of record types. A subclass's annotations are the fields of its `dtype`.

    A record class is never instantiated: the records are rows of NumPy arrays.
    """

    dtype: ClassVar[np.dtype[Any]]
    fields: ClassVar[tuple[str, ...]]

    def __init_subclass__(cls) -> None:
        hints = get_type_hints(cls, include_extras=True)
        cls.fields = tuple(name for name in hints if name not in Record.__annotations__)
        cls.dtype = np.dtype([(name, stored_as(hints[name])) for name in cls.fields], align=True)


def stored_as(hint: Any) -> Any:
    if get_args(hint):
        return get_args(hint)[1]
    return PLAIN.get(hint) or hint.dtype


R = TypeVar("R", bound=Record)


class Table(Protocol[R]):
    """A one-dimensional array of records."""

    @overload
    def __getitem__(self, index: int) -> R: ...
    @overload
    def __getitem__(self, index: slice) -> "Table[R]": ...
    @overload
    def __getitem__(self, index: str) -> Array: ...
    def __setitem__(self, index: int, row: R) -> None: ...
    def __iter__(self) -> Iterator[R]: ...
    def __len__(self) -> int: ...


class Grid(Protocol[R]):
    """A two-dimensional array of records."""

    shape: tuple[int, int]

    @overload
    def __getitem__(self, index: tuple[int, int]) -> R: ...
    @overload
    def __getitem__(self, index: tuple[int, slice]) -> Table[R]: ...
    @overload
    def __getitem__(self, index: str) -> Array: ...
    def __setitem__(self, index: tuple[int, int], row: R) -> None: ...


def zeros(record: type[Record], *shape: int, **values: Any) -> Any:
    """An array of records: zero but for the given fields. With no shape, a single record."""
    rows = np.zeros(shape or 1, record.dtype)
    for name, value in values.items():
        rows[name] = value
    return rows if shape else rows[0]


@intrinsic
def clear(_: Any, record: Any) -> Any:
    """In a kernel, `clear(record)` sets every field to zero."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        cgutils.memset(builder, args[0], context.get_constant(types.intp, record.size), 0)

    return types.void(record), generate


@intrinsic
def fill_bytes(_: Any, table: Any, byte: Any) -> Any:
    """In a kernel, set every byte of a contiguous array. The bytes 0 and -1 give those integers."""
    if table.layout != "C":
        return None

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        array = context.make_array(table)(context, builder, args[0])
        cgutils.memset(builder, array.data, builder.mul(array.nitems, array.itemsize), args[1])

    return types.void(table, types.int8), generate


@intrinsic
def overwrite(_: Any, target: Any, source: Any) -> Any:
    """In a kernel, `overwrite(target, source)` copies every field."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(builder.load(args[1]), args[0])

    return types.void(target, target), generate
