"""The continuous-time states, rates and costs of section 5.4 of Merschformann's thesis."""

from enum import IntEnum
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from ..compiled import Array, Record, Table, zeros
from ..rules.splits import splits_of
from ..scenario.allocation import AllocationScenario
from .queueing import visits_per_s


class Change(IntEnum):
    """The kinds of state transition.

    The kinds that no allocation affects come first, so that all policies meet the same demand.
    """

    PHASE = 0
    ARRIVAL = 1
    PICK = 2
    LAST_PICK = 3  # after which the pod needs replenishing
    PUT = 4


class State(Record):
    in_peak: bool
    waiting: int  # orders without a pod
    picking: int  # pods with an order
    replenishing: int  # pods that need replenishing
    stockout: float  # the probability that an arriving order finds no stock
    cost_eur_s: float
    picking_eur_s: float  # this and the next: equations 5.4 and 5.5 of Merschformann's thesis
    replenishing_eur_s: float


class Process(NamedTuple):
    states: Table[State]
    successors: Array  # (states, changes)
    rates: Array  # (states, allocations, changes), per second
    splits: Array  # (allocations, 2): the workers and the robots that pick


@lru_cache(maxsize=4)
def process_of(scenario: AllocationScenario) -> Process:
    site, pods, share = scenario.site, scenario.pods, scenario.replenished_share
    keys = [
        (in_peak, waiting, picking, replenishing)
        for in_peak, picking in product((0, 1), range(pods + 1))
        for replenishing in range(pods - picking + 1)
        for waiting in range(1 + scenario.backlog * (picking + replenishing == pods))
    ]
    numbers = {key: number for number, key in enumerate(keys)}
    successors = [[numbers[key] for key in following(scenario, *own)] for own in keys]
    in_peak, waiting, picking, replenishing = np.transpose(keys)

    splits = np.array(splits_of(site.stations, site.robots))
    rates = np.zeros((len(keys), len(splits), len(Change)))
    phases_s = 3600 * np.array([scenario.normal_h, scenario.peak_h])
    arrivals = arrival_rates(scenario)[in_peak]
    rates[..., Change.PHASE], rates[..., Change.ARRIVAL] = (
        1 / phases_s[in_peak, None],
        arrivals[:, None],
    )
    for number, (picks, puts) in enumerate(service_rates(scenario, *split) for split in splits):
        own = picks[np.minimum(picking, len(picks) - 1)]
        rates[:, number, Change.PICK], rates[:, number, Change.LAST_PICK] = (
            (1 - share) * own,
            share * own,
        )
        rates[:, number, Change.PUT] = puts[np.minimum(replenishing, len(puts) - 1)]

    stockout, is_full = (
        (replenishing / pods) ** scenario.stockout_exponent,
        waiting == scenario.backlog,
    )
    open_eur_s, sales_eur_s = (
        (waiting + picking) * scenario.waiting_eur_s,
        arrivals * scenario.lost_order_eur,
    )
    states = zeros(
        State,
        len(keys),
        in_peak=in_peak,
        waiting=waiting,
        picking=picking,
        replenishing=replenishing,
        stockout=stockout,
        cost_eur_s=open_eur_s + np.maximum(is_full, stockout) * sales_eur_s,
        picking_eur_s=open_eur_s + is_full * sales_eur_s,
        replenishing_eur_s=stockout * sales_eur_s,
    )
    return Process(states, np.array(successors), rates, splits)


def following(
    scenario: AllocationScenario, in_peak: int, waiting: int, picking: int, replenishing: int
) -> list[tuple[int, int, int, int]]:
    """The state after each `Change`, as in Table 5.2 of Merschformann's thesis.

    A change that cannot happen leaves the state as it is.
    """

    def matched(orders: int, replenishing: int) -> tuple[int, int, int, int]:
        picking = min(orders, scenario.pods - replenishing)
        return in_peak, min(orders - picking, scenario.backlog), picking, replenishing

    orders, picked = waiting + picking, min(picking, 1)
    return [
        (1 - in_peak, waiting, picking, replenishing),
        matched(orders + 1, replenishing),
        matched(orders - picked, replenishing),
        matched(orders - picked, replenishing + picked),
        matched(orders, max(replenishing - 1, 0)),
    ]


def peak_share(scenario: AllocationScenario) -> float:
    return scenario.peak_h / (scenario.peak_h + scenario.normal_h)


def arrival_rates(scenario: AllocationScenario) -> Array:
    """The orders that arrive per second, outside a peak and during one."""
    factor = scenario.peak_factor or max(scenario.normal_h / scenario.peak_h, 1)
    normal = scenario.site.orders_per_hour / 3600 / (1 + (factor - 1) * peak_share(scenario))
    return np.array([normal, factor * normal])


def service_rates(scenario: AllocationScenario, pickers: int, robots: int) -> tuple[Array, Array]:
    """The pod visits per second for picking and for replenishing, by the number of busy robots."""
    site = scenario.site
    trip_s = site.to_pod_s + 2 * site.to_station_s
    return (
        visits_per_s(robots, pickers, trip_s, scenario.pick_s),
        visits_per_s(site.robots - robots, site.stations - pickers, trip_s, scenario.put_s),
    )
