"""The classes of the Class rules: 0 is the fastest pods, SKUs and locations."""

from ..compiled import kernel
from .entities import CLASS_SHARES
from .state import Warehouse

BISECTIONS = 16


@kernel
def class_of(share_ahead: float) -> int:
    """The class of something that has this share of its kind ranked before it."""
    grade = 0
    for share in CLASS_SHARES[:-1]:
        grade += share_ahead >= share
    return grade


@kernel
def location_class(warehouse: Warehouse, location: int) -> int:
    return class_of(warehouse.rankings.ranks[location, -1] / len(warehouse.occupant))


@kernel
def sku_class(warehouse: Warehouse, sku: int) -> int:
    return class_of(warehouse.demand.more_popular[sku])


@kernel
def grade_pods(warehouse: Warehouse) -> None:
    """Class the pods by the popularity of the SKUs that they now hold."""
    warehouse.status.graded_s = warehouse.status.now_s
    for pod in warehouse.shelves:
        pod.grade = 0
    for share in CLASS_SHARES[:-1]:
        threshold = popularity_of_top(warehouse, share)
        for pod in warehouse.shelves:
            pod.grade += pod.popularity < threshold


@kernel
def popularity_of_top(warehouse: Warehouse, share: float) -> float:
    """The popularity that this share of the pods reaches."""
    low = high = 0.0
    for pod in warehouse.shelves:
        high = max(high, pod.popularity)
    for _ in range(BISECTIONS):
        middle, above = (low + high) / 2, 0
        for pod in warehouse.shelves:
            above += pod.popularity >= middle
        low, high = (middle, high) if above >= share * len(warehouse.pods) else (low, middle)
    return low
