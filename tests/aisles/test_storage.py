"""The models and the search find what enumeration finds."""

from functools import partial
from itertools import product
from typing import get_args

import numpy as np
import pytest
from enumeration import least_m

from rmfs_agents.planners.milp import Model
from rmfs_agents.slotting.aisles.gvns import gvns
from rmfs_agents.slotting.aisles.models import solve_model
from rmfs_agents.slotting.aisles.storage import Problem, diagonal, within_aisle
from rmfs_agents.slotting.task import Task
from rmfs_agents.slotting.zones.search import best_sizes, is_on_grid
from rmfs_gym.aisles.settings import Aisles, Routing, Zones
from rmfs_gym.aisles.zones import Simulator, drawn_lists, in_whole_subaisles, ranked_rows


def problem_of(aisles, orders, skus):
    return Problem(aisles, skus, np.cumsum([0, *map(len, orders)]), np.concatenate(orders))


@pytest.mark.slow
@pytest.mark.parametrize("routing", get_args(Routing))
@pytest.mark.parametrize(("count", "rows", "pitch_m"), [(3, 2, 0.25), (2, 3, 1), (4, 1, 0.5)])
def test_the_best_slots(routing, count, rows, pitch_m):
    generator = np.random.default_rng(count)
    orders = [generator.permutation(7)[:size] for size in (5, 4, 3, 2)]
    problem = problem_of(
        Aisles(count=count, rows=rows, pitch_m=pitch_m, routing=routing), orders, 7
    )
    solved, best_m = solve_model(problem, Task(600)), least_m(problem)
    assert (solved.length_m, solved.gap) == (pytest.approx(best_m), 0)
    for slot_of in (solved.slot_of, gvns(problem, Task(600))):
        assert len(set(slot_of)) == 7
        assert problem.lengths_m(slot_of).sum() == pytest.approx(best_m)


@pytest.mark.parametrize("routing", get_args(Routing))
def test_the_models_price_any_slots_as_the_routes_do(routing, monkeypatch):
    """The best slots lie near the depot, and leave most of a policy's cases untried."""
    generator, solve = np.random.default_rng(0), Model.solve
    problem = problem_of(Aisles(count=5, rows=5, routing=routing), [range(6), [0, 1], [2, 3, 4]], 6)
    for _ in range(15):
        slot_of = generator.permutation(50)[:6]

        def with_fixed_slots(model, limit, interrupt, slot_of=slot_of):
            model.fixed = dict.fromkeys((25 * np.arange(6) + slot_of // 2).tolist(), 1)
            return solve(model, limit)

        monkeypatch.setattr(Model, "solve", with_fixed_slots)
        assert solve_model(problem, Task(600)).length_m == pytest.approx(
            problem.lengths_m(slot_of).sum()
        )


def test_storage_by_turnover():
    orders = [[4, 3, 2, 1, 0][:size] for size in range(1, 6)]
    problem = problem_of(Aisles(count=2, rows=3, pitch_m=0.5), orders, 5)
    assert within_aisle(problem, Task(1)).tolist() == [4, 3, 2, 1, 0]
    assert diagonal(problem, Task(1)).tolist() == [2, 7, 6, 1, 0]


def test_the_search_for_sizes_comes_near_the_best_of_the_whole_grid():
    zones = Zones(aisles=8, picks=6, skew=0.07)
    simulator = Simulator(zones, drawn_lists(zones, 1000, 0), 0)
    grid = list(filter(is_on_grid, product(range(100), repeat=2)))
    means_m = {sizes: simulator.lengths_m(sizes, 1000).mean() for sizes in grid}
    assert len(grid) == 4350
    assert means_m[best_sizes(simulator, 100)] < 1.01 * min(means_m.values()) < means_m[33, 33]


@pytest.mark.parametrize(
    ("aisles", "cross_aisles", "sizes", "subaisles"),
    [
        (14, 6, (21, 35), (15, 25)),  # Silva's example: 14.7 subaisles become 15.
        (10, 2, (14, 36), (1, 4)),
        (6, 2, (3, 5), (1, 1)),
        (2, 2, (75, 25), (2, 0)),
        (1, 2, (18, 35), (1, 0)),
    ],
)
def test_zones_are_rounded_to_the_nearest_subaisle(aisles, cross_aisles, sizes, subaisles):
    rounded = in_whole_subaisles(Zones(aisles=aisles, cross_aisles=cross_aisles), sizes)
    assert np.multiply(rounded, aisles * (cross_aisles - 1) / 100) == pytest.approx(subaisles)


@pytest.mark.parametrize("storage", ["nearest-subaisle", "within-aisle"])
def test_no_subaisle_holds_two_rounded_zones(storage):
    zones = Zones(aisles=7, cross_aisles=4, storage=storage)
    aisle, block, _ = ranked_rows(zones)

    def pairs_of_subaisle_and_zone(sizes):
        zone = np.searchsorted(np.cumsum(sizes), 100 * (np.arange(len(aisle)) + 0.5) / len(aisle))
        return len(set(zip(aisle, block, zone, strict=True)))

    assert pairs_of_subaisle_and_zone((18, 35)) == 23
    assert pairs_of_subaisle_and_zone(in_whole_subaisles(zones, (18, 35))) == 21


def test_the_search_finds_the_best_of_all_whole_subaisles():
    zones = Zones(aisles=7, cross_aisles=3, picks=6)
    simulator = Simulator(zones, drawn_lists(zones, 1000, 0), 0)
    whole = [(100 * a / 14, 100 * b / 14) for a in range(1, 14) for b in range(1, 15 - a)]
    best = min(whole, key=lambda sizes: simulator.lengths_m(sizes, 1000).mean())
    assert best_sizes(simulator, 100, rounded=partial(in_whole_subaisles, zones)) == best
