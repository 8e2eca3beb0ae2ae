"""The start of an array, used as a list."""

from .kernels import kernel
from .records import Array


@kernel
def remove(values: Array, value: int) -> None:
    """Remove the first occurrence of a value that must be present. The last place becomes spare."""
    at = 0
    while values[at] != value:
        at += 1
    for later in range(at + 1, len(values)):
        values[later - 1] = values[later]
