"""The arrays of a batch, each with a row for every warehouse."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..compiled import Record, zeros
from ..errors import InputError

MOST_GB = 16

Layout = Mapping[str, tuple[Any, ...]]
"""For each array, its record or NumPy type, and then its shape in one warehouse."""


def allocate(size: int, layout: Layout) -> dict[str, Any]:
    def is_record(kind: type) -> bool:
        return issubclass(kind, Record)

    sizes = {
        name: size * math.prod(shape) * np.dtype(kind.dtype if is_record(kind) else kind).itemsize
        for name, (kind, *shape) in layout.items()
    }
    if (total_gb := sum(sizes.values()) / 1e9) > MOST_GB:
        raise InputError(
            f"{size} of these warehouses need {total_gb:,.0f} GB, mostly for "
            f"{max(sizes, key=sizes.__getitem__)}. The limit is {MOST_GB} GB."
        )
    return {
        name: zeros(kind, size, *shape) if is_record(kind) else np.zeros((size, *shape), kind)
        for name, (kind, *shape) in layout.items()
    }
