"""The ways that are checked and drawn, against the table of distances."""

import numpy as np
import pytest

from rmfs_gym.cobots import floors
from rmfs_gym.scenario.cobots import ShelfAisles


@pytest.mark.parametrize("small_search", [0, 10**9])
def test_a_way_follows_the_aisles_and_is_the_shortest(monkeypatch, small_search):
    monkeypatch.setattr(floors, "SMALL_SEARCH", small_search)
    floor = floors.generated_floor(ShelfAisles(aisles=12, blocks=8))
    fronts = np.random.default_rng(0).choice(floor.fronts, 300)
    stops = np.r_[floor.depots[0], fronts, fronts[-1], floor.depots[0]]
    (way_m,) = floors.paths_m(floor, tuple(stops.tolist()))
    legs_mm = floors.distances_mm(floor, stops).diagonal(1)
    assert legs_mm.max() > 1000 * floors.REACHES_M[-2]
    assert np.hypot(*np.diff(way_m, axis=0).T).sum() == pytest.approx(legs_mm.sum() / 1000)
    assert (np.count_nonzero(np.diff(way_m, axis=0), axis=1) == 1).all()
    assert (way_m[[0, -1]] == floor.points_m[floor.depots[0]]).all()
