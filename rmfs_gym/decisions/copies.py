"""Copy warehouses from one batch into another batch of the same scenario and settings."""

from collections.abc import Sequence
from copy import copy
from typing import TypeVar

import numpy as np

from ..compiled import Array
from ..errors import InputError
from .batch import ALL, Batch, Indexes
from .memory import allocate
from .turn import Command

B = TypeVar("B", bound=Batch)


def empty_like(source: B, size: int, threads: int | None = None) -> B:
    """A batch that shares the source's floor and demand. Fill it with `copy_warehouse`."""
    batch = copy(source)
    batch.state = source.state._replace(**allocate(size, source.layout))
    batch.rules = [source.rules[0]] * size
    batch.set_size(size, threads)
    for name in ("network", "step_weights"):
        vars(batch).pop(name, None)
    return batch


def copy_warehouse(target: Batch, indexes: Indexes, source: Batch, index: int) -> None:
    """Overwrite the target's chosen warehouses with one warehouse of the source."""
    growing = source.grown().keys()
    if any(target.layout[name] != source.layout[name] for name in source.layout.keys() - growing):
        raise InputError("A warehouse can be copied only to a batch with the same settings.")
    if any(target.layout[name][1:] < source.layout[name][1:] for name in growing):
        target.make_room({name: source.layout[name] for name in growing})
    for name in source.layout:
        row = getattr(source.state, name)[index : index + 1]
        if name == "options":  # The array has room for the worst case, and little is in use.
            row = row[:, : source.state.turn["options"][index]]
        # NumPy copies plain bytes several times faster than records with padding.
        content, rows = row.reshape(-1).view(np.uint8), getattr(target.state, name)
        if len(content):
            rows.reshape(target.size, -1).view(np.uint8)[indexes, : len(content)] = content
    target.started[indexes] = source.started[index]
    target.episodes[indexes] += 1


def fork_into(target: Batch, source: Batch, index: int, seeds: Sequence[int] | Array) -> None:
    """Fill a batch with copies of one warehouse. Each seed sets the future of one copy."""
    copy_warehouse(target, ALL, source, index)
    target.run(Command.RESAMPLE_FUTURE, seeds, ALL)
