"""The `storage` decision: where is the pod that leaves a station set down?"""

from ...compiled import NOBODY, kernel
from ...compiled.draws import below
from ...decisions.turn import add_option, decision_key, mark_chosen, position_of
from ...rules import Decision, Rule
from ..model.classes import location_class
from ..model.locations import free_rank, is_elsewhere
from ..model.parts import SORTING, part
from ..model.state import Warehouse
from ..operations.sorting import cache_location, is_sorting, score_pod, utility_location


@kernel
def gather_locations(warehouse: Warehouse, robot: int) -> None:
    """Offer the free locations nearest the station, and any other that a rule could prefer.

    There is always one: lifting this pod freed a location.
    """
    status, station = warehouse.status, warehouse.robots[robot].station
    status.robot, status.station, warehouse.turn.decision = robot, station, Decision.STORAGE
    pod = warehouse.pod_stock[warehouse.robots[robot].pod]
    wanted = len(warehouse.candidates) if warehouse.learned[Decision.STORAGE] else 1
    add_nearest(warehouse, station, wanted)
    add_nearest(warehouse, len(warehouse.stations), (wanted + 3) // 4)
    if warehouse.occupant[pod.home] == NOBODY:
        add_location(warehouse, pod.home)

    ranked, rank = warehouse.rankings.locations[station], free_rank(warehouse, station, 0)
    while rank != NOBODY and location_class(warehouse, ranked[rank]) != pod.storage_class:
        rank = free_rank(warehouse, station, rank + 1)
    if rank != NOBODY:
        add_location(warehouse, ranked[rank])

    if is_sorting(warehouse):
        add_sorted_locations(warehouse, station, warehouse.robots[robot].pod)

    warehouse.options[add_location(warehouse, drawn_location(warehouse, station))].drawn = True


@part(SORTING)
def add_sorted_locations(warehouse: Warehouse, station: int, pod: int) -> None:
    score_pod(warehouse, pod)
    by_cache = add_location(warehouse, cache_location(warehouse, station, pod))
    by_utility = add_location(warehouse, utility_location(warehouse, station, pod))
    mark_chosen(warehouse.options[by_cache], Rule.CACHE)
    mark_chosen(warehouse.options[by_utility], Rule.UTILITY)


@kernel
def drawn_location(warehouse: Warehouse, station: int) -> int:
    key, attempt, count = decision_key(warehouse), 0, len(warehouse.occupant)
    nearest = warehouse.options[0].id
    is_full = is_elsewhere(warehouse, station, nearest)  # the station's storey counts as full
    while True:
        location, attempt = below(key, attempt, count), attempt + 1
        if warehouse.occupant[location] == NOBODY and (
            is_full or not is_elsewhere(warehouse, station, location)
        ):
            return location


@kernel
def add_nearest(warehouse: Warehouse, ranking: int, count: int) -> None:
    rank = NOBODY
    for _ in range(count):
        rank = free_rank(warehouse, ranking, rank + 1)
        if rank == NOBODY:
            return
        add_location(warehouse, warehouse.rankings.locations[ranking, rank])


@kernel
def add_location(warehouse: Warehouse, location: int) -> int:
    """Add the location to the options unless it is there already, and return its position."""
    position = position_of(warehouse, location)
    if position != NOBODY:
        return position
    pod = warehouse.pod_stock[warehouse.robots[warehouse.status.robot].pod]
    option = add_option(warehouse, location)
    option.travel_s = warehouse.floor.trips[warehouse.status.station, location].back_s
    option.to_picking_s = warehouse.floor.locations[location].to_picking_s
    option.is_home = location == pod.home
    option.in_class = location_class(warehouse, location) == pod.storage_class
    option.heuristic = -option.travel_s - option.to_picking_s / 2
    return warehouse.turn.options - 1
