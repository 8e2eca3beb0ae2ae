"""A scenario's floor and stock, with the orders from which its episodes draw."""

from functools import lru_cache
from pathlib import Path

import numpy as np

from ..compiled import Array
from ..demand.distributions import size_probabilities, sku_probabilities
from ..demand.history import PARTS
from ..errors import InputError, warn
from ..formats.shelves import ShelfFloor
from ..formats.text import stamp
from ..scenario.cobots import CobotsScenario
from .floors import floor_in, generated_floor
from .problem import Problem
from .sources import OrderBook, assembled, demand_in, stock_in

POOL_ORDERS = 20_000
"""The number of orders that are generated, once. Each episode draws its orders from this pool."""


def pool_of(scenario: CobotsScenario) -> Problem:
    """The problem that holds all orders from which the scenario's episodes draw."""
    files = scenario.layout, scenario.stock.contents, scenario.demand.orders
    return cached_pool(scenario, *((Path(f).absolute(), stamp(Path(f))) for f in files if f))


@lru_cache(maxsize=4)
def cached_pool(scenario: CobotsScenario, *identity: object) -> Problem:
    floor = floor_in(Path(scenario.layout)) if scenario.layout else generated_floor(scenario.floor)
    generator, file = np.random.default_rng(scenario.stock.seed), scenario.demand.orders
    demand = (
        demand_in(Path(file), scenario.demand.read_options)
        if file
        else generated_demand(scenario, generator)
    )
    if file and scenario.stock.contents:
        stock, unit_kg = stock_in(Path(scenario.stock.contents), floor, demand, Path(file))
    else:
        stock, unit_kg = generated_stock(scenario, floor, demand, generator), demand.unit_kg
        if file and (unknown := np.isnan(unit_kg[np.unique(demand.lines[:, 0])]).sum()):
            warn(f"{file} gives no weight for {unknown:,} SKUs. They get one from stock.unit_kg.")
        drawn_kg = generator.uniform(*scenario.stock.unit_kg, len(unit_kg)).round(2).clip(0.001)
        unit_kg = np.where(np.isnan(unit_kg), drawn_kg, unit_kg)
    pool = assembled(floor, stock, demand._replace(unit_kg=unit_kg), scenario.capacity_kg)
    part = PARTS[scenario.demand.part or "training"] if file else (0, 100)
    return possible_orders(
        pool, np.arange(*(pool.orders * percent // 100 for percent in part)), file
    )


def possible_orders(pool: Problem, orders: Array, file: str | None) -> Problem:
    goods = pool.goods
    is_short = goods.lines["units"] > pool.units_by_sku(goods.copies)[goods.lines["sku"]]
    is_bad = np.logical_or.reduceat(is_short, goods.first_line[:-1]) | (
        goods.order_g > goods.capacity_g
    )
    cause = f"heavier than capacity_kg ({goods.capacity_g / 1000:g}) or short of stock"
    if not len(orders):
        raise InputError(f"{file} has too few orders to split. Use --set demand.part=all")
    if is_bad[orders].all():
        raise InputError(f"All orders are {cause}. Raise capacity_kg.")
    if (count := is_bad[orders].sum()) > (0 if file else len(orders) // 5):
        warn(f"{count / len(orders):.1%} of the orders are {cause}. They are left out.")
    return pool.with_orders(orders[~is_bad[orders]])


def generated_demand(scenario: CobotsScenario, generator: np.random.Generator) -> OrderBook:
    """A SKU that is drawn twice for an order makes one line."""
    own = scenario.demand

    def draw(chances: Array, count: int) -> Array:
        return generator.choice(len(chances), count, p=chances)

    orders = np.repeat(np.arange(POOL_ORDERS), draw(size_probabilities(own.lines), POOL_ORDERS))
    skus = draw(sku_probabilities(own.popularity, own.skus), len(orders))
    orders, skus = np.unique(np.c_[orders, skus], axis=0).T
    lines = np.c_[skus, draw(size_probabilities(own.units), len(skus))]
    first_line = np.searchsorted(orders, np.arange(POOL_ORDERS + 1))
    return OrderBook(
        lines, first_line, range(own.skus), range(POOL_ORDERS), np.full(own.skus, np.nan), {}, {}
    )


def generated_stock(
    scenario: CobotsScenario, floor: ShelfFloor, demand: OrderBook, generator: np.random.Generator
) -> Array:
    """Each SKU is on shelves that are drawn without regard to its popularity."""
    skus, count = (
        np.unique(demand.lines[:, 0]),
        min(scenario.stock.shelves_a_sku, len(floor.fronts)),
    )
    shelves = np.ravel([generator.choice(len(floor.fronts), count, replace=False) for _ in skus])
    taken = np.bincount(*demand.lines.T)[skus] * scenario.orders / len(demand.orders)
    units = np.maximum(np.ceil(3 * taken / count), scenario.stock.units).astype(int)
    return np.c_[shelves, np.repeat(skus, count), np.repeat(units, count)]
