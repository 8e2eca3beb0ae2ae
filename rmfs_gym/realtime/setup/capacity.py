"""Whether the floor and the pods have room for what a scenario asks of them."""

import math

import numpy as np

from ...demand import DemandModel
from ...demand.contents import Contents, describe_unstocked
from ...errors import InputError, warn
from ...scenario import RealtimeScenario
from ...scenario.realtime import Stock

MOST_POD_SKUS = 1000


def with_room_for(scenario: RealtimeScenario, skus: int) -> RealtimeScenario:
    """Enlarge the pods until an order file's SKUs take at most half of their places for SKUs."""
    stock, places = scenario.stock, math.ceil(2 * skus / scenario.stock.pods)
    slots = places * stock.unit_slots[1]
    is_fixed = scenario.demand.orders is None or stock.contents or places > MOST_POD_SKUS
    if is_fixed or (places <= stock.pod_skus and slots <= stock.pod_slots):
        return scenario
    sizes = {"pod_skus": max(places, stock.pod_skus), "pod_slots": max(slots, stock.pod_slots)}
    warn(
        f"To stock {skus:,} SKUs on {stock.pods:,} pods, stock.pod_skus is raised to "
        f"{sizes['pod_skus']} and stock.pod_slots to {sizes['pod_slots']}."
    )
    return scenario.model_copy(update={"stock": stock.model_copy(update=sizes)})


def most_order_units(stock: Stock) -> int:
    """The largest order: a quarter of all pod space. A larger one might never be in stock."""
    return stock.pods * (stock.pod_slots // stock.unit_slots[1]) // 4


def check_fleet_fits(scenario: RealtimeScenario, locations: int) -> None:
    if scenario.traffic != "free" and scenario.fleet.robots >= locations:
        raise InputError(
            f"With traffic each robot needs a location to rest on, and one must be spare. "
            f"{locations:,} locations take {locations - 1:,} robots, not {scenario.fleet.robots:,}."
        )
    if scenario.repositioning.is_on and scenario.stock.pods * locations >= 2**31:
        raise InputError("With repositioning, pods x locations must stay below 2 billion.")


def check_every_sku_fits(scenario: RealtimeScenario, skus: int) -> None:
    stock = scenario.stock
    room = stock.pods * min(stock.pod_skus, stock.pod_slots // stock.unit_slots[1])
    if skus > room:
        raise InputError(
            f"{stock.pods} pods are sure to hold only {room:,} SKUs, and there are {skus:,}. "
            "Raise stock.pods, stock.pod_skus or stock.pod_slots."
        )


def check_room_to_restock(scenario: RealtimeScenario, skus: int) -> None:
    """Refuse pods with too few places for SKUs.

    The backlog would otherwise fill with orders whose stock can never come.
    """
    stock = scenario.stock
    places = min(math.ceil(2 * stock.pod_slots / scenario.lot_slots), skus)
    if stock.pod_skus < places and not stock.contents:
        raise InputError(
            f"With stock.pod_skus at {stock.pod_skus}, pods would run out of places for SKUs while "
            f"they still have space. Raise it to {places}, or lower stock.pod_slots."
        )


def check_order_sizes(scenario: RealtimeScenario, demand: DemandModel) -> None:
    most, starts = most_order_units(scenario.stock), demand.basket_starts
    remedy = "Raise stock.pods or stock.pod_slots."
    if scenario.demand.orders is None:
        if scenario.demand.units.high > most:
            raise InputError(
                f"An order line of {scenario.demand.units.high:,} units could take over a quarter "
                f"of all pod space. Keep lines to {most:,} units, or raise stock.pods."
            )
        return
    sizes = np.add.reduceat(demand.basket_units[: starts[-1]], starts[:-1], dtype=np.int64)
    words = f"over {most:,} units, a quarter of all pod space"
    if sizes.min() > most:
        raise InputError(f"Every order of {scenario.demand.orders} has {words}. {remedy}")
    if sizes.max() > most:
        warn(f"Orders of {scenario.demand.orders} with {words}, count as unserved. {remedy}")


def check_contents_fit(scenario: RealtimeScenario, contents: Contents) -> None:
    stock, rows = scenario.stock, contents.rows
    slots = np.bincount(rows["pod"], rows["units"]).max(initial=0) * stock.unit_slots[1]
    if slots > stock.pod_slots:
        raise InputError(f"A pod of {stock.contents} needs stock.pod_slots of {slots:,.0f}.")
    if unstocked := describe_unstocked(scenario, contents):
        warn(f"{unstocked} Their orders wait for replenishment.")
