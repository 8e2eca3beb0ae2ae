"""Each route's length is that of a walk."""

from itertools import pairwise, permutations, product
from typing import get_args

import numpy as np
import pytest
from walking import walked_m

from rmfs_gym.aisles.blocks import route_m
from rmfs_gym.aisles.one_block import route_lengths_m
from rmfs_gym.aisles.settings import Aisles, BlockRouting, Routing, Storage, Zones
from rmfs_gym.aisles.visits import Visit, gather_visits, places_at
from rmfs_gym.aisles.zones import Simulator, drawn_lists, geometry_of, ranked_rows
from rmfs_gym.compiled import entry_point, zeros


@pytest.mark.parametrize("routing", get_args(Routing))
def test_one_block(routing):
    generator = np.random.default_rng(0)
    for _ in range(300):
        count, rows, pitch_m = generator.integers(1, (7, 10, 5)).tolist()
        aisles = Aisles(count=count, rows=rows, pitch_m=pitch_m, row_m=1.5, routing=routing)
        most = 6 if routing == "optimal" else 14
        slots = generator.permutation(aisles.slots)[: generator.integers(1, most + 1)]
        picks = [(slot // 2 // rows, slot // 2 % rows + 1) for slot in slots.tolist()]
        found = route_lengths_m(aisles, np.array([0, len(slots)]), np.arange(len(slots)), slots)
        assert found == pytest.approx([walked_m(aisles, picks)]), (aisles, picks)


THREE_BLOCKS = {"aisles": 6, "cross_aisles": 4, "aisle_m": 30, "pitch_m": 3, "cross_aisle_m": 0}


def through_blocks_m(routing, picks):
    """Picks are an aisle and whole metres from the front. Cross aisles are at 0, 10, 20 and 30."""
    geometry = geometry_of(Zones(**THREE_BLOCKS, routing=routing))[0]
    geometry["first_m"], geometry["row_m"] = 0, 1
    aisle, metres = np.transpose(picks)
    places = np.sort(places_at(aisle, metres // 10, metres % 10))
    return length_of(geometry, places, *zeros(Visit, 2, len(picks)), np.zeros(4))


@entry_point
def length_of(geometry, places, visits, spare, reach_m):
    return route_m(geometry, visits[: gather_visits(geometry, places, visits)], spare, reach_m)


PICKS = [(1, 4), (1, 22), (2, 28), (3, 21), (3, 29), (4, 23), (2, 12), (5, 19), (3, 3)]


@pytest.mark.parametrize(
    ("routing", "along_m", "aisles_passed"),
    [
        # Up aisle 1 to 30; down 2, up 3, down 4; down 5, into 2 and back; down 3.
        ("s-shape", 30 + 30 + (10 + 4) + 10, [0, 1, 4, 5, 2, 3, 0]),
        # Into 2 and 3 from the back, down 4, into 3 from the front. Down 5, into 2. Down 3.
        ("largest-gap", 30 + (4 + 2 + 10 + 2) + (10 + 4) + 10, [0, 1, 4, 3, 5, 2, 3, 0]),
        # Up to 20. Into 1, up 2, down 3, into 4. Into 5, down 2. Down 3.
        ("combined", 20 + (4 + 10 + 10 + 6) + (2 + 10) + 10, [0, 1, 4, 5, 2, 3, 0]),
    ],
)
def test_several_blocks_by_hand(routing, along_m, aisles_passed):
    across_m = 3 * abs(np.diff(aisles_passed)).sum()
    assert through_blocks_m(routing, PICKS) == along_m + across_m


def between_m(one, other):
    if one[0] == other[0]:
        return abs(one[1] - other[1])
    along_m = min(abs(one[1] - cross) + abs(cross - other[1]) for cross in (0, 10, 20, 30))
    return along_m + 3 * abs(one[0] - other[0])


def test_several_blocks_against_brute_force():
    """Aisle by aisle is the best choice of cross aisles, and no policy beats the shortest tour."""
    generator, rows = np.random.default_rng(1), [m for m in range(30) if m % 10]
    for _ in range(100):
        count = generator.integers(1, 6)
        picks = sorted(
            {(int(generator.integers(6)), int(generator.choice(rows))) for _ in range(count)}
        )
        tours = ([(0, 0), *order, (0, 0)] for order in permutations(picks))
        shortest_m = min(sum(between_m(*leg) for leg in pairwise(tour)) for tour in tours)
        found = {name: through_blocks_m(name, picks) for name in get_args(BlockRouting)}
        assert min(found.values()) >= shortest_m
        assert found["combined"] <= found["s-shape"]
        assert len(picks) > 1 or max(found.values()) == shortest_m

        spans = [[m for own, m in picks if own == aisle] for aisle in sorted(dict(picks))]
        along_m = min(
            sum(
                min(
                    abs(start - own[0]) + abs(own[-1] - end),
                    abs(start - own[-1]) + abs(own[0] - end),
                )
                + own[-1]
                - own[0]
                for own, (start, end) in zip(spans, pairwise([0, *crosses, 0]), strict=True)
            )
            for crosses in product((0, 10, 20, 30), repeat=len(spans) - 1)
        )
        assert found["aisle-by-aisle"] == along_m + 2 * 3 * picks[-1][0]


def test_the_abc_curve():
    assert (drawn_lists(Zones(skew=0.067), 5000, 0).ranks < 0.2).mean() == pytest.approx(0.8, 0.01)


@pytest.mark.parametrize(
    ("storage", "aisles", "blocks"),
    [
        ("across-aisle", range(6), [0]),
        ("within-aisle", [0], range(3)),
        ("nearest-subaisle", range(3), [0]),
        ("nearest-location", range(4), [0, 1]),
    ],
)
def test_where_the_first_sixth_lies(storage, aisles, blocks):
    places = ranked_rows(Zones(**THREE_BLOCKS, storage=storage))
    aisle, block, _ = places[:, : places.shape[1] // 6]
    assert (set(aisle), set(block)) == (set(aisles), set(blocks))


@pytest.mark.parametrize("storage", get_args(Storage))
def test_single_picks_walk_there_and_back(storage):
    zones = Zones(storage=storage, picks=1, skew=0.067)
    geometry, (aisle, block, row) = geometry_of(zones)[0], ranked_rows(zones)
    out_m = aisle * zones.pitch_m + block * 14 + 2 + (row + 0.5) * geometry["row_m"]
    parts = np.split(out_m, [len(out_m) // 5, len(out_m) // 2])
    expected_m = 2 * np.dot([part.mean() for part in parts], [0.799, 0.142, 0.059])
    found_m = Simulator(zones, drawn_lists(zones, 10**5, 0), 0).lengths_m((20, 30), 10**5)
    assert found_m.mean() == pytest.approx(expected_m, 0.01)
