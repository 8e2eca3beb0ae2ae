"""Robots that circle between the floor and some workers, by mean value analysis."""

import math

import numpy as np

from ..compiled import Array


def visits_per_s(
    robots: int, workers: int, trip_s: float, service_s: float, variation: float = 1.0
) -> Array:
    """The pod visits per second with 0, 1, ... `robots` robots under way.

    The method is that of appendix 5.8 of Merschformann's thesis. `variation` is the service time's
    variance over its squared mean. With a variation of 1 the result is exact.
    """
    rates = np.zeros(robots + 1)
    if not workers:
        return rates
    turn_s = service_s / workers
    residual_s = turn_s * (workers + variation) / (workers + 1)
    # The chances that 0, 1, ... of the workers are busy, but not all.
    chances, all_busy, queued = np.eye(workers)[0], 0.0, 0.0
    for count in range(1, robots + 1):
        cycle_s = trip_s + all_busy * residual_s + queued * turn_s + service_s
        rate = rates[count] = min(count / cycle_s, 1 / turn_s)
        queued = rate * turn_s * (queued + all_busy)
        all_busy = rate * turn_s * (all_busy + chances[-1])
        chances[1:] = rate * service_s * chances[:-1] / np.arange(1, workers)
        chances[0] = max(1 - chances[1:].sum() - all_busy, 0)
    return rates


def capacity(picking: Array, replenishing: Array, replenished_share: float, pods: int) -> float:
    """The picks per second if no pod ever waits for an order. Demand below this rate is stable.

    The network is that of Figure 5.7 of Merschformann's thesis. `picking` and `replenishing` are
    the service rates of its two sides with 0, 1, ... robots.
    """
    counts = np.arange(1, pods + 1)
    picks, puts = (rates[np.minimum(counts, len(rates) - 1)] for rates in (picking, replenishing))
    if not replenished_share or not picks[0]:
        return float(picks[-1])
    if not puts[0]:
        return 0.0
    # The number of pods on the picking side is a process of birth and death.
    weights = chances_from(puts[::-1] / (replenished_share * picks))
    return float(weights[1:] @ picks)


def time_in_system_s(arrivals_per_s: float, rates: Array) -> float:
    """The mean time in the system of a job that waits for a robot and makes one round trip.

    Infinite if the queue is unstable.
    """
    if not 0 < arrivals_per_s < rates[-1]:
        return math.inf if arrivals_per_s else 1 / rates[1]
    chances, load = chances_from(arrivals_per_s / rates[1:]), arrivals_per_s / rates[-1]
    beyond = chances[-1] * load / (1 - load)
    jobs = chances @ np.arange(len(rates)) + beyond * (len(rates) - 1 + 1 / (1 - load))
    return float(jobs / (1 + beyond) / arrivals_per_s)


def chances_from(ratios: Array) -> Array:
    """A probability distribution, given the ratio of each probability to the one before."""
    logs = np.concatenate([[0], np.cumsum(np.log(ratios))])
    weights = np.exp(logs - logs.max())
    return weights / weights.sum()
