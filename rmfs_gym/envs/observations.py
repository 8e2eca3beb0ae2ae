"""The forms in which an environment can show a warehouse."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
from gymnasium import Space, spaces

from ..compiled import Array
from ..decisions import Batch
from ..decisions.turn import FEATURE_LIMIT

RAW_LIMIT = 1e12


class Observer(ABC):
    """An observer returns copies, which the caller may keep. Only `view` may share memory."""

    columns: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    """The names of the columns of each table that it shows."""
    space: Space[Any]

    def __init__(self, batch: Batch) -> None:
        self.batch = batch

    @abstractmethod
    def one(self, index: int) -> Any: ...

    def some(self, indexes: Array) -> Any:
        each = [self.one(index) for index in indexes.tolist()]
        if isinstance(each[0], dict):
            return {name: np.stack([own[name] for own in each]) for name in each[0]}
        return np.stack(each)

    def all(self) -> Any:
        return self.some(np.arange(self.batch.size))

    def view(self) -> Any:
        """All observations, for a caller that copies them. The next step may overwrite them."""
        return self.all()


class Features(Observer):
    """One vector: the candidates' rows, and then the context."""

    def __init__(self, batch: Batch) -> None:
        super().__init__(batch)
        self.space = feature_space(batch.observation_size)

    def one(self, index: int) -> Array:
        return self.batch.state.observation[index].copy()

    def some(self, indexes: Array) -> Array:
        return self.batch.state.observation[indexes]

    def all(self) -> Array:
        return self.view().copy()

    def view(self) -> Array:
        return self.batch.state.observation


class Entities(Observer):
    """A simulation's raw tables, beside the features and the id that each candidate stands for."""

    def __init__(self, batch: Batch) -> None:
        super().__init__(batch)
        self.space = spaces.Dict({name: space_like(own) for name, own in self.one(0).items()})

    @abstractmethod
    def tables(self, index: int) -> dict[str, Array]:
        """Their shapes depend on the scenario alone. Masks are `int8`."""

    def one(self, index: int) -> dict[str, Array]:
        batch, mask = self.batch, self.batch.masks(index)
        ids = np.full(batch.candidates, -1, np.int64)
        ids[mask] = batch.candidate_ids(index)
        rows, context = np.split(
            batch.state.observation[index].copy(), [-len(batch.context_row.fields)]
        )
        return {
            "candidates": rows.reshape(batch.candidates, -1),
            "candidate_ids": ids,
            "candidate_mask": mask.astype(np.int8),
            "context": context,
            **self.tables(index),
        }


def feature_space(size: int) -> spaces.Box:
    return spaces.Box(-FEATURE_LIMIT, FEATURE_LIMIT, (size,), np.float32)


def space_like(table: Array) -> Space[Any]:
    if table.dtype == np.int8:
        return spaces.MultiBinary(len(table))
    if table.dtype.kind == "f":
        return spaces.Box(-RAW_LIMIT, RAW_LIMIT, table.shape, np.float32)
    return spaces.Box(-1, np.iinfo(table.dtype).max - 1, table.shape, table.dtype.type)
