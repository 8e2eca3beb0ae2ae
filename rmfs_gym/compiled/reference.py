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
from numba.core.imputils import lower_getattr_generic
from numba.core.registry import cpu_target
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, models, register_model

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
    """Nothing is written through one, or to what it points at.

    It points at bytes, since the tuple's type would be spelled out wherever it is used.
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
        return address_of(builder, reference, pointer, index)
    value = member(builder, reference, pointer, index)
    if context.enable_nrt:
        context.nrt.incref(builder, reference.target[index], value)
    return value


@cache
def place_of(reference: Reference, index: int) -> tuple[int, Any]:
    """A field's offset in bytes, and its type in LLVM."""
    context = cpu_target.target_context
    fields = ir.LiteralStructType([*map(context.get_value_type, reference.target)])
    return fields.get_element_offset(context.target_data, index), fields.elements[index]


def address_of(builder: Any, reference: Reference, pointer: Any, index: int) -> Any:
    offset, _ = place_of(reference, index)
    return builder.gep(pointer, [ir.IntType(64)(offset)], inbounds=True)


def member(builder: Any, reference: Reference, pointer: Any, index: int) -> Any:
    _, kind = place_of(reference, index)
    address = address_of(builder, reference, pointer, index)
    return builder.load(builder.bitcast(address, kind.as_pointer()))


def members(builder: Any, fields: Any, value: Any) -> list[tuple[Any, Any]]:
    """The type and the value of each, from a tuple or a reference to one."""
    if not isinstance(fields, Reference):
        return list(zip(fields, cgutils.unpack_tuple(builder, value), strict=True))
    return [(field, member(builder, fields, value, at)) for at, field in enumerate(fields.target)]


def on_stack(builder: Any, value: Any) -> Any:
    return builder.bitcast(cgutils.alloca_once_value(builder, value), POINTER)


def row_type(field: Any) -> Any:
    if not isinstance(field, types.Array):
        return field
    return field.dtype if field.ndim == 1 else field.copy(ndim=field.ndim - 1)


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
        fields = getattr(batch, "target", batch)
        target = types.BaseTuple.from_types([row_type(f) for f in fields], fields.instance_class)

        def generate(context, builder, signature, args):
            pairs = members(builder, batch, args[0])
            rows = [row_of(context, builder, field, value, args[1]) for field, value in pairs]
            return on_stack(builder, context.make_tuple(builder, target, rows))

        return Reference(target)(batch, types.int64), generate
