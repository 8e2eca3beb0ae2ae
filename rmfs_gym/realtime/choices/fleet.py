"""The `fleet` decision: how many workers and robots pick, and how many replenish?"""

import math

from ...compiled import NOBODY, kernel
from ...decisions.turn import add_option, mark_chosen, position_of
from ...rules import Decision, Rule
from ..model.entities import Allocation
from ..model.parts import REALLOCATION, part
from ..model.prices import popularity_of
from ..model.state import Warehouse
from ..operations.backlog import is_peak


@part(REALLOCATION)
def gather_allocations(warehouse: Warehouse) -> None:
    """Offer every allocation. If rounding makes several alike, only the first is offered."""
    settings, status = warehouse.settings, warehouse.status
    status.robot, status.station, warehouse.turn.decision = NOBODY, NOBODY, Decision.FLEET
    status.stockout = stockout_share(warehouse)
    best, least = 0, math.inf
    for number, allocation in enumerate(warehouse.allocations.table):
        if allocation.same_as == number:
            option = add_option(warehouse, number)
            option.heuristic = -cost_after_next_event(warehouse, allocation)
            option.is_home = number == settings.fixed
            option.travel_s = 0.0
            if -option.heuristic < least:
                best, least = number, -option.heuristic
    by_demand = settings.in_peak if is_peak(warehouse) else settings.off_peak
    is_picking_dearer = picking_eur_s(warehouse) >= replenishing_eur_s(warehouse)
    by_cost = settings.picking_dearer if is_picking_dearer else settings.replenishing_dearer
    mark_chosen(warehouse.options[position_of(warehouse, by_demand)], Rule.DEMAND_DEPENDENT)
    mark_chosen(warehouse.options[position_of(warehouse, by_cost)], Rule.COST_DEPENDENT)
    mark_chosen(warehouse.options[position_of(warehouse, best)], Rule.STATE_DEPENDENT)


@kernel
def stockout_share(warehouse: Warehouse) -> float:
    """The share of demand that is for SKUs without unpromised stock."""
    share = 0.0
    for number, sku in enumerate(warehouse.skus):
        share += popularity_of(warehouse, number) * (sku.on_pods <= sku.demand)
    return share


@kernel
def orders_per_s(warehouse: Warehouse) -> float:
    settings = warehouse.demand.settings
    return settings.peak_per_s if is_peak(warehouse) else settings.normal_per_s


@kernel
def open_lots(warehouse: Warehouse) -> int:
    lots = warehouse.status.lots
    for station in warehouse.stations[warehouse.floor.pick_stations :]:
        lots += station.puts
    return lots


@kernel
def picking_eur_s(warehouse: Warehouse) -> float:
    """The cost per second of open and refused orders: equation 5.4 of Merschformann's thesis."""
    settings, status = warehouse.settings, warehouse.status
    refused = orders_per_s(warehouse) * (status.waiting_orders >= settings.backlog)
    return status.open_orders * settings.waiting_eur_s + refused * settings.lost_order_eur


@kernel
def replenishing_eur_s(warehouse: Warehouse) -> float:
    """Equation 5.5 of Merschformann's thesis, with the true probability of a stock-out."""
    return warehouse.status.stockout * orders_per_s(warehouse) * warehouse.settings.lost_order_eur


@kernel
def visits_per_s(robots: int, workers: int, trip_s: float, service_s: float) -> float:
    """Mean value analysis of robots that circle between the floor and the workers.

    Several workers count as one who is that much faster, and a delay (Seidmann's approximation).
    """
    rate = queue = 0.0
    for count in range(1, robots + 1 if workers else 0):
        wait_s = service_s / workers * (1 + queue)
        rate = count / (trip_s + service_s * (workers - 1) / workers + wait_s)
        queue = rate * wait_s
    return rate


@kernel
def picks_per_s(warehouse: Warehouse, allocation: Allocation) -> float:
    settings = warehouse.settings
    robots = min(allocation.pick_robots, warehouse.status.open_orders)
    return visits_per_s(robots, allocation.pickers, settings.pick_trip_s, settings.handle_s)


@kernel
def puts_per_s(warehouse: Warehouse, allocation: Allocation) -> float:
    settings = warehouse.settings
    robots = min(allocation.put_robots, open_lots(warehouse))
    return visits_per_s(robots, allocation.putters, settings.put_trip_s, settings.put_s)


@kernel
def cost_after_next_event(warehouse: Warehouse, allocation: Allocation) -> float:
    """The expected change in the cost rate at the next arrival, pick or put.

    This is equation 5.16 of Merschformann's thesis, minus the present cost.
    """
    settings = warehouse.settings
    lots = max(open_lots(warehouse), 1)
    lot_eur_s = settings.stockout_exponent * replenishing_eur_s(warehouse) / lots
    lots_per_pick = 2 / (settings.fewest_lot_units + settings.most_lot_units)
    arrivals = orders_per_s(warehouse)
    picks, puts = picks_per_s(warehouse, allocation), puts_per_s(warehouse, allocation)
    change = (arrivals - picks) * settings.waiting_eur_s
    change += (lots_per_pick * picks - puts) * lot_eur_s
    return change / (arrivals + picks + puts)
