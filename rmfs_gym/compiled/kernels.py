"""The decorators that compile a function.

Kernels run without Numba's reference counting, which costs more than the simulation itself.
They therefore cannot allocate, and they raise only for a fault in our own code.
"""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import cached_property
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from numba import types
from numba.core.registry import CPUDispatcher

from ..errors import InputError
from .announcing import announcing
from .cache import CodeCache
from .linking import LinkAll, LinkOnly

F = TypeVar("F", bound=Callable[..., Any])

OPTIONS = {"nopython": True, "error_model": "numpy", "no_cfunc_wrapper": True}


class Inner(CPUDispatcher):
    """Compiles a kernel once for all integer types, not once for each literal and width."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Offer only the exact signature. Numba would try others, and warn of similar records."""
        template, pysig, args, kws = super().get_call_template([*map(widened, args)], kws)
        template.cases = [case for case in template.cases if case.args == tuple(args)]
        return template, pysig, args, kws


def widened(arg: Any) -> Any:
    plain = types.unliteral(arg)
    return types.int64 if isinstance(plain, types.Integer | types.IntEnumMember) else plain


def inner(function: F, **options: Any) -> F:
    options = {**OPTIONS, "_nrt": False, "no_cpython_wrapper": True, **options}
    return cast(F, Inner(function, targetoptions=options, pipeline_class=LinkOnly))


def kernel(function: F) -> F:
    """Compile a function that only other kernels call."""
    return inner(function)


def inlined_kernel(function: F) -> F:
    """Like `kernel`, but always inlined. For hot loops, where LLVM finds the function too long."""
    return inner(function, forceinline=True)


def slicing_kernel(function: F) -> F:
    """Like `kernel`, for a function that returns a slice. Numba allows that only when inlined."""
    return inner(function, inline="always")


def summing_kernel(function: F) -> F:
    """Like `kernel`, but floating-point sums may be added up in any order, which is faster."""
    return inner(function, fastmath={"reassoc", "contract"})


def allocating_kernel(function: F) -> F:
    """Like `kernel`, for the rare function that allocates memory. It must return only numbers."""
    return inner(function, _nrt=True)


def checked_function(function: Callable[..., Any]) -> Any:
    """Compile a user's function, which may allocate, and raises errors as Python would."""
    return numba.njit(function, boundscheck=True, error_model="python", forceinline=True, _nrt=True)


@contextmanager
def no_garbage_collection() -> Iterator[None]:
    """Pause the garbage collector, which would take a fifth of the time to compile."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def with_roomy_stack(function: F) -> F:
    """Give a function a large stack frame, which speeds up the deep recursion of a compiler.

    Python maps and unmaps its frame stack in small chunks. A frame of 2 MB gets a chunk of 4 MB,
    and all the frames that it calls fit into the rest.
    """
    function.__code__ = function.__code__.replace(co_stacksize=2**18)
    return function


class EntryPoint:
    """A kernel that Python calls. It releases the GIL and is cached on disk."""

    def __init__(
        self, function: Callable[..., Any], pipeline: type = LinkAll, is_cached: bool = True
    ) -> None:
        self.function, self.pipeline, self.is_cached = function, pipeline, is_cached

    def __call__(self, *args: Any) -> Any:
        return self.compiled_for(*args)(*args)

    def compiled_for(self, *args: Any) -> Callable[..., Any]:
        """The machine code for arguments of exactly these types, which it will not check again."""
        return self.compiled_as(tuple(numba.typeof(arg) for arg in args))

    @with_roomy_stack
    def compiled_as(self, signature: Any) -> Callable[..., Any]:
        """Compile for a signature: the arguments' types, with or without the result's type."""
        with announcing() if self.is_cached else nullcontext(), no_garbage_collection():
            return self.dispatcher.compile(signature)

    def is_at_hand(self, signature: Any) -> bool:
        """Whether the machine code for this signature is loaded or cached."""
        is_loaded = getattr(signature, "args", signature) in self.dispatcher.signatures
        return is_loaded or self.cache.has(signature)

    def address_for(self, signature: Any) -> int:
        """The address at which other compiled code can call this function."""
        self.compiled_as(signature)
        compiled = self.dispatcher.overloads[signature.args]
        return compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)

    @cached_property
    def cache(self) -> CodeCache:
        return CodeCache(self.function)

    @cached_property
    def dispatcher(self) -> Any:
        if numba.config.DISABLE_JIT:
            raise InputError("rmfs-gym runs only compiled. Unset NUMBA_DISABLE_JIT.")
        options = {**OPTIONS, "_nrt": False, "nogil": True, "pipeline_class": self.pipeline}
        dispatcher = numba.jit(**options)(self.function)
        if self.is_cached:
            dispatcher._cache = self.cache
        return dispatcher


def entry_point(function: Callable[..., Any]) -> EntryPoint:
    return EntryPoint(function)


def entry_point_into(package: ModuleType) -> Callable[[Callable[..., Any]], EntryPoint]:
    """The same as `entry_point`. Programs written for release 0.2 use it."""
    return entry_point
