"""Turnover classes for the Class rules. Class 0 has the fastest pods, SKUs and locations."""

from typing import TypeVar

from ..compiled import Float32, Record, Table, kernel

CLASS_SHARES = (0.1, 0.3, 1.0)
"""Cumulative shares of pods, locations and SKUs, the fastest class first."""
BISECTIONS = 16


class Classified(Record):
    popularity: Float32  # the share of demand that is for the pod's SKUs
    storage_class: int  # 0 is the fastest class


Pod = TypeVar("Pod", bound=Classified)


@kernel
def class_of(share_ahead: float) -> int:
    """The class of a pod, SKU or location, given the share of its kind that ranks ahead of it."""
    storage_class = 0
    for share in CLASS_SHARES[:-1]:
        storage_class += share_ahead >= share
    return storage_class


@kernel
def classify_pods(pods: Table[Pod]) -> None:
    """Assign each pod a class by the popularity of the SKUs that it now holds."""
    for pod in pods:
        pod.storage_class = 0
    for share in CLASS_SHARES[:-1]:
        threshold = popularity_of_top(pods, share)
        for pod in pods:
            pod.storage_class += pod.popularity < threshold


@kernel
def popularity_of_top(pods: Table[Pod], share: float) -> float:
    """The popularity threshold that this share of the pods reaches, found by bisection."""
    low = high = 0.0
    for pod in pods:
        high = max(high, pod.popularity)
    for _ in range(BISECTIONS):
        middle, above = (low + high) / 2, 0
        for pod in pods:
            above += pod.popularity >= middle
        low, high = (middle, high) if above >= share * len(pods) else (low, middle)
    return low
