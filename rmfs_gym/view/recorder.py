"""Make a film of a batch of one, which halts at every decision."""

from abc import ABC, abstractmethod

import numpy as np

from ..compiled import Array
from ..realtime import RealtimeBatch
from ..wave import WaveBatch
from .choices import Choice
from .film import Film, Reading
from .legs import Router
from .scenes import demand_of


class Recorder(ABC):
    """Call `look` after the reset and after every step, until `is_done`."""

    start_s: float
    end_s: float

    def __init__(self, batch: RealtimeBatch | WaveBatch) -> None:
        self.batch, self.state, self.router = batch, batch.state, Router(batch.state.floor)
        self.readings: list[Reading] = []
        self.demands: list[tuple[float, Array]] = []
        self.choices: list[Choice] = []
        self.popularity = np.zeros(len(self.state.floor.locations))

    @property
    @abstractmethod
    def now_s(self) -> float: ...

    @abstractmethod
    def look(self) -> None: ...

    @abstractmethod
    def film(self) -> Film: ...

    @property
    def is_done(self) -> bool:
        return bool(self.batch.ended[0]) or self.now_s >= self.end_s

    def survey(self, time_s: float, popularity: Array) -> None:
        self.demands.append((time_s, demand_of(self.batch, 0)))
        np.add.at(self.popularity, self.state.pods["location"][0], popularity)
