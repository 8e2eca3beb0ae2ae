"""A wave as it stands: each pod that has been fetched is at its station."""

import numpy as np

from ..compiled import Array
from ..view.legs import points_of
from ..view.scenes import Camera, Carrying


class WaveCamera(Camera):
    def demand(self, slot: int) -> Array:
        holdings, skus = self.batch.state.holdings[slot], self.batch.state.skus[slot]
        return np.minimum(holdings["units"], skus["wanted"][holdings["sku"]]).sum(axis=1)

    def carrying(self, slot: int) -> Carrying:
        state = self.batch.state
        loads = np.flatnonzero(state.pods[slot]["away"])
        stations = state.pods[slot]["station"][loads]
        when = f"wave {min(state.status['wave'][slot] + 1, self.batch.scenario.waves)}"
        return Carrying(
            when, points_of(state.floor, state.floor.stations[stations]), loads, stations
        )
