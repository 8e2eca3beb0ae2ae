"""Hand a named tuple of arrays from kernel to kernel as one pointer.

Numba passes a tuple by value: seven words for every array, on every call. With a warehouse's
dozens of arrays that dominates both compile time and run time. A reference reads like the tuple
itself, and lives as long as the kernel that made it.
"""

import hashlib
import operator
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

T = TypeVar("T")


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target.name})")

    @property
    def mangling_args(self) -> Any:
        # Short, but unique: the cached code of two kinds of warehouse must not end up with one
        # symbol for a kernel that they share.
        digest = hashlib.sha256(self.target.name.encode()).hexdigest()[:12]
        return f"{self.target.instance_class.__name__}_{digest}", ()


TypedPointer: Any = type(ir.IntType(8).as_pointer())


class ReferencePointer(TypedPointer):
    """The LLVM type of a reference. The tuple that it points at is never changed.

    The pointer's type is that of bytes, since LLVM code would spell out the tuple's type wherever
    it is used.
    """


POINTER = ReferencePointer(ir.IntType(8))


@register_model(Reference)
class ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, POINTER)


@infer_getattr
class ReferenceFields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        if name not in reference.target.fields:
            return None
        field = reference.target[reference.target.fields.index(name)]
        return Reference(field) if isinstance(field, types.BaseNamedTuple) else field


@lower_getattr_generic(Reference)
def read_field(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    index = reference.target.fields.index(name)
    if isinstance(reference.target[index], types.BaseNamedTuple):
        return address_of(context, builder, reference, pointer, index)
    value = member(context, builder, reference, pointer, index)
    if context.enable_nrt:
        context.nrt.incref(builder, reference.target[index], value)
    return value


@cache
def known_places(reference: Reference) -> dict[int, tuple[int, Any]]:
    return {}


def place_of(context: Any, reference: Reference, index: int) -> tuple[int, Any]:
    """A field's offset in bytes, and its type in LLVM."""
    if index not in (known := known_places(reference)):
        fields = ir.LiteralStructType([*map(context.get_value_type, reference.target)])
        known[index] = fields.get_element_offset(context.target_data, index), fields.elements[index]
    return known[index]


def address_of(context: Any, builder: Any, reference: Reference, pointer: Any, index: int) -> Any:
    offset, _ = place_of(context, reference, index)
    return builder.gep(pointer, [ir.IntType(64)(offset)], inbounds=True)


def member(context: Any, builder: Any, reference: Reference, pointer: Any, index: int) -> Any:
    _, kind = place_of(context, reference, index)
    address = address_of(context, builder, reference, pointer, index)
    return builder.load(builder.bitcast(address, kind.as_pointer()))


def members(context: Any, builder: Any, fields: Any, value: Any) -> list[tuple[Any, Any]]:
    """The Numba type and the LLVM value of each field of a tuple, or of a reference to one."""
    if not isinstance(fields, Reference):
        return list(zip(fields, cgutils.unpack_tuple(builder, value), strict=True))
    return [
        (field, member(context, builder, fields, value, at))
        for at, field in enumerate(fields.target)
    ]


def on_stack(builder: Any, value: Any) -> Any:
    return builder.bitcast(cgutils.alloca_once_value(builder, value), POINTER)


def row_type(field: Any) -> Any:
    if not isinstance(field, types.Array):
        return field
    return field.dtype if field.ndim == 1 else field.copy(ndim=field.ndim - 1)


def selected(batch: Any) -> Reference:
    """The type that `select` gives."""
    fields = getattr(batch, "target", batch)
    return Reference(types.BaseTuple.from_types([*map(row_type, fields)], fields.instance_class))


def row_of(context: Any, builder: Any, field: Any, value: Any, batch_index: Any) -> Any:
    if not isinstance(field, types.Array):
        return value
    signature = row_type(field)(field, types.int64)
    return context.get_function(operator.getitem, signature)(builder, (value, batch_index))


if TYPE_CHECKING:

    def refer(fields: T) -> T:
        """A reference to a named tuple."""

    def select(batch: T, batch_index: int) -> T:
        """A reference to one row of each of the tuple's arrays. Other fields are shared."""

else:

    @intrinsic
    def refer(_, fields):
        def generate(context, builder, signature, args):
            return on_stack(builder, args[0])

        return Reference(fields)(fields), generate

    @intrinsic
    def select(_, batch, batch_index):
        target = selected(batch).target

        def generate(context, builder, signature, args):
            pairs = members(context, builder, batch, args[0])
            rows = [row_of(context, builder, field, value, args[1]) for field, value in pairs]
            return on_stack(builder, context.make_tuple(builder, target, rows))

        return Reference(target)(batch, types.int64), generate
