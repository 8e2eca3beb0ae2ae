"""A warehouse: what its batch shares, and its own arrays."""

from enum import IntEnum
from typing import NamedTuple

from ...compiled import Array, Float32, Grid, Int64, Record, Table
from ...decisions.turn import Turn
from ...demand import DemandModel
from ...demand.arrivals import ArrivalClock
from ...demand.contents import Contents
from ...floor import Floor
from ...floor.traffic.state import (
    Branch,
    Driver,
    Hold,
    Lanes,
    Leg,
    Mark,
    Node,
    Planner,
    Planning,
    Route,
)
from ...rules.preferences import Option
from ...rules.stock_entries import StockEntry
from .entities import (
    Allocation,
    Battery,
    Breakdown,
    ChargerQueue,
    Holding,
    Line,
    Lot,
    Order,
    Pick,
    Pod,
    PodScore,
    PodStock,
    Robot,
    Shipment,
    Sku,
    SkuPopularity,
    Station,
    Supply,
    WantedSku,
)


class Restocking(IntEnum):
    THRESHOLDS = 0
    DAILY = 1
    STEADY = 2


class IdleMoves(IntEnum):
    NEVER = 0
    IN_PAUSE = 1
    ALWAYS = 2


class Settings(Record):
    """The scenario's numbers, mostly under the same names."""

    is_v1: bool  # work is priced, and an agent sees the features of that version
    may_wait: bool  # an agent can keep a slot empty
    warmup_s: float
    horizon_s: float
    recheck_s: float
    replenishment_robots: int  # 0 where the fleet is shared
    moving_robots: int
    timed_robots: int  # the robots that can pick, which are the first of the fleet
    has_traffic: bool
    between_stations: bool
    stocks_every_sku: bool
    batch_orders: int
    batch_s: float
    switch_s: float
    is_ticking: bool  # a planner of Merschformann's thesis routes the robots
    same_storey: bool  # the floor has several storeys, and choices keep to one
    backlog: int
    starving_seniority: float
    pick_s: float
    handle_s: float
    pod_change_s: float
    pod_slots: int
    pod_skus: int
    most_order_units: Int64
    fewest_unit_slots: int
    most_unit_slots: int
    initial_fill: float
    redraw_sold_out: bool
    pause_orders_below: float
    resume_orders_above: float
    restocking: int
    delivery_s: float
    start_below: float
    stop_above: float
    lot_backlog: int
    lot_batch: int
    is_slotted: bool
    lot_slots: float  # the space that a lot takes on average
    fewest_lot_units: int
    most_lot_units: int
    return_share: float
    put_s: float
    station_slots: int
    pause_from_s: float  # the same as the next where there is no pause
    pause_until_s: float
    evening_orders: int
    idle_moves: int
    stay_s: float
    cache_share: float
    tolerance: float
    workers: int  # 0 where every station has one
    reallocate_s: float
    fixed: int  # this and the next four are the rules' allocations
    off_peak: int
    in_peak: int
    picking_dearer: int
    replenishing_dearer: int
    stockout_exponent: float
    pick_trip_s: float  # a robot's mean round, without its time at the station
    put_trip_s: float
    waiting_eur_s: float
    lost_order_eur: float
    lost_sales: bool
    has_batteries: bool
    capacity_kj: float
    idle_kj_s: float
    charge_kj_s: float
    reserve_kj: float
    low_kj: float
    high_kj: float
    ask_every_s: float
    any_station: bool  # a free robot fetches for any pick station
    mtbf_s: float  # 0 where no robot fails
    repair_s: float
    has_varied_times: bool
    taking_sigma: float  # of the logarithm of the time to take a unit
    handling_sigma: float  # the same for the rest of its handling
    has_absences: bool  # breaks or closures


class LotRules(Record):
    """The rules that give a lot its station and its pod."""

    station: int
    pod: int


class Rankings(NamedTuple):
    """Locations by time from each station and, in the last row, by time to a pick station."""

    locations: Array  # (stations + 1, locations)
    ranks: Array  # (locations, stations + 1)
    classes: Array  # (locations,): of the Class rule, by the last ranking
    out_s: Array  # (stations, locations): as in `floor.trips`, but closer together in memory


class Allocations(NamedTuple):
    table: Table[Allocation]


