"""What traffic keeps for a floor, and for each warehouse on it."""

from typing import NamedTuple, Protocol

from ...compiled import Array, Grid, Record, Table
from ..tables import Floor


class Lanes(NamedTuple):
    """Where robots may stand, besides on locations."""

    places: Array  # (stations, most places): waypoints, from the station itself backward
    lengths: Array  # (stations,)
    gate_of: Array  # (waypoints,): for a place, its lane's last, which is the only way in
    parking: Array  # locations, from the middle of the storage area outward


class Leg(Record):
    """A turn on the spot, if one is needed, and a straight drive from rest to rest."""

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
    """A robot has a waypoint from when it leaves the one before until it reaches the one after."""

    waypoint: int
    next: int  # in the waypoint's chain
    from_s: float
    until_s: float


class Traffic(Protocol):
    """The fields of a warehouse that traffic uses."""

    @property
    def floor(self) -> Floor: ...
    @property
    def lanes(self) -> Lanes: ...
    @property
    def routes(self) -> Table[Route]: ...  # (2 x robots,): the second half are saved copies
    @property
    def legs(self) -> Grid[Leg]: ...  # (2 x robots, longest route)
    @property
    def holds(self) -> Table[Hold]: ...  # a stretch as long as that for each robot
    @property
    def first_hold(self) -> Array: ...  # (waypoints,)
