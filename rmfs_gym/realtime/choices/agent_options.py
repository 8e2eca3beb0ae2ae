"""The extra options that an agent has in v1, and the pod scores that sort its candidates."""

import math

from ...compiled import NOBODY, inlined_kernel, kernel
from ...compiled.preloading import preload
from ...decisions.turn import add_option, draw_option, is_option
from ...rules import Decision
from ...rules.preferences import Option
from ...rules.stock_entries import stock_entries_of
from ..model.locations import is_elsewhere
from ..model.parts import FEATURES_V1, part
from ..model.state import Warehouse
from ..model.stock import holdings_of, units_on
from ..model.waiting import can_start, is_starving, lines_of
from ..operations.picking import assign_order
from .dispatch import spans_stations
from .order import urgency
from .outlook import clear_outlook, fill_outlook, regret, value_of, with_best_pod
from .pod import empty_drive_s, option_for

WAIT = -1
"""The id of the choice to keep a station's free slots empty."""
LOCATIONS_SEARCHED = 256
"""Pods that only backlog orders need are looked for on this many locations near the station."""
LINES_COMPARED = 16
"""The best pod is looked up for at most this many of an order's missing lines."""
PODS_PRELOADED = 16
BACKLOG_MARGIN = 1.5
"""A pod that only backlog orders need is offered if its value is within this much of the best."""


@kernel
def add_agent_options(warehouse: Warehouse) -> None:
    if not (warehouse.settings.is_v1 and has_outlook(warehouse)):
        return
    if spans_stations(warehouse):
        rank_for_each_station(warehouse)
    else:
        rank_options(warehouse)


@kernel
def rank_for_each_station(warehouse: Warehouse) -> None:
    """Rank the options for each pick station that is not winding down. Leaves no marks behind."""
    for number, station in enumerate(warehouse.stations[: warehouse.floor.pick_stations]):
        if not station.winds_down:
            warehouse.status.station = number
            rank_options(warehouse)
            clear_outlook(warehouse, number)


@part(FEATURES_V1)
def rank_options(warehouse: Warehouse) -> None:
    """Scores the station's pods. The observer clears the marks that this leaves."""
    if warehouse.turn.decision == Decision.ORDER:
        preload_copies(warehouse)
    fill_outlook(warehouse, warehouse.status.station)
    if warehouse.turn.decision == Decision.ORDER:
        rank_orders(warehouse)
    elif warehouse.turn.decision == Decision.POD:
        rank_pods(warehouse)


@kernel
def preload_copies(warehouse: Warehouse) -> None:
    for option in warehouse.options[: warehouse.turn.options]:
        for line in lines_of(warehouse, option.id):
            preload(stock_entries_of(warehouse, line.sku)[:PODS_PRELOADED])


@kernel
def has_outlook(warehouse: Warehouse) -> bool:
    decision = warehouse.turn.decision
    is_picked = (
        decision == Decision.STORAGE and warehouse.status.station < warehouse.floor.pick_stations
    )
    return decision == Decision.ORDER or decision == Decision.POD or is_picked


@kernel
def rank_orders(warehouse: Warehouse) -> None:
    for option in warehouse.options[: warehouse.turn.options]:
        merit = 2.0 * is_starving(warehouse, option.seniority)
        merit += urgency(option.slack_s) / 2
        first, missing = warehouse.orders[option.id].first_line, 0
        for at, line in enumerate(lines_of(warehouse, option.id), first):
            under_way = warehouse.skus[line.sku].under_way
            merit += warehouse.prices[at] * min(line.units, under_way)
            if under_way < line.units and missing < LINES_COMPARED:
                missing += 1
                merit -= 0.25 + regret(warehouse, with_best_pod(warehouse, line.sku).best)
            elif under_way < line.units:
                merit -= 1.25
        option.heuristic = merit
    if may_wait(warehouse):
        warehouse.turn.always_listed = warehouse.turn.options
        option = add_option(warehouse, WAIT)
        option.heuristic, option.seniority = -0.25, 0


@kernel
def may_wait(warehouse: Warehouse) -> bool:
    """Whether the agent may keep the station's free slots empty.

    The station must have an order, so that some event there is sure to end the wait.
    """
    return warehouse.settings.may_wait and warehouse.stations[warehouse.status.station].orders > 0


