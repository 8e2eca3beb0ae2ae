"""A scenario's demand, as the tables that kernels draw from."""

from enum import IntEnum
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..compiled import Array, Int64, Record, zeros
from ..scenario import Demand
from .distributions import cumulative, size_probabilities, sku_probabilities
from .history import History, load_history


class ArrivalKind(IntEnum):
    BACKLOG = 0
    POISSON = 1
    MARKOV = 2


class DemandSettings(Record):
    drift_orders: Int64  # 0 for no drift
    due_s: float
    priority_due_s: float
    priority_share: float
    arrival_kind: int
    normal_per_s: float
    peak_per_s: float
    normal_s: float
    peak_s: float
    busiest: float  # the profile's highest value


class DemandModel(NamedTuple):
    settings: DemandSettings
    most_lines: int
    popularity: Array  # (skus,): shares that sum to 1
    cumulative_popularity: Array
    more_popular: Array  # (skus,): the share of the SKUs that rank higher
    cumulative_lines: Array  # by size, from 0
    cumulative_units: Array
    daily_profile: Array
    basket_starts: Array  # as in `History`; empty for generated orders
    basket_skus: Array
    basket_units: Array


def history_of(demand: Demand) -> History | None:
    return None if demand.orders is None else load_history(Path(demand.orders), demand.day_first)


def build_demand(demand: Demand) -> DemandModel:
    if history := history_of(demand):
        popularity, most_lines = history.popularity(), np.diff(history.starts).max()
        baskets = history.part(demand.part), history.skus, history.units
    else:
        popularity = sku_probabilities(demand.popularity, demand.skus)
        most_lines = demand.lines.high
        baskets = np.zeros(0, np.int64), np.zeros(0, np.int32), np.zeros(0, np.int32)
    ranked = np.argsort(-popularity, kind="stable")
    more_popular = np.empty_like(popularity)
    more_popular[ranked] = np.arange(len(ranked)) / len(ranked)
    arrivals = demand.arrivals
    profile = np.array(arrivals.daily_profile) / np.mean(arrivals.daily_profile)
    settings = zeros(
        DemandSettings,
        drift_orders=0 if history else demand.popularity.drift_orders or 0,
        due_s=demand.due_s,
        priority_due_s=demand.priority_due_s,
        priority_share=demand.priority_share,
        arrival_kind=ArrivalKind[arrivals.kind.upper()],
        normal_per_s=arrivals.orders_per_hour / 3600,
        peak_per_s=arrivals.peak_orders_per_hour / 3600,
        normal_s=arrivals.normal_h * 3600,
        peak_s=arrivals.peak_h * 3600,
        busiest=profile.max(),
    )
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
    )
