"""The arrays of a wave search. They cover only the ordered SKUs, and the pods that hold any."""

from typing import NamedTuple

from rmfs_gym.compiled import Array, Float32, Grid, Int64, Record, Table


class Status(Record):
    stations: int  # The backlog counts as one more, at which nothing is ever short.
    station_orders: int
    balance_lines: int
    per_kj: float
    key: Int64
    draws: Int64
    iteration: Int64
    shortages: int
    fetched: int
    imbalance: int
    cost: float  # the cost of the fetched pods, by their linear prices
    ceiling: float  # the search keeps `cost` below this
    margin: float  # lowers the ceiling, since the linear prices understate the cost
    exchange: float  # the weight of shortage that a unit of cost has lately been worth
    best_cost: float
    lowest_cost: float  # a lower bound on the cost of any plan


class Order(Record):
    first_line: int
    lines: int
    station: int
    place: int  # its index in that station's row of `members`
    best: int  # its station in the best plan
    required: bool
    moved: Int64  # the iteration in which the order last moved
    seen: Int64  # scratch: the draw at which it was last counted


class Pod(Record):
    first_line: int
    lines: int
    station: int
    place: int  # its index in `fetched`
    next_face: int  # in a ring of the faces of one pod; for most, itself
    best: int
    moved: Int64
    seen: Int64


class Line(Record):
    """A SKU and its units, in an order or on a pod."""

    sku: int
    units: int


class Sku(Record):
    first_pod: int
    pods: int
    first_order: int
    orders: int


class Cell(Record):
    """A SKU at a station."""

    short: int  # units needed less units there
    weight: Float32
    place: int  # its index in `shortages`


class Shortage(Record):
    station: int
    sku: int


class Station(Record):
    orders: int
    lines: int
    return_kj: float  # the going price for storing one more of its pods


class Location(Record):
    is_free: bool
    rent_kj: float  # what a vacancy there is worth


class Search(NamedTuple):
    """The search's state. Each array has a first axis of length one, which kernels do not see."""

    status: Status
    orders: Table[Order]
    pods: Table[Pod]
    lines: Table[Line]
    skus: Table[Sku]
    holders: Array  # for each SKU, a stretch of pods and one of orders
    cells: Grid[Cell]  # (stations + 1, skus)
    shortages: Table[Shortage]
    stations: Table[Station]
    members: Array  # (stations + 1, orders)
    fetched: Array
    cluster: Array  # scratch
    base_costs: Array  # (pods, stations): the cost without the return trip
    costs: Array  # (pods, stations): `base_costs` plus a linear price for the return trip
    back_kj: Array  # (stations, locations)
    locations: Table[Location]  # each pod's, and then the free ones
