"""Kernels that are compiled and cached apart from their callers.

A caller reaches a part through a table of addresses, and needs only the part's annotations. So a
scenario compiles only the parts that it uses, two processes can compile side by side, and an edit
to one part leaves the code of the others valid.
"""

import inspect
import threading
from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeVar, cast, get_type_hints

import numba
import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .kernels import EntryPoint
from .linking import LinkPart
from .records import Array, Record
from .reference import Reference, member
from .side_by_side import Job, compile_all

F = TypeVar("F", bound=Callable[..., Any])

TABLE = "parts"
"""The field of a part's first argument that holds the table's address. It is None until linked."""
PLAIN = {int: types.int64, float: types.float64, bool: types.boolean, type(None): types.none}
LINKING = threading.RLock()


def declared_types(function: Callable[..., Any]) -> dict[str, Any]:
    """Numba's type for each annotation, or None for a reference to a named tuple."""
    hints = get_type_hints(function)
    return {
        name: numba.from_dtype(hint.dtype)
        if inspect.isclass(hint) and issubclass(hint, Record)
        else PLAIN.get(hint)
        for name, hint in hints.items()
    }


class Parts:
    """The parts of one simulation, in groups. `location` names this object, as `module:name`."""

    def __init__(self, location: str, *groups: str) -> None:
        self.location, self.groups = location, groups
        """Neighbouring groups should share many kernels, since one process then compiles both."""
        self.entries: list[tuple[str, EntryPoint]] = []
        self.tables: dict[Any, Array] = {}

    def part(self, group: str) -> Callable[[F], F]:
        """A decorator like `kernel`. The arguments are references, records and plain numbers."""
        assert group in self.groups

        def decorate(function: F) -> F:
            *arguments, returned = declared_types(function).values()
            self.entries.append((group, EntryPoint(function, LinkPart)))
            missing = f"The part '{function.__name__}' of the group '{group}' was not linked."
            return cast(F, caller(len(self.entries) - 1, tuple(arguments), returned, missing))

        return decorate

    def link(self, groups: Collection[str], references: Mapping[str, Any], *more: Job) -> Array:
        """Compile the parts of these groups, and return the table of their addresses.

        `references` has the Numba type of each named tuple, by argument name. The jobs in `more`
        are compiled along with the parts.
        """
        key = frozenset(groups), *references.values()
        with LINKING:
            if key not in self.tables:
                jobs = self.jobs(groups, references)
                compile_all([*more, *jobs.values()])
                table = np.zeros(len(self.entries), np.int64)
                table[list(jobs)] = [job.entry.address_for(job.signature) for job in jobs.values()]
                self.tables[key] = table
        return self.tables[key]

    def jobs(self, groups: Collection[str], references: Mapping[str, Any]) -> dict[int, Job]:
        jobs = {}
        for group in filter(groups.__contains__, self.groups):
            for number, (own, entry) in enumerate(self.entries):
                if own == group:
                    *arguments, (_, returned) = declared_types(entry.function).items()
                    signature = returned(*(kind or references[name] for name, kind in arguments))
                    jobs[number] = Job(entry, signature, (self.location, number))
        return jobs


def caller(number: int, declared: tuple[Any, ...], returned: Any, missing: str) -> Any:
    """The stub that kernels call in place of a part. It finds the part's address in the table."""

    def call(_: Any, *given: Any) -> Any:
        owner = given[0].target
        at = owner.fields.index(TABLE)
        if len(given) != len(declared) or owner[at] != types.int64:
            return None
        kinds = [own or other for own, other in zip(declared, given, strict=True)]

        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            values = cgutils.unpack_tuple(builder, args[0])
            table = member(context, builder, kinds[0], values[0], at)
            entry = builder.add(table, table.type(8 * number))
            address = builder.load(builder.inttoptr(entry, table.type.as_pointer()))
            with builder.if_then(cgutils.is_null(builder, address), likely=False):
                context.call_conv.return_user_exc(builder, RuntimeError, (missing,))
            status, result = call_at(context, builder, address, returned(*kinds), values)
            with builder.if_then(status.is_error, likely=False):
                context.call_conv.return_status_propagate(builder, status)
            return result

        return returned(types.StarArgTuple.from_types(kinds)), generate

    return intrinsic(call)


def call_at(context: Any, builder: Any, address: Any, signature: Any, values: Any) -> Any:
    """Call compiled code in Numba's own convention. Returns its status and its result."""
    convention, form = context.call_conv, (signature.return_type, signature.args)
    function = builder.inttoptr(address, convention.get_function_type(*form).as_pointer())
    return convention.call_function(builder, function, *form, values)


@intrinsic
def call_users_code(_: Any, address: Any, reference: Reference, failed: Any) -> Any:
    """In a kernel, call `function(reference) -> int`. An exception gives `failed` instead."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        status, result = call_at(context, builder, args[0], types.int64(reference), args[1:2])
        return builder.select(status.is_error, args[2], result)

    return types.int64(types.int64, reference, types.int64), generate


def compile_uncached(function: Callable[..., Any], signature: Any) -> tuple[int, Any]:
    """Compile a function that contains a user's code, without caching it.

    Return its address, and the object that keeps the address valid.
    """
    entry = EntryPoint(function, LinkPart, is_cached=False)
    return entry.address_for(signature), entry
