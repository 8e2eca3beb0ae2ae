"""A quick guess at what it costs to get each wanted SKU to each station."""

import math

from ..compiled import NOBODY, kernel
from ..rules.stock_entries import stock_entries_of
from .backlog import lines_of, waiting_orders
from .state import Warehouse

UNPRICED = -1.0


@kernel
def is_lacking(warehouse: Warehouse, sku: int) -> bool:
    """Whether the SKU is wanted, and no station has any of it to spare."""
    lacking = warehouse.skus[sku].wanted > 0
    for supply in warehouse.supplies[sku, :]:
        lacking &= supply.spare <= 0
    return lacking


@kernel
def update_prices(warehouse: Warehouse) -> None:
    """Update the SKUs' energy prices, which stay valid until the next pod is fetched."""
    if warehouse.status.priced:
        return
    warehouse.status.priced = True
    for pod in warehouse.pods:
        pod.lacking = 0
    for number, sku in enumerate(warehouse.skus):
        sku.price_kj = UNPRICED
        if sku.wanted and is_lacking(warehouse, number):
            for entry in stock_entries_of(warehouse, number):
                warehouse.pods[entry.pod].lacking += 1
    for order in waiting_orders(warehouse):
        price_order(warehouse, order)
    if warehouse.status.order != NOBODY:
        price_order(warehouse, warehouse.status.order)


@kernel
def price_order(warehouse: Warehouse, order: int) -> None:
    for line in lines_of(warehouse, order):
        if warehouse.skus[line.sku].price_kj == UNPRICED:
            price_sku(warehouse, line.sku)


@kernel
def price_sku(warehouse: Warehouse, sku: int) -> None:
    supplies, lacking = warehouse.supplies[sku, :], is_lacking(warehouse, sku)
    for supply in supplies:
        supply.price_kj = warehouse.settings.worst_trip_kj
    for entry in stock_entries_of(warehouse, sku):
        pod = warehouse.pods[entry.pod]
        if not pod.away:
            share = 1 / (pod.lacking + (not lacking))
            for station, supply in enumerate(supplies):
                leg = warehouse.site.legs[pod.location, station]
                supply.price_kj = min(supply.price_kj, (leg.out_kj + leg.back_kj) * share)
    least_kj = math.inf
    for supply in supplies:
        least_kj = min(least_kj, supply.price_kj)
    warehouse.skus[sku].price_kj = least_kj if lacking else 0.0
