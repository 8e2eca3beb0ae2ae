"""What a user's compiled rule sees of each legal choice in real time."""

from typing import NamedTuple

import numpy as np

from ...compiled import NOBODY, inlined_kernel, kernel
from ...decisions.turn import mark_chosen
from ...rules import Decision, Rule
from ...rules.own import Choices, following_option, own_choice
from ..model.classes import location_class
from ..model.locations import free_rank
from ..model.parts import OWN_RULES, part
from ..model.state import Warehouse
from ..model.stock import units_on
from ..model.waiting import can_start, lines_of
from ..operations.replenishment import roomiest_station
from .order import add_order, mark_station
from .restock import takes_lot
from .storage import add_location


class OrderOption(NamedTuple):
    """A waiting order that has stock, for a free slot of a pick station."""

    id: int
    """The order's number. Orders are numbered as they arrive."""
    station: int
    """The number of the station."""
    lines: int
    """The order's number of lines."""
    units: int
    """The order's number of units."""
    served_units: int
    """The order's units that are on pods already under way to the station."""
    missing_lines: int
    """The order's lines that the pods under way cannot fill, and so need another pod."""
    shared_lines: int
    """The lines of the station's orders that have one of this order's SKUs."""
    waited_s: float
    """The seconds since the order arrived."""
    slack_s: float
    """The seconds until the order is due. Negative once it is overdue."""
    seniority: int
    """The number of orders that have arrived since this order did, itself included."""


class PodOption(NamedTuple):
    """A stored pod with a unit that the station's orders still need, for a free robot to fetch."""

    id: int
    """The pod's number."""
    station: int
    """The number of the station that the pod would go to."""
    travel_s: float
    """The robot's estimated travel time to the pod plus that on to the station, in seconds."""
    to_station_s: float
    """The travel time from the pod to the station only, in seconds."""
    units: int
    """The pod's units that each of the station's orders needs, summed over those orders."""
    completes: int
    """The number of the station's orders that need no other pod after this one."""
    demanded: int
    """The pod's units that any open order needs, the backlog included."""
    skus: int
    """The number of different SKUs on the pod."""
    slack_s: float
    """The seconds until the most urgent order that the pod serves is due."""
    overdue_s: float
    """The seconds by which the orders that the pod serves are overdue, each weighted by the share
    of the order that the pod serves."""
    assigned_s: float
    """The seconds that the orders which the pod serves have been at the station, each weighted by
    the share of the order that the pod serves."""
    seniority: int
    """The highest `seniority` among the orders that the pod serves: the number of orders that have
    arrived since the oldest one did, itself included."""


class StorageOption(NamedTuple):
    """A free location, for the pod that leaves a station."""

    id: int
    """The location's number."""
    station: int
    """The number of the station. Pick stations are numbered before replenishment stations."""
    travel_s: float
    """The travel time from the station to the location, in seconds."""
    to_picking_s: float
    """The travel time from the location to the nearest pick station, in seconds."""
    x_m: float
    """The location's position from west to east, in metres."""
    y_m: float
    """The location's position from north to south, in metres."""
    is_home: bool
    """Whether the pod stood at this location at the start of the episode."""
    in_class: bool
    """Whether the location belongs to the pod's storage class, as in the rule `class`."""
    pod_demanded: int
    """The pod's units that any open order needs."""
    pod_popularity: float
    """The share of all order lines that are for the pod's SKUs, from 0 to 1."""


class RestockOption(NamedTuple):
    """A pod with room for the whole of the next lot, which is a delivery of one SKU."""

    id: int
    """The pod's number."""
    travel_s: float
    """The travel time from the pod to the replenishment station with the most room, in seconds."""
    to_picking_s: float
    """The travel time from the pod to the nearest pick station, in seconds."""
    free_share: float
    """The share of the pod's space that is neither stocked nor promised to a lot, from 0 to 1."""
    skus: int
    """The number of different SKUs on the pod."""
    held_units: int
    """The pod's unreserved units of the lot's SKU."""
    demanded: int
    """The pod's units that any open order needs."""
    is_due: bool
    """Whether the pod is due at a station for other lots, so that this lot needs no trip."""
    lot_units: int
    """The units in the lot."""


@inlined_kernel
def following_order(warehouse: Warehouse, at: int) -> int:
    for later in range(at + 1, warehouse.status.waiting_orders):
        if can_start(warehouse, warehouse.by_age[later]):
            return later
    return NOBODY