class Span(Record):
    station: int  # of a closure
    from_s: float
    until_s: float


class Timetable(NamedTuple):
    breaks: Table[Span]  # from midnight
    closures: Table[Span]  # from the start of the episode


class Term(IntEnum):
    """What a reward is made of."""

    UNITS = 0
    """The units to be picked, each booked when it is reserved on a pod."""
    ENERGY_KJ = 1
    """The robots' energy. The way to the station is booked at the `pod` decision, and the way back
    at the `storage` decision."""
    ROBOT_S = 2
    """The robots' time. The way to the station, with the expected wait and picking, is booked at
    the `pod` decision, and the way back at `storage`. Robots that never pick are left out."""
    LATE_ORDERS = 3
    """Counts an order when it passes its due time, whether or not it is completed later."""
    OVERDUE_S = 4
    """The time for which orders stay open after their due time."""
    PASSED_OVER = 5
    """An `order` or `pod` decision that could have served a starving order, and did not."""
    COST_EUR = 6
    """The cost of waiting orders, booked as time passes, and of each lost sale."""
    SORTING_S = 7
    """Booked at a `move` decision: the seconds by which the pod comes nearer to a pick station,
    times the pod's score above the mean."""


WORK, UNPRICED = 0, len(Term)
"""In v1, priced work takes the first place among the terms, and the units come last."""


class Totals(Record):
    """What has happened since the episode began."""

    units: float
    work: float
    energy_kj: float
    late_orders: float  # completed late; at the horizon, the overdue open ones join them
    overdue_s: float
    passed_over: float
    cost_eur: float
    sorting_s: float
    orders: float
    lost_orders: float
    moves: float
    pod_visits: float
    distance_m: float
    turnover_s: float
    offset_s: float
    picker_samples: float  # at the rechecks; the next four count those without a pod to pick from
    idle_for_robots: float
    idle_for_stock: float
    idle_for_orders: float
    idle_for_chargers: float
    idle_draw_kj: float
    charging_s: float
    queued_s: float
    puts: float
    trips: float  # drives to a pod, to the gate of a station, or to a location
    trip_s: float
    trip_m: float
    rides: float
    expansions: float
    planner_calls: float
    timeouts: float
    stalled_s: float
    failures: float
    repair_s: float  # summed over the robots
    break_s: float  # this and the next are summed over the pick stations
    closure_s: float


class Status(Record):
    now_s: float
    events: int
    scheduled: Int64
    robot: int  # the robot that the pending decision is about
    station: int  # the station that the pending decision is about
    seniority: int  # the highest seniority among the pending decision's options
    slots_due: bool  # an event to fill order slots is pending
    arrival_due: bool  # an event for the next arrival is pending
    drawn_orders: Int64
    waiting_orders: int
    waiting_lines: int
    open_orders: int  # waiting, or at a station
    costed_s: float  # until when their waiting has been charged
    overdue_orders: int
    spare_order: int  # where the search for an unused record starts
    orders_paused: bool
    oldest_open_s: float
    holdings: int
    stocked_slots: Int64
    incoming_slots: Int64
    replenishing: bool
    drawn_lots: Int64
    assigned_lots: Int64
    first_lot: int  # in the ring of queued lots
    lots: int
    rechecks: Int64
    classified_s: float
    logged: Int64
    logged_legs: Int64
    paused: bool
    delivered_slots: Int64  # of the daily delivery, and not in the queue of lots yet
    allocation: int
    stockout: float  # the share of demand without stock, at the last `fleet` decision
    doubled_pods: int  # about to be moved: they have their old location and the new one
    surveyed_s: float
    top_speed: float  # this and the next two are from the last survey of the pods
    top_utility: int
    mean_score: float
    seen_peak: bool  # the last order arrived in a peak
    last_arrival_s: float
    known_orders: Int64  # in a rollout: those that had arrived when it began; otherwise 0
    mean_gap_s: float  # in a rollout of a replay: between those orders
    outlooks: int
    lots_due: bool  # an event for a `restock` decision is pending
    jammed: bool  # `robot` found no route, and the episode was ended
    jam_waypoint: int  # its goal
    batches: int  # the batches of `shifts.batch_orders` that have arrived
    batched_orders: Int64  # their orders that have found no room in the backlog yet
    has_switched: bool
    samples: int  # in the timeline
    queued_robots: int  # for a charger
    lowest_kj: float  # in any battery so far
    first_option: int  # scratch: where the options of the station being gathered begin
    failed_robots: int
    shut_stations: int
    in_break: bool
    is_finished: bool  # the last of `total_orders` is done
    downtime_counted_s: float


