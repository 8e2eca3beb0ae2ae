"""A warehouse's robots or stations as agents: whose turn it is, and each agent's features."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from ..compiled import Array
from ..decisions.turn import FEATURE_LIMIT
from ..realtime.model.entities import Phase


class Team(ABC):
    """A kind of agent. The methods take the `state` of a batch with one warehouse."""

    member: ClassVar[str]
    """What an agent is called. The status field with this name holds the deciding agent's
    number."""
    decisions: ClassVar[tuple[str, ...]]
    """The kinds of decision that belong to one member."""
    features: ClassVar[tuple[str, ...]]

    @abstractmethod
    def columns(self, state: Any) -> list[Array]:
        """One array per feature except `has_turn`, with a value for each member."""

    def deciding(self, state: Any) -> int:
        return max(int(state.status[self.member][0]), 0)

    def described(self, state: Any) -> Array:
        """A row of `features` for each member."""
        columns = self.columns(state)
        rows = np.zeros((len(columns[0]), len(self.features)), np.float32)
        rows[:, 1:] = np.transpose(columns)
        rows[self.deciding(state), 0] = not state.turn["ended"][0]
        return np.minimum(rows, FEATURE_LIMIT)


class Robots(Team):
    member, decisions = "robot", ("pod", "storage", "move", "charge")
    features = "has_turn", "is_idle", "is_charging", "is_failed", "busy_min", "units"

    def columns(self, state: Any) -> list[Array]:
        robots = state.robots[0]
        phase, busy_s = robots["phase"], robots["booked_until_s"] - state.status["now_s"][0]
        idle, charging = phase == Phase.IDLE.value, phase >= Phase.QUEUED.value
        return [
            idle,
            charging,
            robots["is_failed"],
            np.maximum(busy_s, 0) / 60,
            robots["units"] / 8,
        ]


class Stations(Team):
    member, decisions = "station", ("order", "pod", "storage", "restock")
    features = "has_turn", "is_picking", "is_busy", "is_absent", "orders", "robots", "lots"

    def columns(self, state: Any) -> list[Array]:
        stations = state.stations[0]
        return [
            np.arange(len(stations)) < state.floor.pick_stations,
            stations["busy"],
            stations["is_absent"],
            stations["orders"] / state.station_orders.shape[2],
            stations["inbound"] / 4,
            stations["puts"] / 16,
        ]


TEAMS = {"robots": Robots(), "stations": Stations()}
