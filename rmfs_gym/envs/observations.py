"""Observers, which turn the state of a warehouse into observations."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
from gymnasium import Space, spaces

from ..compiled import Array
from ..decisions import Batch
from ..decisions.batch import ALL, Indexes
from ..decisions.turn import FEATURE_LIMIT


class Observer(ABC):
    """An observer returns copies, which the caller may keep. Only `view` may share memory."""

    columns: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    """The column names of each table in the observation."""
    default_options: ClassVar[Mapping[str, int]] = {}
    """The options that may follow the observation's name, as in `graph,pods=64`, with defaults."""
    space: Space[Any]

    def __init__(self, batch: Batch, **options: int) -> None:
        self.batch, self.options = batch, {**self.default_options, **options}

    @abstractmethod
    def one(self, index: int) -> Any: ...

    @abstractmethod
    def some(self, indexes: Array) -> Any: ...

    def notes(self, indexes: Indexes = ALL) -> dict[str, Array]:
        """Extra `info` entries about the pending decisions and their latest observations."""
        return self.batch.notes(indexes)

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


def feature_space(size: int) -> spaces.Box:
    return spaces.Box(-FEATURE_LIMIT, FEATURE_LIMIT, (size,), np.float32)