@kernel
def rank_pods(warehouse: Warehouse) -> None:
    station, highest = warehouse.status.station, -math.inf
    for option in warehouse.options[: warehouse.turn.options]:
        if option.station == station:
            option.heuristic = fetching_value(warehouse, option.id)
            highest = max(highest, option.heuristic)
            option.heuristic += 2 * is_starving(warehouse, option.seniority)
    if not warehouse.stations[station].waits or warehouse.stations[station].closed:
        return
    highest = max(highest, warehouse.outlook.best - BACKLOG_MARGIN)
    for wanted in warehouse.wanted_skus[: warehouse.outlook.marked]:
        add_for_backlog(warehouse, wanted.pod, highest - BACKLOG_MARGIN)
    for location in warehouse.rankings.locations[station, :LOCATIONS_SEARCHED]:
        add_for_backlog(warehouse, warehouse.occupant[location], highest - BACKLOG_MARGIN)


@kernel
def fetching_value(warehouse: Warehouse, pod: int) -> float:
    empty_s = empty_drive_s(warehouse, warehouse.status.robot, warehouse.pods[pod].location)
    return (
        value_of(warehouse, pod, warehouse.status.station)
        - warehouse.outlook.trip_cost * empty_s / 3
    )


@kernel
def add_for_backlog(warehouse: Warehouse, number: int, least: float) -> None:
    station = warehouse.status.station
    if number == NOBODY or value_of(warehouse, number, station) < least:
        return
    pod = warehouse.pods[number]
    if pod.robot != NOBODY or is_option(warehouse, pod.option, number):
        return
    if is_elsewhere(warehouse, station, pod.location):
        return
    first = first_order_for(warehouse, number)
    if first != NOBODY:
        option = option_for(warehouse, number)
        option.order, option.demanded = first, pod.demanded
        option.heuristic = fetching_value(warehouse, number)
        option.travel_s = empty_drive_s(warehouse, warehouse.status.robot, pod.location)
        option.travel_s += warehouse.floor.trips[station, pod.location].out_s


@kernel
def first_order_for(warehouse: Warehouse, pod: int) -> int:
    """The waiting order that needs this pod and lacks the fewest lines with it; ties by age."""
    first, fewest, oldest = NOBODY, len(warehouse.skus) + 1, 0
    for holding in holdings_of(warehouse, pod):
        link = warehouse.skus[holding.sku].waiting_line
        while link != NOBODY:
            line = warehouse.lines[link]
            link = line.next
            if line.units > warehouse.skus[line.sku].under_way and can_start(warehouse, line.order):
                lacking = lines_lacking(warehouse, line.order, pod, NOBODY, fewest + 1)
                number = int(warehouse.orders[line.order].number)
                if lacking < fewest or (lacking == fewest and number < oldest):
                    first, fewest, oldest = line.order, lacking, number
    return first


@inlined_kernel
def lines_lacking(warehouse: Warehouse, order: int, pod: int, but_for: int, most: int) -> int:
    """Count the order's lines that this pod and the pods under way cannot fill, up to `most`.

    The line of the SKU `but_for` is not counted.
    """
    count = 0
    for line in lines_of(warehouse, order):
        short = line.units - warehouse.skus[line.sku].under_way
        if short > 0 and line.sku != but_for:
            count += units_on(warehouse, pod, line.sku) < short
            if count == most:
                break
    return count


@kernel
def fetch_for_backlog(warehouse: Warehouse, robot: int, option: Option) -> None:
    """Assign the order that the pod is fetched for to a slot that the station has kept empty."""
    warehouse.robots[robot].woken = True  # so that the order does not send it looking for work
    assign_order(warehouse, option.order, warehouse.status.station)
    warehouse.robots[robot].woken = False


@kernel
def offer_backlog(warehouse: Warehouse) -> None:
    """Offer an agent pods for backlog orders when the station's own orders need no pod.

    Rules have no choice in that situation.
    """
    number, is_shared = warehouse.status.station, warehouse.settings.any_station
    if warehouse.turn.options or not warehouse.learned[Decision.POD]:
        return
    stations = warehouse.stations[: warehouse.floor.pick_stations]
    for station in stations if is_shared else stations[number : number + 1]:
        if station.waits and not station.winds_down:
            add_agent_options(warehouse)
            if not is_shared:
                clear_outlook(warehouse, number)
            draw_option(warehouse)
            return
