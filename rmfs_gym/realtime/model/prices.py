"""Estimate popularity from the orders so far, and price each line by what it adds to later cost.

Every order has to be picked in the end. If each unit paid the same, an agent could borrow from the
future by taking the easy lines first.
"""

import math

from ...compiled import clear, kernel
from ...rules.stock_entries import stock_entries_of
from .entities import Order
from .state import Warehouse

MEMORY_LINES = 8
"""The memory of the demand estimate, in order lines per SKU. A line's weight falls by a factor of e
once that many lines have followed it."""
HEAVIEST = 1e6
"""The weight of a line at which all counts are scaled down."""
MOST_RARITY, RARITY_POWER, UNIT_PRICE = 4.0, 1.4, 0.2


@kernel
def reset_demand_estimate(warehouse: Warehouse) -> None:
    """Start the demand estimate from the stock, the only evidence before any order has come."""
    demand_estimate = warehouse.demand_estimate
    clear(demand_estimate)
    demand_estimate.weight = 1.0
    for sku, sku_popularity in enumerate(warehouse.sku_popularities):
        sku_popularity.seen, sku_popularity.waiting = warehouse.skus[sku].copies + 0.5, 0
        demand_estimate.seen += sku_popularity.seen
    for pod, pod_score in enumerate(warehouse.pod_scores):
        pod_score.location = warehouse.pods[pod].location
        pod_score.waiting = pod_score.open = pod_score.closing = 0


@kernel
def popularity_of(warehouse: Warehouse, sku: int) -> float:
    """The SKU's share of the order lines: as estimated in v1, and otherwise as at the start."""
    if warehouse.settings.is_v1:
        return warehouse.sku_popularities[sku].seen / warehouse.demand_estimate.seen
    return warehouse.demand.popularity[sku]


@kernel
def price_order(warehouse: Warehouse, order: Order) -> None:
    """Price an order's lines. A rare SKU costs more, since it is likely to need its own trip."""
    demand_estimate, skus = warehouse.demand_estimate, len(warehouse.skus)
    for at in range(order.first_line, order.first_line + order.lines):
        line = warehouse.lines[at]
        count_line(warehouse, line.sku)
        rarity = min(1 / math.sqrt(popularity_of(warehouse, line.sku) * skus), MOST_RARITY)
        price = UNIT_PRICE * line.units + rarity**RARITY_POWER
        demand_estimate.lines += 1
        demand_estimate.units += line.units
        demand_estimate.prices += price
        warehouse.prices[at] = price * demand_estimate.lines / demand_estimate.prices / line.units


@kernel
def count_line(warehouse: Warehouse, sku: int) -> None:
    demand_estimate = warehouse.demand_estimate
    warehouse.sku_popularities[sku].seen += demand_estimate.weight
    demand_estimate.seen += demand_estimate.weight
    demand_estimate.weight *= 1 + 1 / (MEMORY_LINES * len(warehouse.skus))
    if demand_estimate.weight > HEAVIEST:
        demand_estimate.seen, demand_estimate.weight = 0.0, 1.0
        for sku_popularity in warehouse.sku_popularities:
            sku_popularity.seen = max(sku_popularity.seen / HEAVIEST, 1 / HEAVIEST)
            demand_estimate.seen += sku_popularity.seen


@kernel
def units_per_line(warehouse: Warehouse) -> float:
    """The estimated mean units per order line.

    This factor converts prices to the reward's work, in which the mean unit counts 1.
    """
    return max(warehouse.demand_estimate.units, 1.0) / max(warehouse.demand_estimate.lines, 1.0)


@kernel
def pod_work(warehouse: Warehouse, line: int) -> float:
    """The part of a line's work that one pod is likely to do."""
    units = min(warehouse.lines[line].units, warehouse.settings.most_lot_units)
    return warehouse.prices[line] * units


@kernel
def count_waiting_work(warehouse: Warehouse, order: Order, sign: int) -> None:
    """Add or remove a waiting order's work in the pods' scores.

    Only single-line orders count, since any pod with the SKU can complete them.
    """
    if order.lines == 1:
        sku = warehouse.lines[order.first_line].sku
        work = sign * pod_work(warehouse, order.first_line)
        warehouse.sku_popularities[sku].waiting += work
        for entry in stock_entries_of(warehouse, sku):
            warehouse.pod_scores[entry.pod].waiting += work
