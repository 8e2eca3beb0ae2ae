"""A wave as it stands: each pod that has been fetched is at its station."""

import numpy as np

from ..compiled import Array
from ..view.legs import points_of
from ..view.scenes import Camera, Carrying


class WaveCamera(Camera):
    def demand(self, index: int) -> Array:
        holdings, skus = self.batch.state.holdings[index], self.batch.state.skus[index]
        return np.minimum(holdings["units"], skus["wanted"][holdings["sku"]]).sum(axis=1)

    def carrying(self, index: int) -> Carrying:
        state = self.batch.state
        loads = np.flatnonzero(state.pods[index]["away"])
        stations = state.pods[index]["station"][loads]
        when = f"wave {min(state.status['wave'][index] + 1, self.batch.scenario.waves)}"
        return Carrying(
            when, points_of(state.floor, state.floor.stations[stations]), loads, stations
        )
