"""A digest of everything that a kernel's machine code depends on.

Numba notices edits only in the file of the function that it caches. This digest follows the names
that a function uses instead, into other kernels and to the values of constants. So an edit
anywhere in a kernel's reach changes it, and an edit anywhere else does not.
"""

import hashlib
import inspect
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from enum import Enum
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np

LIBRARIES = {*sys.stdlib_module_names, "llvmlite", "numba", "numpy"}
"""A function or class from these packages is identified by its name and the package's version, not
by its code."""


def source_digest(*files: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(files):
        digest.update(path.read_bytes())
    return digest.hexdigest()


COMPILER = (
    source_digest(*Path(__file__).parent.glob("*.py")),
    *(package.__version__ for package in (llvmlite, numba, np)),
    sys.implementation.cache_tag,
)
"""What every fingerprint includes: this folder's source, and the versions of Numba, llvmlite, NumPy
and Python."""


def fingerprint(function: Callable[..., Any]) -> str:
    digest = hashlib.sha256(repr(COMPILER).encode())
    for part in parts_of_definition(function, (), {}):
        digest.update(part if isinstance(part, bytes) else repr(part).encode())
        digest.update(b"\0")
    return digest.hexdigest()


def parts_of(value: Any, attributes: tuple[str, ...], seen: dict[Any, int]) -> Iterator[Any]:
    """The facts that identify a value. Of a module, only the given attributes count."""
    if isinstance(value, tuple | list):
        yield type(value).__name__, getattr(value, "_fields", len(value))
        for member in value:
            yield from parts_of(member, attributes, seen)
    elif isinstance(value, np.ndarray | np.generic):
        yield from (value.dtype, value.shape, value.tobytes())
    elif isinstance(value, frozenset):
        yield sorted(map(repr, value))
    elif hasattr(value, "py_func") and hasattr(value, "targetoptions"):  # A kernel.
        options = value.targetoptions.items()
        yield sorted((name, sorted(own) if isinstance(own, set) else own) for name, own in options)
        yield from parts_of_definition(value.py_func, (), seen)
    elif isinstance(value, FunctionType | ModuleType | type):
        yield from parts_of_definition(value, attributes, seen)
        if isinstance(value, FunctionType) and not is_from_library(value):
            with suppress(OSError):  # An `overload` in that file may stand in for the function.
                yield Path(value.__code__.co_filename).read_bytes()
    elif definition := getattr(value, "__wrapped__", None):  # Such as an intrinsic.
        yield from parts_of_definition(definition, (), seen)
    elif type(value).__repr__ is object.__repr__:  # Such as Numba's target: it shows an address.
        yield type(value)
    else:
        yield value


def is_from_library(value: Any) -> bool:
    module = value.__name__ if isinstance(value, ModuleType) else value.__module__
    return str(module).partition(".")[0] in LIBRARIES


def parts_of_definition(
    value: Any, attributes: tuple[str, ...], seen: dict[Any, int]
) -> Iterator[Any]:
    key = (value, attributes) if isinstance(value, ModuleType) else value
    if key in seen:
        yield "seen before", seen[key]
        return
    seen[key] = len(seen)
    yield getattr(value, "__module__", None), getattr(value, "__qualname__", value.__name__)
    if is_from_library(value):
        return
    if isinstance(value, ModuleType):
        used = [vars(value)[name] for name in attributes if name in vars(value)]
    elif isinstance(value, FunctionType):
        attributes = tuple(dict.fromkeys(names_in(value.__code__)))
        yield from parts_of_code(value.__code__, value.__doc__)
        used = [value.__globals__[name] for name in attributes if name in value.__globals__]
        used += [*inspect.getclosurevars(value).nonlocals.values(), value.__defaults__]
    elif issubclass(value, Enum):
        used = [(member.name, member.value) for member in value]
    else:
        used = [getattr(value, name, None) for name in ("_fields", "_field_defaults", "dtype")]
    yield from parts_of(used, attributes, seen)


def names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from names_in(constant)


def parts_of_code(code: CodeType, docstring: str | None = None) -> Iterator[Any]:
    yield from (code.co_code, code.co_names, code.co_varnames, code.co_freevars, code.co_argcount)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from parts_of_code(constant)
        else:
            yield from parts_of(None if constant is docstring else constant, (), {})
