"""The arrays of a batch, each with a row for every warehouse."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..compiled import Record
from ..compiled.cores import available_memory_gb
from ..compiled.preloading import CACHE_LINE
from ..errors import InputError

MOST_GB = 16

Layout = Mapping[str, tuple[Any, ...]]
"""For each array, its record or NumPy type, and then its shape in one warehouse."""


def allocate(size: int, layout: Layout) -> dict[str, Any]:
    """Allocate the layout's arrays for `size` warehouses, each starting on a cache line.

    All share one block of memory, for which NumPy asks for huge pages.
    """
    dtypes = {
        name: kind.dtype if issubclass(kind, Record) else np.dtype(kind)
        for name, (kind, *_) in layout.items()
    }
    sizes = {name: size * math.prod(layout[name][1:]) * dtypes[name].itemsize for name in layout}
    limit_gb = min(MOST_GB, available_memory_gb())
    if (total_gb := sum(sizes.values()) / 1e9) > limit_gb:
        fitting = int(size * limit_gb / total_gb)
        raise InputError(
            f"{size:,} of these warehouses need {total_gb:,.1f} GB, mostly for "
            f"{max(sizes, key=sizes.__getitem__)}. The limit is {limit_gb:.3g} GB. "
            + (f"Ask for {fitting:,} at most." if fitting else "Choose a smaller scenario.")
        )
    block, end, fields = np.zeros(sum(sizes.values()) + CACHE_LINE * len(layout), np.uint8), 0, {}
    for name, (_, *shape) in layout.items():
        start = end + -(block.ctypes.data + end) % CACHE_LINE
        end = start + sizes[name]
        fields[name] = block[start:end].view(dtypes[name]).reshape(size, *shape)
    return fields
