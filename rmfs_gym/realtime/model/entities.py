"""The things in a warehouse."""

from enum import IntEnum

from ...compiled import Float32, Record
from ...compiled.records import Int16
from ...demand.baskets import Item
from ...rules.classes import Classified


class Phase(IntEnum):
    IDLE = 0
    FETCHING = 1  # driving to a pod and lifting it
    WAITING = 2  # with traffic: for a place in the station's lane
    DELIVERING = 3
    AT_STATION = 4  # being served; with free traffic, queueing too
    RETURNING = 5  # driving to a location and setting the pod down
    QUEUED = 6  # waiting for a charger, away from it
    DOCKING = 7  # driving to its charger
    CHARGING = 8


class Robot(Record):
    phase: int
    assigned_station: int  # for which it fetches its next pod; NOBODY if it only moves pods
    station: int  # the station of the current trip; NOBODY in a move
    pod: int
    location: int  # where it stands, or is going
    origin: int  # the waypoint at which its current drive began
    woken: bool  # it is idle, and about to look for work
    parked: bool  # it is idle, and out of the way or driving there
    is_failed: bool
    x_m: Float32  # where it last looked for work
    y_m: Float32
    target: int  # the location to which it moves its pod
    target_s: Float32  # the free route from the pod to there
    target_m: Float32
    set_off_s: float  # when it began its current trip
    drive_s: Float32  # with traffic: its free route to the station
    stays_until_s: float  # it is offered no move before this time
    arrival_s: float  # at the station, on free routes
    stage_kj: float  # of the current phase's free route; realised when that ends
    stage_m: float
    open_kj: float  # booked, and not realised yet
    booked_until_s: float
    first_pick: int  # in its ring of picks
    picks: int
    units: int  # reserved on its pod, and not taken yet


class Battery(Record):
    charge_kj: float
    settled_s: float  # until when the idle draw and the charging have been counted
    asked_again_s: float
    queued_s: float  # since when
    charger: int  # the charger that its robot is on, or is bound for
    dock: int  # the waypoint of a charger on which its robot still stands, or NOBODY
    is_due: bool  # it has been down to `low`, and not up to `high` since


class Breakdown(Record):
    """What is known of a robot that can fail."""

    draws: int
    is_stopped: bool  # its next event waits for the repair
    has_left_queue: bool  # it has a station, but is not among that station's inbound robots
    blocks_station: bool  # with traffic: the end of its visit waits for the repair
    stopped_s: float  # since when
    remaining_s: float  # from the repair to its next event


class Shipment(Record):
    """The orders of one cut-off whose lorries leave in the measured time."""

    orders: int
    on_time: int


class ChargerQueue(Record):
    robots: int  # those that wait, and the one that has the charger


class Pick(Record):
    """Units on a robot's pod that are reserved for an order."""

    order: int
    sku: int
    units: int


class Station(Record):
    orders: int
    inbound: int  # robots that are under way to it, or there
    admitted: int  # with traffic: those of them that have a place in its lane
    promised: int  # with a ticking planner: the places that are taken, or that robots head for
    is_blocked: bool  # with a ticking planner: the robot that was served has no way out yet
    closed: bool  # it takes no new orders or lots
    unstaffed: bool  # it is closed, and its worker has finished and gone
    busy: bool
    winds_down: bool  # a closure is near or has begun, so it takes no new orders or pods
    is_shut: bool  # the closure has begun
    is_absent: bool  # its picker begins no unit, in a break or a closure
    is_held_up: bool  # a failed robot cannot leave it
    is_handling: bool  # the unit is off the pod
    begun_s: float  # with varied times: when the picker began to take or to handle the unit
    ready_s: float  # when the next pod can be in front of the worker
    free_s: float  # when the worker is expected to be through with the unit in hand
    handled_order: int
    fast_order: int  # the order in Fast-Lane's slot
    fast_lane_stale: bool  # something has changed since that slot was last offered
    puts: int
    put_slots: int  # the space that its lots take
    waits: bool  # it keeps its free slots empty until a pod is chosen or an order completed
    ready: Float32  # at its last decision: the waiting work that its pods under way complete
    best_value: Float32  # at its last decision: the value of the best pod to fetch next


class Pod(Record):
    location: int  # its last location, while it is away
    robot: Int16
    lines: Int16  # scratch: the deciding station's open lines that it serves
    demanded: int  # unreserved units that an order needs
    option: int  # scratch: its position among the options


class PodStock(Classified):
    """The part of a pod that is read only for a few pods at a time."""

    home: int
    first_holding: int  # its stretch ends where the next pod's begins
    skus: int
    slots: int  # in use, or promised to a lot
    lots: int  # assigned to it, and not put yet
    lots_station: int  # where the last of them waits


class Holding(Record):
    """Unreserved units of one SKU, as its pod lists them."""

    sku: int
    units: int


class ShortHolding(Record):
    sku: Int16
    units: Int16


class Sku(Record):
    on_pods: int  # unreserved units
    assigned: int  # unreserved units of the orders at stations
    under_way: int  # scratch: units on the pods under way to the deciding station
    at_station: Int16  # scratch: lines of that station's orders
    wanted: Int16  # scratch: its position among the wanted SKUs
    demand: int  # unreserved units of all orders
    waiting_line: int  # the first in a chain of the lines of waiting orders
    first_copy: int
    copies: int


class Supply(Record):
    """The part of a SKU that decisions do not read."""

    incoming: int  # units in lots
    reorder_point: int
    room: int  # the entries that its slice of `copies` has room for
    slots: int  # a unit's space
    lot_units: int
    queued: bool  # a reordered lot is in the queue
    is_next: bool  # scratch: one of the next few lots is of this SKU


class Stage(IntEnum):
    SPARE = 0  # the record is not in use
    WAITING = 1
    ASSIGNED = 2


class Order(Record):
    stage: int
    first_line: int
    lines: int
    units: int
    unreserved: int
    unhandled: int
    late: bool
    cutoff: Int16  # the index of the cut-off that it meets, where there are any
    number: int
    option: int  # scratch: its position among the options
    counted_in_outlook: int  # scratch: the last outlook that has counted it
    arrival_s: float
    due_s: float
    assigned_s: float
    charged_until_s: float


class Line(Item):
    """An order line. `units` counts only the units that are not reserved yet."""

    order: int
    next: int  # in its SKU's chain, while the order waits


class Lot(Record):
    """A replenishment order: units of one SKU that are to go onto one pod."""

    sku: int
    units: int
    pod: int
    booked_kj: Float32  # for a trip that it has caused, until a robot sets out


class SkuPopularity(Record):
    """What the orders so far say of a SKU."""

    seen: Float32  # its order lines so far, of which the older count less
    waiting: Float32  # the work of the waiting orders that want nothing else


class PodScore(Record):
    """The work that a pod could do."""

    location: int  # as in `Pod`, to have it at hand
    waiting: Float32  # summed over its SKUs
    open: Float32  # scratch: for the deciding station's orders
    closing: Float32  # scratch: the last missing lines of orders that its pods under way serve


class WantedSku(Record):
    """Scratch: a SKU that the deciding station may want next, and the best pod for it."""

    sku: int
    open_units: int
    open: Float32
    closing: Float32
    pod: int  # the best; NOBODY until the pods have been compared
    best: Float32


class Allocation(Record):
    """Who works for picking, and who for replenishment."""

    same_as: int  # the first allocation with the same numbers
    pickers: int
    putters: int
    pick_robots: int
    put_robots: int
