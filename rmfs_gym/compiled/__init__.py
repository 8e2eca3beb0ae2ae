"""What kernels are built from: decorators, records, references, random draws and threads."""

from .bits import trailing_zeros
from .kernels import (
    allocating_kernel,
    entry_point,
    entry_point_into,
    inlined_kernel,
    kernel,
    slicing_kernel,
    summing_kernel,
)
from .records import Array, Float32, Grid, Int16, Int64, Record, Table, clear, overwrite, zeros
from .reference import refer, select

NOBODY = -1
"""The id that means no pod, robot, order, station or location."""

__all__ = [
    "NOBODY",
    "Array",
    "Float32",
    "Grid",
    "Int16",
    "Int64",
    "Record",
    "Table",
    "allocating_kernel",
    "clear",
    "entry_point",
    "entry_point_into",
    "inlined_kernel",
    "kernel",
    "overwrite",
    "refer",
    "select",
    "slicing_kernel",
    "summing_kernel",
    "trailing_zeros",
    "zeros",
]
