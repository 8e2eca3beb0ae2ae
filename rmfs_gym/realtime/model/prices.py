"""Estimate popularity from the orders so far, and price each line by what it adds to later cost.

Every order has to be picked in the end. If each unit paid the same, an agent could borrow from the
future by taking the easy lines first.
"""

import math

from ...compiled import clear, kernel
from ...rules.copies import copies_of
from .entities import Order
from .state import Warehouse

MEMORY_LINES = 8
"""For each SKU. A line counts less by a factor e once this many have followed it."""
HEAVIEST = 1e6
"""The weight of a line at which all counts are scaled down."""
MOST_RARITY, RARITY_POWER, UNIT_PRICE = 4.0, 1.4, 0.2


@kernel
def open_market(warehouse: Warehouse) -> None:
    """Before any order has come, the stock is the evidence."""
    market = warehouse.market
    clear(market)
    market.weight = 1.0
    for sku, interest in enumerate(warehouse.interests):
        interest.seen, interest.waiting, interest.lead = warehouse.skus[sku].copies + 0.5, 0, 0
        market.seen += interest.seen
    for pod, prospect in enumerate(warehouse.prospects):
        prospect.location = warehouse.pods[pod].location
        prospect.waiting = prospect.open = prospect.closing = 0


@kernel
def popularity_of(warehouse: Warehouse, sku: int) -> float:
    """Its share of the lines: in v1 as estimated, and otherwise as it was at the start."""
    if warehouse.settings.is_v1:
        return warehouse.interests[sku].seen / warehouse.market.seen
    return warehouse.demand.popularity[sku]


@kernel
def price_order(warehouse: Warehouse, order: Order) -> None:
    """A line of a rare SKU is dear, since it is likely to need a trip of its own."""
    market, skus = warehouse.market, len(warehouse.skus)
    for at in range(order.first_line, order.first_line + order.lines):
        line = warehouse.lines[at]
        count_line(warehouse, line.sku)
        rarity = min(1 / math.sqrt(popularity_of(warehouse, line.sku) * skus), MOST_RARITY)
        price = UNIT_PRICE * line.units + rarity**RARITY_POWER
        market.lines += 1
        market.units += line.units
        market.prices += price
        warehouse.prices[at] = price * market.lines / market.prices / line.units


@kernel
def count_line(warehouse: Warehouse, sku: int) -> None:
    market = warehouse.market
    warehouse.interests[sku].seen += market.weight
    market.seen += market.weight
    market.weight *= 1 + 1 / (MEMORY_LINES * len(warehouse.skus))
    if market.weight > HEAVIEST:
        market.seen, market.weight = 0.0, 1.0
        for interest in warehouse.interests:
            interest.seen = max(interest.seen / HEAVIEST, 1 / HEAVIEST)
            market.seen += interest.seen


@kernel
def units_per_line(warehouse: Warehouse) -> float:
    """From prices to the reward's work, where the mean unit has 1."""
    return max(warehouse.market.units, 1.0) / max(warehouse.market.lines, 1.0)


@kernel
def pod_work(warehouse: Warehouse, line: int) -> float:
    """As much of a line's work as one pod is likely to do."""
    units = min(warehouse.lines[line].units, warehouse.settings.most_lot_units)
    return warehouse.prices[line] * units


@kernel
def count_waiting_work(warehouse: Warehouse, order: Order, sign: int) -> None:
    """Only that of an order of one line, which any pod with the SKU can complete."""
    if order.lines == 1:
        sku = warehouse.lines[order.first_line].sku
        work = sign * pod_work(warehouse, order.first_line)
        warehouse.interests[sku].waiting += work
        for copy in copies_of(warehouse, sku):
            warehouse.prospects[copy.pod].waiting += work
