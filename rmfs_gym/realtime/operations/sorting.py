"""How much a pod deserves a prominent location, and the passive Cache and Utility rules.

A location's rank counts from the one nearest a pick station. A pod's score adds its speed and its
utility, each as a share of the highest; its rank counts from the highest score.
"""

import math

from ...compiled import NOBODY, kernel
from ...rules import Decision, Rule
from ..model.locations import next_free
from ..model.parts import SORTING, part
from ..model.prices import popularity_of
from ..model.state import Warehouse
from ..model.stock import holdings_of

SURVEY_S = 300.0
"""How often all pods are scored."""
SCORE_BINS = 1024
TOP_SCORE = 2.0


@kernel
def is_sorting(warehouse: Warehouse) -> bool:
    return warehouse.applies[Decision.STORAGE, Rule.CACHE]


@kernel
def speed_of(warehouse: Warehouse, pod: int) -> float:
    speed = 0.0
    for holding in holdings_of(warehouse, pod):
        speed += holding.units * popularity_of(warehouse, holding.sku)
    return speed


@part(SORTING)
def score_all_pods(warehouse: Warehouse) -> None:
    status, pods = warehouse.status, len(warehouse.pods)
    status.surveyed_s, status.top_speed, status.top_utility = status.now_s, 1e-9, 1
    for pod in range(pods):
        status.top_speed = max(status.top_speed, speed_of(warehouse, pod))
        status.top_utility = max(status.top_utility, warehouse.pods[pod].demanded)
    ranks, status.mean_score = warehouse.score_ranks, 0.0
    ranks[:] = 0
    for pod in range(pods):
        score_pod(warehouse, pod)
        status.mean_score += warehouse.scores[pod] / pods
        ranks[bin_of(warehouse, pod)] += 1
    ahead = 0
    for at in range(SCORE_BINS - 1, -1, -1):
        ranks[at], ahead = ahead + ranks[at] // 2, ahead + ranks[at]


@kernel
def score_pod(warehouse: Warehouse, pod: int) -> None:
    speed = speed_of(warehouse, pod) / warehouse.status.top_speed
    warehouse.scores[pod] = speed + warehouse.pods[pod].demanded / warehouse.status.top_utility


@kernel
def bin_of(warehouse: Warehouse, pod: int) -> int:
    """The bin of the pod's score. Bins are finer for the low scores, which most pods have."""
    return min(int(math.sqrt(warehouse.scores[pod] / TOP_SCORE) * SCORE_BINS), SCORE_BINS - 1)


@kernel
def pod_rank(warehouse: Warehouse, pod: int) -> int:
    return warehouse.score_ranks[bin_of(warehouse, pod)]


@kernel
def location_rank(warehouse: Warehouse, location: int) -> int:
    return warehouse.rankings.ranks[location][-1]


@kernel
def is_hot(warehouse: Warehouse, pod: int) -> bool:
    return pod_rank(warehouse, pod) < warehouse.settings.cache_share * len(warehouse.pods)


@kernel
def is_in_cache(warehouse: Warehouse, location: int) -> bool:
    size = warehouse.settings.cache_share * len(warehouse.occupant)
    return location_rank(warehouse, location) < size


@kernel
def close_ranks(warehouse: Warehouse) -> float:
    return warehouse.settings.tolerance * len(warehouse.occupant)


@kernel
def cache_location(warehouse: Warehouse, station: int, pod: int) -> int:
    """The Cache rule: the nearest free location in the cache for a hot pod, or outside for others.

    If there is none, the nearest free location is taken.
    """
    location = nearest = next_free(warehouse, station, NOBODY)
    while location != NOBODY and is_in_cache(warehouse, location) != is_hot(warehouse, pod):
        location = next_free(warehouse, station, location)
    return nearest if location == NOBODY else location


@kernel
def utility_location(warehouse: Warehouse, station: int, pod: int) -> int:
    """The Utility rule: the nearest free location whose rank is close to the pod's.

    If there is none, the free location with the closest rank is taken.
    """
    location, wanted = next_free(warehouse, station, NOBODY), pod_rank(warehouse, pod)
    while location != NOBODY:
        if abs(location_rank(warehouse, location) - wanted) <= close_ranks(warehouse):
            return location
        location = next_free(warehouse, station, location)
    return free_near_rank(warehouse, wanted)


@kernel
def free_near_rank(warehouse: Warehouse, wanted: int) -> int:
    ranked = warehouse.rankings.locations[-1]
    for gap in range(len(ranked) + 1):  # On a full floor, a pod may rank behind the last location.
        for rank in (wanted - gap, wanted + gap):
            if 0 <= rank < len(ranked) and warehouse.occupant[ranked[rank]] == NOBODY:
                return ranked[rank]
    return NOBODY