class RulePhase(Record):
    order: int
    pod: int
    storage: int
    replenishment_station: int
    replenishment_pod: int


class Sample(Record):
    """The totals so far, at one of the evenly spaced times of an episode's timeline."""

    time_s: float
    units: float
    distance_m: float


class DemandEstimate(Record):
    """The sums over all orders so far, from which popularity and prices follow."""

    seen: float
    weight: float  # of the next line. It grows, so that the older ones count less
    lines: float
    units: float
    prices: float  # before they were scaled
    stored: float  # pods, up to a limit; the next two are their running means
    stored_waiting: float
    stored_popularity: float


class StationOutlook(Record):
    """Scratch: the best pod for the deciding station, and the orders that it could soon pick."""

    wanted_skus: int
    marked: int  # the first of them, which are noted on their pods
    pod: int  # the best to fetch next, or NOBODY
    best: Float32  # its value
    trip_cost: Float32  # the work that a second of the way to the station is worth
    ready_next: Float32  # the work of waiting orders that the next pod completes
    ready_later: Float32  # the work of waiting orders that only the later pods complete
    closing: Float32  # the waiting orders that the pods under way leave one line short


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
    origin: int  # the waypoint at which the robot's drive began
    order: Int64  # its number
    sku: int
    units: int
    arrival_s: float  # these two are the order's, if there is one
    due_s: float
    energy_kj: float  # these two are the fleet's, since the episode began
    distance_m: float


class Warehouse(NamedTuple):
    """The state of a warehouse, as a kernel sees it. A batch adds a first axis to each array."""

    settings: Settings
    floor: Floor
    rankings: Rankings
    demand: DemandModel
    contents: Contents
    lanes: Lanes
    allocations: Allocations
    timetable: Timetable
    planner: Planner  # all zero unless `settings.is_ticking`
    parts: int | None  # in a step: the address of the table of compiled parts

    status: Status
    lot_rules: LotRules
    own_rules: Array  # (decisions,): the address of a user's compiled rule, or zero
    phases: Table[RulePhase]  # before the switch of rules, and after it
    events: Table[Event]  # a binary heap
    arrivals: ArrivalClock
    robots: Table[Robot]
    picks: Grid[Pick]  # (robots, order slots x most lines): rings
    stations: Table[Station]
    inbound: Array  # (stations, robots): by time of arrival
    station_orders: Array  # (pick stations, order slots): the oldest first
    puts: Grid[Lot]  # (replenishment stations, most lots): the oldest first
    pods: Table[Pod]
    pod_stock: Table[PodStock]  # by pod
    holdings: Table[Holding]  # a stretch for each pod
    skus: Table[Sku]
    supplies: Table[Supply]  # by SKU
    copies: Table[StockEntry]  # a stretch for each SKU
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
    timeline: Table[Sample]
    log: Table[LogEntry]

    demand_estimate: DemandEstimate  # this and the next five are for v1 alone
    sku_popularities: Table[SkuPopularity]  # by SKU
    prices: Array  # by line: the work of a unit, where the mean line has 1
    pod_scores: Table[PodScore]  # by pod
    wanted_skus: Table[WantedSku]
    outlook: StationOutlook
    scores: Array  # (pods,); this and the next are empty where no rule sorts pods
    score_ranks: Array  # for each bin of scores, the rank of its middle pod
    batteries: Table[Battery]  # by robot; this and the next are empty without chargers
    charger_queues: Table[ChargerQueue]
    breakdowns: Table[Breakdown]  # by robot, where robots fail
    shipments: Table[Shipment]  # by cut-off
    routes: Table[Route]  # these are `Traffic`'s. With free traffic, the legs are the rides
    legs: Grid[Leg]
    holds: Table[Hold]
    first_hold: Array
    drivers: Table[Driver]
    to_go: Array
    planning: Planning
    nodes: Table[Node]
    frontier: Array
    marks: Table[Mark]
    tolls: Array
    branches: Table[Branch]
    leg_log: Table[Leg]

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
