"""Which locations are free, kept in every ranking so that the nearest is found at once."""

from ...compiled import NOBODY, kernel, trailing_zeros
from ...floor.lifts import is_upstairs
from .state import Warehouse

WORD = 32
"""The number of bits that are used in each word of `vacant`."""


@kernel
def set_occupant(warehouse: Warehouse, location: int, pod: int) -> None:
    warehouse.occupant[location] = pod
    for ranking, rank in enumerate(warehouse.rankings.ranks[location]):
        bit = 1 << (rank % WORD)
        word = warehouse.vacant[ranking, rank // WORD]
        warehouse.vacant[ranking, rank // WORD] = word | bit if pod == NOBODY else word & ~bit


@kernel
def next_free(warehouse: Warehouse, ranking: int, after: int) -> int:
    """The free location that follows `after` in a ranking; with NOBODY, the first."""
    first = 0 if after == NOBODY else warehouse.rankings.ranks[after, ranking] + 1
    rank = free_rank(warehouse, ranking, first)
    return NOBODY if rank == NOBODY else warehouse.rankings.locations[ranking, rank]


@kernel
def free_rank(warehouse: Warehouse, ranking: int, first: int) -> int:
    """The rank of the next free location from `first` on, or NOBODY."""
    words, unseen = warehouse.vacant[ranking], -1 << (first % WORD)
    for at in range(first // WORD, len(words)):
        word = words[at] & unseen
        if word:
            return at * WORD + trailing_zeros(word)
        unseen = -1
    return NOBODY


@kernel
def is_elsewhere(warehouse: Warehouse, station: int, location: int) -> bool:
    """Whether `fleet.same_storey` applies, and the location is not on the station's storey."""
    floor = warehouse.floor
    return warehouse.settings.same_storey and is_upstairs(
        floor.roads, floor.stations[station], floor.locations[location].waypoint
    )


@kernel
def free_location(warehouse: Warehouse, number: int) -> None:
    """Free the location of a robot's pod.

    A pod that comes from another station has freed its location already.
    """
    robot = warehouse.robots[number]
    if warehouse.occupant[robot.location] == robot.pod:
        set_occupant(warehouse, robot.location, NOBODY)
