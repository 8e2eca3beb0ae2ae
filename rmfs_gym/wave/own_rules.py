"""What a user's compiled rule sees of each option in a wave."""

from typing import NamedTuple

import numpy as np

from ..compiled import inlined_kernel
from ..rules import Decision
from ..rules.own import Choices, following_option
from .state import Warehouse


class OrderOption(NamedTuple):
    """A waiting order, together with a station that can take it."""

    id: int
    """The order's number times the number of stations, plus the station's number."""
    station: int
    """The number of the station."""
    lines: int
    """The order's number of lines."""
    served_units: int
    """The order's units that are on pods that the station already has."""
    shared_lines: int
    """The lines of the station's orders that have one of this order's SKUs."""
    seniority: int
    """The number of orders that have arrived since this order did, itself included."""


class PodOption(NamedTuple):
    """A stored pod with a SKU that the order just assigned still lacks."""

    id: int
    """The pod's number."""
    station: int
    """The number of the station."""
    travel_s: float
    """The travel time from the pod to the station, in seconds."""
    units: int
    """The pod's units that the station still lacks."""
    completes: int
    """1 if the order needs no other pod after this one, and otherwise 0."""
    demanded: int
    """The pod's units that any order of the wave still needs."""


class StorageOption(NamedTuple):
    """A free location, for a pod that returns at the end of the wave."""

    id: int
    """The location's number."""
    station: int
    """The number of the station that the pod comes from."""
    travel_s: float
    """The travel time from the station to the location, in seconds."""
    to_picking_s: float
    """The travel time from the location to the nearest station, in seconds."""
    is_home: bool
    """Whether the pod stood at this location at the start of the episode."""
    in_class: bool
    """Whether the location belongs to the pod's storage class, as in the rule `class`."""
    pod_popularity: float
    """The share of all order lines that are for the pod's SKUs, from 0 to 1."""


@inlined_kernel
def described_order(warehouse: Warehouse, at: int) -> OrderOption:
    option = warehouse.options[at]
    order, station = divmod(option.id, len(warehouse.stations))
    return OrderOption(
        id=option.id,
        station=station,
        lines=warehouse.orders[order].lines,
        served_units=option.units,
        shared_lines=option.shared_lines,
        seniority=option.seniority,
    )


@inlined_kernel
def described_pod(warehouse: Warehouse, at: int) -> PodOption:
    option = warehouse.options[at]
    return PodOption(
        id=option.id,
        station=warehouse.status.station,
        travel_s=np.float64(option.travel_s),
        units=option.units,
        completes=option.completes,
        demanded=option.demanded,
    )


@inlined_kernel
def described_location(warehouse: Warehouse, at: int) -> StorageOption:
    option, pod = warehouse.options[at], warehouse.fetched[warehouse.status.returned]
    return StorageOption(
        id=option.id,
        station=warehouse.status.station,
        travel_s=np.float64(option.travel_s),
        to_picking_s=np.float64(option.to_picking_s),
        is_home=option.is_home,
        in_class=option.in_class,
        pod_popularity=np.float64(warehouse.pods[pod].popularity),
    )


OWN_CHOICES = {
    Decision.ORDER: Choices(OrderOption, following_option, described_order),
    Decision.POD: Choices(PodOption, following_option, described_pod),
    Decision.STORAGE: Choices(StorageOption, following_option, described_location),
}