@inlined_kernel
def described_order(warehouse: Warehouse, at: int) -> OrderOption:
    status, order = warehouse.status, warehouse.orders[warehouse.by_age[at]]
    served, missing, shared = 0, 0, 0
    for line in lines_of(warehouse, warehouse.by_age[at]):
        sku = warehouse.skus[line.sku]
        served += min(line.units, sku.under_way)
        missing += sku.under_way < line.units
        shared += sku.at_station
    return OrderOption(
        id=order.number,
        station=status.station,
        lines=order.lines,
        units=order.units,
        served_units=served,
        missing_lines=missing,
        shared_lines=shared,
        waited_s=status.now_s - order.arrival_s,
        slack_s=order.due_s - status.now_s,
        seniority=status.drawn_orders - order.number,
    )


@inlined_kernel
def described_pod(warehouse: Warehouse, at: int) -> PodOption:
    option = warehouse.options[at]
    station = option.station
    out_s = warehouse.rankings.out_s[station, warehouse.pods[option.id].location]
    return PodOption(
        id=option.id,
        station=station,
        travel_s=np.float64(option.travel_s),
        to_station_s=np.float64(out_s),
        units=option.units,
        completes=option.completes,
        demanded=option.demanded,
        skus=warehouse.pod_stock[option.id].skus,
        slack_s=np.float64(option.slack_s),
        overdue_s=np.float64(option.overdue_s),
        assigned_s=np.float64(option.assigned_s),
        seniority=option.seniority,
    )


@inlined_kernel
def following_location(warehouse: Warehouse, rank: int) -> int:
    return free_rank(warehouse, warehouse.status.station, rank + 1)


@inlined_kernel
def described_location(warehouse: Warehouse, rank: int) -> StorageOption:
    station, pod = warehouse.status.station, warehouse.robots[warehouse.status.robot].pod
    number, stock = warehouse.rankings.locations[station, rank], warehouse.pod_stock[pod]
    location = warehouse.floor.locations[number]
    return StorageOption(
        id=number,
        station=station,
        travel_s=np.float64(warehouse.floor.trips[station, number].back_s),
        to_picking_s=np.float64(location.to_picking_s),
        x_m=np.float64(location.x_m),
        y_m=np.float64(location.y_m),
        is_home=number == stock.home,
        in_class=location_class(warehouse, number) == stock.storage_class,
        pod_demanded=warehouse.pods[pod].demanded,
        pod_popularity=max(np.float64(stock.popularity), np.float64(0)),
    )


@inlined_kernel
def following_pod_with_room(warehouse: Warehouse, pod: int) -> int:
    for later in range(pod + 1, len(warehouse.pods)):
        if takes_lot(warehouse, later):
            return later
    return NOBODY


@inlined_kernel
def described_pod_with_room(warehouse: Warehouse, number: int) -> RestockOption:
    pod, stock = warehouse.pods[number], warehouse.pod_stock[number]
    lot, station = warehouse.lots[warehouse.status.first_lot], roomiest_station(warehouse, NOBODY)
    return RestockOption(
        id=number,
        travel_s=np.float64(warehouse.rankings.out_s[station, pod.location]),
        to_picking_s=np.float64(warehouse.floor.locations[pod.location].to_picking_s),
        free_share=1 - stock.slots / warehouse.settings.pod_slots,
        skus=stock.skus,
        held_units=units_on(warehouse, number, lot.sku),
        demanded=pod.demanded,
        is_due=stock.lots > 0,
        lot_units=lot.units,
    )


OWN_CHOICES = {
    Decision.ORDER: Choices(OrderOption, following_order, described_order),
    Decision.POD: Choices(PodOption, following_option, described_pod),
    Decision.STORAGE: Choices(StorageOption, following_location, described_location),
    Decision.RESTOCK: Choices(RestockOption, following_pod_with_room, described_pod_with_room),
}


@part(OWN_RULES)
def add_own_choice(warehouse: Warehouse) -> None:
    """Make the choice of the user's rule an option. For `restock`, `pod_by_rule` has done that."""
    decision, station = warehouse.turn.decision, warehouse.status.station
    if decision == Decision.ORDER:
        add_own_order(warehouse, station)
    elif decision != Decision.RESTOCK:
        at = own_choice(warehouse, decision)
        if decision == Decision.STORAGE and at != NOBODY:
            at = add_location(warehouse, warehouse.rankings.locations[station, at])
        mark_chosen(warehouse.options[max(at, 0)], Rule.OWN)


@kernel
def add_own_order(warehouse: Warehouse, station: int) -> None:
    mark_station(warehouse, station, 1)
    at = own_choice(warehouse, Decision.ORDER)
    if at != NOBODY:
        add_order(warehouse, warehouse.by_age[at])
        mark_chosen(warehouse.options[warehouse.orders[warehouse.by_age[at]].option], Rule.OWN)
    mark_station(warehouse, station, -1)
