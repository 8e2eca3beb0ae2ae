"""A scenario's demand, as the tables that kernels draw from."""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ..compiled import Array, Int64, Record, Table, zeros
from ..scenario import Demand
from .distributions import cumulative, size_probabilities, sku_probabilities
from .history import daily_rhythm, history_of, orders_used, popularity_of, replay_times_s


class ArrivalKind(IntEnum):
    BACKLOG = 0
    POISSON = 1
    MARKOV = 2
    REPLAY = 3
    ALL_AT_ONCE = 4


class DemandSettings(Record):
    drift_orders: Int64  # 0 for no drift
    ordered_skus: Int64  # Any further SKUs are only stocked.
    due_s: float
    priority_due_s: float
    priority_share: float
    arrival_kind: int
    normal_per_s: float
    peak_per_s: float
    normal_s: float
    peak_s: float
    busiest: float  # the profile's highest value
    volume: float
    replay_orders: Int64  # 0 where there is no replay
    total_orders: Int64  # 0 unless they come all at once


class Cutoff(Record):
    order_by_s: float  # both count from midnight
    ship_by_s: float


class DemandModel(NamedTuple):
    settings: DemandSettings
    most_lines: int
    popularity: Array  # (skus,): shares that sum to 1
    cumulative_popularity: Array
    more_popular: Array  # (skus,): the share of the SKUs that rank higher
    cumulative_lines: Array  # by size, from 0
    cumulative_units: Array
    daily_profile: Array
    basket_starts: Array  # as in `OrderFile`; empty for generated orders
    basket_skus: Array
    basket_units: Array
    basket_times_s: Array  # empty except in a replay
    cutoffs: Table[Cutoff]  # by their time of day


def build_demand(demand: Demand, fewest_skus: int = 0) -> DemandModel:
    """Build the demand tables. SKUs that are added to reach `fewest_skus` are never ordered."""
    if history := history_of(demand):
        used = orders_used(history, demand)
        popularity = popularity_of(history, demand.popularity_from)
        most_lines = np.diff(history.starts).max()
        baskets = history.starts[used.start : used.stop + 1], history.skus, history.units
    else:
        popularity = sku_probabilities(demand.popularity, demand.skus)
        most_lines = demand.lines.high
        baskets = np.zeros(0, np.int64), np.zeros(0, np.int32), np.zeros(0, np.int32)
    times_s = replay_times_s(history, demand) if history and demand.replay else np.zeros(0)
    ordered_skus = len(popularity)
    popularity = np.pad(popularity, (0, max(fewest_skus - ordered_skus, 0)))
    ranked = np.argsort(-popularity, kind="stable")
    more_popular = np.empty_like(popularity)
    more_popular[ranked] = np.arange(len(ranked)) / len(ranked)
    arrivals, volume = demand.arrivals, demand.volume or 1.0
    kind = ArrivalKind.REPLAY if demand.replay else ArrivalKind[arrivals.kind.upper()]
    per_hour, profile = arrivals.orders_per_hour, np.array(arrivals.daily_profile)
    if history and demand.volume and kind == ArrivalKind.BACKLOG:
        kind, (per_hour, profile) = ArrivalKind.POISSON, daily_rhythm(history, demand)
    kind = ArrivalKind.ALL_AT_ONCE if demand.total_orders else kind
    profile = profile / profile.mean()
    settings = zeros(
        DemandSettings,
        drift_orders=0 if history else demand.popularity.drift_orders or 0,
        ordered_skus=ordered_skus,
        due_s=demand.mean_allowed_s if demand.cutoffs else demand.due_s,
        priority_due_s=demand.priority_due_s,
        priority_share=0 if demand.cutoffs else demand.priority_share,
        total_orders=demand.total_orders or 0,
        arrival_kind=kind,
        normal_per_s=volume * per_hour / 3600,
        peak_per_s=volume * arrivals.peak_orders_per_hour / 3600,
        normal_s=arrivals.normal_h * 3600,
        peak_s=arrivals.peak_h * 3600,
        busiest=profile.max(),
        volume=volume,
        replay_orders=math.ceil(len(times_s) * volume - 1e-9),
    )
    cutoffs = [(3600 * own.order_by_h, 3600 * own.ship_by_h) for own in demand.cutoffs]
    return DemandModel(
        settings,
        int(most_lines),
        popularity,
        cumulative(popularity),
        more_popular,
        cumulative(size_probabilities(demand.lines)),
        cumulative(size_probabilities(demand.units)),
        profile,
        *baskets,
        times_s,
        np.array(cutoffs, Cutoff.dtype),
    )
