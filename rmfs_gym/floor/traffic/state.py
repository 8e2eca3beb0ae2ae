"""The records and arrays of traffic, for a floor and for each warehouse on it."""

from typing import NamedTuple, Protocol

from ...compiled import Array, Float32, Grid, Int64, Record, Table
from ..tables import Floor


class Lanes(NamedTuple):
    """The lanes in which robots queue for stations, and the locations on which they park."""

    places: Array  # (stations, most places): waypoints, from the station itself backward
    lengths: Array  # (stations,)
    gate_of: Array  # (waypoints,): in a lane, its gate (the last place, the way in); else NOBODY
    parking: Array  # locations, from the middle of the storage area outward
    has_no_return: Array  # (waypoints,): the only way from it back to the aisles is through a lane


class Leg(Record):
    """A turn on the spot, if one is needed, and a straight drive from rest to rest; or a ride."""

    robot: int
    start: int  # a waypoint
    end: int
    heading: int
    loaded: bool
    turn_s: float  # when the turn begins
    departure_s: float
    arrival_s: float


class Route(Record):
    start: int  # the waypoint from which its first leg sets off
    heading: int  # before that leg; NOBODY until the robot has driven
    loaded: bool
    legs: int
    holds: int


class Hold(Record):
    """A robot's reservation of a waypoint, from leaving the one before to reaching the next."""

    waypoint: int  # in the table of plans, plus the number of waypoints
    next: int  # the next hold in the waypoint's linked list, or NOBODY
    group: int  # in the table of plans: the robots that were planned together, or FIXED
    from_s: float
    until_s: float


class Driver(Record):
    """What traffic and its planners know of a robot."""

    driven_m: float  # in the legs that have been taken off its route
    set_off_m: float  # its odometer when its current trip began
    is_inbound: bool  # it has set off for a station, and that trip has not been counted yet
    guide_goal: int  # the goal that its row of `to_go` was computed for
    guide_loaded: bool
    beyond_s: float  # the estimated time to go from a waypoint that this row does not cover
    goal: int  # NOBODY once its route leads there; this and the rest are for the ticking planners
    has_arrived: bool  # its route has just been extended to its goal
    linger_s: float  # from reaching the goal until its next event; negative for no event
    resume_s: float  # it makes no move before this time
    nearest_s: float  # the least time to go that it has had on this trip
    advanced_s: float  # when it got that near
    stalled_s: float  # the part of the time since then that has been counted as a stall
    retry_s: float  # before this time, `gridlock` makes no further attempt to free it
    moved_s: float  # when it last came to rest, or got its goal
    blocker: int  # the robot that it waits for
    group: int
    priority: int
    cost_s: float  # of its plan, with the estimate for the rest
    tolls: int
    place: int  # scratch: driver n holds the number of the robot that is planned nth


class Planner(Record):
    """The settings of a ticking planner."""

    kind: int
    tick_s: float
    wait_s: float
    window_s: float
    stuck_s: float
    expansions: int


class Planning(Record):
    now_s: float
    key: Int64  # for this tick's draws
    ticks: Int64
    searches: Int64
    left: Int64  # the search budget that is left in this call
    is_short: bool  # the planner gave up before it had resolved all conflicts
    nodes: int
    frontier: int
    longest_stall_s: float
    expansions: Int64  # this and the rest are statistics, which the warehouse copies to its totals
    calls: Int64
    timeouts: Int64
    stalled_s: float


class Node(Record):
    """A robot at rest, after a leg or a wait."""

    robot: int
    waypoint: int
    heading: int
    before: int  # the same robot's last node, or NOBODY
    parent: int  # the node that was expanded to make this one; in a joint search, of any robot
    departure_s: float
    time_s: float
    toll_s: float
    cost_s: float  # the time, the tolls and the estimate for the rest
    bound_s: float  # `cost_s`, summed over the robots of the search


class Mark(Record):
    """A planner's temporary data about a waypoint."""

    toll_s: Float32
    heading: int  # this and the next two tell the last node that was expanded there
    search: Int64
    time_s: float


class Branch(Record):
    """A node of the constraint tree: this robot keeps off a waypoint for a time."""

    parent: int
    robot: int
    waypoint: int
    is_open: bool
    from_s: float
    until_s: float
    added_s: float  # what the constraint adds to its robot's cost
    cost_s: float


class Traffic(Protocol):
    """The fields of a warehouse that traffic uses."""

    @property
    def floor(self) -> Floor: ...
    @property
    def lanes(self) -> Lanes: ...
    @property
    def planner(self) -> Planner: ...  # all zero with free or reserved traffic
    @property
    def routes(self) -> Table[Route]: ...  # a row per robot, then its copy or plan, then scratch
    @property
    def legs(self) -> Grid[Leg]: ...  # (routes, longest route)
    @property
    def holds(self) -> Table[Hold]: ...  # a slice of that length for each route that can reserve
    @property
    def first_hold(self) -> Array: ...  # (waypoints,), and as many again for the table of plans
    @property
    def drivers(self) -> Table[Driver]: ...
    @property
    def to_go(self) -> Array: ...  # (robots, waypoints): seconds; no rows where few robots drive
    @property
    def planning(self) -> Planning: ...
    @property
    def nodes(self) -> Table[Node]: ...  # this and the rest are scratch for the ticking planners
    @property
    def frontier(self) -> Array: ...  # a heap of nodes
    @property
    def marks(self) -> Table[Mark]: ...
    @property
    def tolls(self) -> Array: ...  # (robots, most): waypoints
    @property
    def branches(self) -> Table[Branch]: ...
