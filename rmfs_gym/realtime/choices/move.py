"""The `move` decision: does an idle robot take a stored pod to another location?

A move's id is `pod x locations + location`.
"""

import math

from ...compiled import NOBODY, kernel
from ...compiled.draws import below
from ...decisions.turn import add_option, decision_key, mark_chosen, position_of
from ...floor.lifts import drive_estimate_s
from ...rules import Decision, Rule
from ...rules.preferences import Option
from ..model.locations import next_free
from ..model.parts import MOVES, part
from ..model.state import Term, Warehouse
from ..operations.driving import park_if_idle
from ..operations.sorting import (
    close_ranks,
    free_near_rank,
    is_hot,
    is_in_cache,
    location_rank,
    pod_rank,
)
from ..operations.trips import move_pod

STAY = -1


@part(MOVES)
def gather_moves(warehouse: Warehouse, robot: int) -> None:
    """Offer staying, each rule's move and, for an agent, the moves of some random pods."""
    status, locations = warehouse.status, len(warehouse.occupant)
    status.robot, status.station, warehouse.turn.decision = robot, NOBODY, Decision.MOVE
    mark_chosen(add_move(warehouse, STAY), Rule.STAY)
    if not has_spare_location(warehouse):
        return
    mark_chosen(add_move(warehouse, cache_move(warehouse)), Rule.CACHE)
    mark_chosen(add_move(warehouse, utility_move(warehouse)), Rule.UTILITY)
    if warehouse.learned[Decision.MOVE] and warehouse.turn.lists_all:
        add_all_moves(warehouse)
        return
    for draw in range(2 * len(warehouse.candidates) if warehouse.learned[Decision.MOVE] else 0):
        pod = below(decision_key(warehouse), draw, len(warehouse.pods))
        if warehouse.pods[pod].robot == NOBODY:
            location = free_near_rank(warehouse, pod_rank(warehouse, pod))
            add_move(warehouse, pod * locations + location)


@kernel
def add_all_moves(warehouse: Warehouse) -> None:
    options, of_rules = warehouse.options, warehouse.turn.options
    location = next_free(warehouse, 0, NOBODY)
    while location != NOBODY:
        for number, pod in enumerate(warehouse.pods):
            move, is_new = number * len(warehouse.occupant) + location, pod.robot == NOBODY
            for position in range(of_rules):
                is_new &= options[position].id != move
            if is_new:
                add_option(warehouse, move).heuristic = sorting_s(warehouse, move)
        location = next_free(warehouse, 0, location)


@kernel
def has_spare_location(warehouse: Warehouse) -> bool:
    """Whether a location is left over after one for each pod at a station or on its way there."""
    return len(warehouse.pods) + warehouse.status.doubled_pods < len(warehouse.occupant)


@kernel
def add_move(warehouse: Warehouse, move: int) -> Option:
    position = position_of(warehouse, move)
    if position != NOBODY:
        return warehouse.options[position]
    option = add_option(warehouse, move)
    option.heuristic = -math.inf if move == STAY else sorting_s(warehouse, move)
    return option


@kernel
def utility_move(warehouse: Warehouse) -> int:
    """The Utility rule's move: the pod furthest from its ideal rank that can be brought nearer."""
    move, widest, tolerance = STAY, 0, close_ranks(warehouse)
    for number, pod in enumerate(warehouse.pods):
        wanted = pod_rank(warehouse, number)
        gap = abs(location_rank(warehouse, pod.location) - wanted)
        if gap > widest and gap > tolerance and pod.robot == NOBODY:
            location = free_near_rank(warehouse, wanted)
            if abs(location_rank(warehouse, location) - wanted) < gap - tolerance:
                move, widest = number * len(warehouse.occupant) + location, gap
    return move


@kernel
def cache_move(warehouse: Warehouse) -> int:
    """The Cache rule's move.

    The best hot (high-scoring) pod outside the cache goes into it. If that is not possible, the
    worst pod in the cache that is not hot comes out.
    """
    best = worst = NOBODY
    scores = warehouse.scores
    for number, pod in enumerate(warehouse.pods):
        hot = is_hot(warehouse, number)
        if pod.robot != NOBODY or hot == is_in_cache(warehouse, pod.location):
            continue
        if hot and (best == NOBODY or scores[number] > scores[best]):
            best = number
        elif not hot and (worst == NOBODY or scores[number] < scores[worst]):
            worst = number
    move = across_cache(warehouse, best)
    return across_cache(warehouse, worst) if move == STAY else move


@kernel
def across_cache(warehouse: Warehouse, pod: int) -> int:
    """The pod's move to the nearest free location on the other side of the cache's edge."""
    move, least_s = STAY, math.inf
    location = NOBODY if pod == NOBODY else next_free(warehouse, 0, NOBODY)
    while location != NOBODY:
        candidate = pod * len(warehouse.occupant) + location
        is_across = is_in_cache(warehouse, location) == is_hot(warehouse, pod)
        if is_across and carry_s(warehouse, candidate) < least_s:
            move, least_s = candidate, carry_s(warehouse, candidate)
        location = next_free(warehouse, 0, location)
    return move


@kernel
def carry_s(warehouse: Warehouse, move: int) -> float:
    """The time to carry the move's pod to its new location, estimated from coordinates."""
    floor = warehouse.floor
    pod, location = divmod(move, len(warehouse.occupant))
    here, there = floor.locations[warehouse.pods[pod].location], floor.locations[location]
    return drive_estimate_s(
        floor.roads, here.waypoint, there.waypoint, there.x_m - here.x_m, there.y_m - here.y_m
    )


@kernel
def nearer_s(warehouse: Warehouse, move: int) -> float:
    """By how much the move shortens the pod's way to a pick station."""
    pod, location = divmod(move, len(warehouse.occupant))
    locations = warehouse.floor.locations
    return locations[warehouse.pods[pod].location].to_picking_s - locations[location].to_picking_s


@kernel
def sorting_s(warehouse: Warehouse, move: int) -> float:
    """The seconds by which the move brings its pod nearer, times the pod's score above the mean."""
    score = warehouse.scores[move // len(warehouse.occupant)]
    return (score - warehouse.status.mean_score) * nearer_s(warehouse, move)


@kernel
def is_legal_move(warehouse: Warehouse, move: int) -> bool:
    pod, location = divmod(move, len(warehouse.occupant))
    if not (0 <= pod < len(warehouse.pods) and has_spare_location(warehouse)):
        return move == STAY
    return warehouse.pods[pod].robot == NOBODY and warehouse.occupant[location] == NOBODY


@part(MOVES)
def make_move(warehouse: Warehouse, robot: int, move: int) -> None:
    if move == STAY:
        warehouse.robots[robot].stays_until_s = warehouse.status.now_s + warehouse.settings.stay_s
        park_if_idle(warehouse, robot)
        return
    warehouse.unreported[Term.SORTING_S] += sorting_s(warehouse, move)
    warehouse.totals.sorting_s += sorting_s(warehouse, move)
    pod, location = divmod(move, len(warehouse.occupant))
    move_pod(warehouse, robot, pod, location)
