"""A warehouse: what its batch shares, and its own arrays."""

from enum import IntEnum
from typing import NamedTuple

from ..compiled import Array, Grid, Int64, Record, Table
from ..decisions.options import Option
from ..decisions.turn import Turn
from ..demand import DemandModel
from ..demand.arrivals import ArrivalClock
from ..floor import Floor
from .entities import (
    Copy,
    Holding,
    Line,
    Lot,
    Order,
    Pick,
    Pod,
    Robot,
    Shelves,
    Sku,
    Station,
    Supply,
)


class Settings(Record):
    """The scenario's numbers, mostly under the same names."""

    warmup_s: float
    horizon_s: float
    recheck_s: float
    replenishment_robots: int  # 0 where the fleet is shared
    backlog: int
    pick_s: float
    handle_s: float
    pod_change_s: float
    pod_slots: int
    fewest_unit_slots: int
    most_unit_slots: int
    initial_fill: float
    redraw_sold_out: bool
    pause_orders_below: float
    resume_orders_above: float
    steady: bool
    start_below: float
    stop_above: float
    lot_backlog: int
    lot_batch: int
    fewest_lot_units: int
    most_lot_units: int
    return_share: float
    put_s: float
    station_slots: int


class Rankings(NamedTuple):
    """Locations by time from each station and, in the last row, by time to a pick station."""

    locations: Array  # (stations + 1, locations)
    ranks: Array  # (locations, stations + 1)


class Term(IntEnum):
    """What a reward is made of."""

    UNITS = 0
    ENERGY_KJ = 1
    ROBOT_S = 2
    LATE_ORDERS = 3
    OVERDUE_S = 4


class Totals(Record):
    """What has happened since the episode began."""

    units: float
    energy_kj: float
    late_orders: float  # completed late; at the horizon, the overdue open ones join them
    overdue_s: float
    orders: float
    pod_visits: float
    distance_m: float
    turnover_s: float
    offset_s: float


class Status(Record):
    now_s: float
    events: int
    scheduled: Int64
    robot: int  # that the pending decision is about
    station: int  # likewise
    slots_due: bool  # an event to fill order slots is pending
    arrival_due: bool  # an event for the next arrival is pending
    drawn_orders: Int64
    waiting_orders: int
    overdue_orders: int
    spare_order: int  # where the search for an unused record starts
    orders_paused: bool
    oldest_open_s: float
    stocked_slots: Int64
    incoming_slots: Int64
    replenishing: bool
    drawn_lots: Int64
    assigned_lots: Int64
    first_lot: int  # in the ring of queued lots
    lots: int
    rechecks: Int64
    graded_s: float
    logged: Int64


class Event(Record):
    time_s: float
    sequence: Int64  # of two at the same time, the one scheduled first happens first
    kind: int
    subject: int


class LogEntry(Record):
    time_s: float
    kind: int
    robot: int
    pod: int
    station: int
    location: int
    order: Int64  # its number
    sku: int
    units: int


class Warehouse(NamedTuple):
    """Shapes are those that a kernel sees. In a batch, each array has the slot as a first axis."""

    settings: Settings
    floor: Floor
    rankings: Rankings
    demand: DemandModel

    status: Status
    events: Table[Event]  # a binary heap
    arrivals: ArrivalClock
    robots: Table[Robot]
    picks: Grid[Pick]  # (robots, order slots x most lines): rings
    stations: Table[Station]
    inbound: Array  # (stations, robots): by time of arrival
    station_orders: Array  # (pick stations, order slots): the oldest first
    puts: Grid[Lot]  # (replenishment stations, most lots): the oldest first
    pods: Table[Pod]
    shelves: Table[Shelves]  # by pod
    holdings: Grid[Holding]  # (pods, most SKUs on one)
    skus: Table[Sku]
    supplies: Table[Supply]  # by SKU
    copies: Table[Copy]  # a stretch for each SKU
    occupant: Array  # (locations,): the pod that is there or on its way there
    vacant: Array  # (stations + 1, words): a bit for each free location, by ranking
    orders: Table[Order]
    lines: Table[Line]  # a stretch for each order
    by_age: Array  # (backlog,): the waiting orders, the oldest first
    by_due: Array  # (backlog,): the same, by due time
    outside: Order  # scratch: one that queues outside the backlog
    lots: Table[Lot]  # a ring of those without a station
    filling: Array  # (classes,): the pod that Emptiest or Class is filling
    totals: Totals
    warmup_totals: Totals
    turnovers: Array  # a histogram of the measured orders
    log: Table[LogEntry]

    turn: Turn
    learned: Array
    applies: Array
    rules: Array
    options: Table[Option]
    candidates: Array
    rule_rows: Array
    observation: Array
    unreported: Array
    step_terms: Array
