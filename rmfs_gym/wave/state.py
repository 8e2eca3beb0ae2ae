"""A warehouse that picks in waves: what its batch shares, and its own arrays."""

from enum import IntEnum
from typing import NamedTuple

from ..compiled import Array, Float32, Grid, Record, Table
from ..decisions.turn import Turn
from ..demand import DemandModel
from ..demand.baskets import Item
from ..demand.contents import Contents
from ..floor import Floor
from ..rules.classes import Classified
from ..rules.preferences import Option
from ..rules.stock_entries import StockEntry
from ..scenario.wave import MOST_STATION_ORDERS

UNLIMITED = MOST_STATION_ORDERS
"""Unlimited stock is this many units, of which a line needs one."""


class Term(IntEnum):
    LINES = 0
    """An order's lines, booked when the order is assigned."""
    ENERGY_KJ = 1
    """The energy of a pod's round trip, booked when the pod is fetched and corrected later, plus
    the penalty for unserved orders."""
    POD_VISITS = 2
    """One visit whenever a pod is fetched, plus the penalty for unserved orders."""
    UNSERVED_ORDERS = 3
    """The orders that a wave should have assigned and did not, booked when the wave ends."""


class Settings(Record):
    waves: int
    wave_orders: int
    station_orders: int
    balance_lines: int
    backlog: int
    finite: bool
    fewest_units: int
    most_units: int
    worst_trip_kj: float  # the dearest round trip


class Status(Record):
    wave: int
    drawn_orders: int
    known_orders: int  # in a fork: the orders that had come when it was made; otherwise 0
    waiting_orders: int
    owed: int  # orders that should have been assigned by the end of this wave, and are not
    quota: int  # those of them that this wave still has to take
    allocating: bool
    order: int  # the order that pods are being fetched for
    station: int  # the station that the pending decision is about
    assigned: int  # orders in this wave
    fetched: int  # pods in this wave
    returned: int
    free_locations: int
    priced: bool  # the supplies' prices are up to date


class Totals(Record):
    """What has happened in the waves that are through."""

    lines: float
    energy_kj: float
    pod_visits: float
    unserved_orders: float
    units: float
    distance_m: float
    unserved_kj: float  # the part of `energy_kj` that is the price of unserved orders
    unserved_visits: float  # the same part of `pod_visits`


class Order(Record):
    lines: int
    units: int
    station: int
    wave: int  # in which it was assigned


class Line(Item):
    need: int  # its units; or 1, where stock is unlimited


class Pod(Classified):
    location: int  # its last location, while it is away
    home: int
    away: bool
    station: int  # of its last visit
    wave: int  # of its last visit
    lacking: int  # its SKUs that waiting orders need, and no station has
    option: int  # scratch: its position among the options


class Sku(Record):
    first_copy: int
    copies: int
    stored: int  # units on pods that are not away
    wanted: int  # by waiting orders, and by the one that pods are being fetched for
    price_kj: Float32  # the least at any station; 0 if one has it


class Supply(Record):
    """A SKU at a station."""

    spare: int  # units on its pods, less what its orders need
    lines: int  # of its orders
    price_kj: Float32  # the cheapest round trip, shared among that pod's lacking SKUs


class Station(Record):
    orders: int
    lines: int
    pods: int  # that are yet to be returned
    trial_orders: int  # scratch: in a trial of how the wave could end
    trial_lines: int


class Leg(Record):
    """A pod's trip between a station and a location, including lifting or setting it down."""

    out_kj: float
    back_kj: float


class Site(NamedTuple):
    legs: Grid[Leg]  # (locations, stations)
    share_nearer: Array  # (locations,): the share of locations that are nearer to a station
    cheapest_trips_kj: Array  # (locations,): the round trip to the nearest station
    by_nearness: Array  # the locations, in the order of those trips


class Warehouse(NamedTuple):
    """The state of a warehouse, as a kernel sees it. A batch adds a first axis to each array."""

    settings: Settings
    floor: Floor
    site: Site
    demand: DemandModel
    contents: Contents

    status: Status
    totals: Totals
    orders: Table[Order]  # all of the episode, by number
    lines: Grid[Line]  # (orders, most lines)
    waiting: Array  # the numbers of the waiting orders, the oldest first
    sizes: Array  # their counts of lines, the smallest first
    assigned: Array  # the orders of this wave
    excess: Array  # scratch (most lines + 1, stations): the imbalance that a choice leads to
    stations: Table[Station]
    pods: Table[Pod]
    fetched: Array  # the pods of this wave, in the order in which they come and go
    holdings: Grid[Item]  # (pods, SKUs on each)
    skus: Table[Sku]
    deck: Array  # scratch: the SKUs in the order in which they are dealt out
    copies: Table[StockEntry]  # a stretch for each SKU
    supplies: Grid[Supply]  # (skus, stations)
    occupant: Array  # (locations,)
    free: Array  # the locations without a pod

    own_rules: Array  # (decisions,): the address of a user's compiled rule, or zero
    turn: Turn
    learned: Array
    applies: Array
    rules: Array
    options: Table[Option]
    candidates: Array
    rule_rows: Array
    observation: Array
    weights: Array
    unreported: Array
    step_terms: Array
