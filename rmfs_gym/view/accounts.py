"""Where the energy and the robots' time of a trace go, and where robots drive."""

import numpy as np

from ..compiled import NOBODY, Array
from ..floor.roads import RIDE
from .legs import physics_of
from .trace import Trace

EMPTY, OUT, BACK = "Driving empty", "To picking", "Back from picking"
OTHER, LIFTING = "Replenishing, moves", "Lifting"
AT_STATION, IDLE = "At a station", "Idle or held up"
CHARGING, QUEUED, IDLE_DRAW = "Charging", "Waiting for a charger", "Idle draw"
IN_REPAIR, NO_PICKER = "Waiting for a repair", "Waiting for a picker to return"
USES = (
    *(EMPTY, OUT, BACK, OTHER, LIFTING, AT_STATION, CHARGING, QUEUED),
    *(IN_REPAIR, NO_PICKER, IDLE, IDLE_DRAW),
)


def within_s(trace: Trace, from_s: Array, until_s: Array) -> Array:
    return np.clip(until_s, trace.start_s, trace.end_s) - np.clip(
        from_s, trace.start_s, trace.end_s
    )


def driving_s(trace: Trace) -> dict[str, float]:
    seconds = dict.fromkeys(USES, 0.0)
    for robot, legs in enumerate(trace.legs_by_robot):
        spans_s = within_s(trace, legs["turn_s"], legs["arrival_s"])
        own = trace.missions[trace.missions["robot"] == robot]
        uses = np.full(len(legs), EMPTY, object)
        if len(own):
            missions = own[np.searchsorted(own["lifted_s"], legs["arrival_s"]) - 1]
            is_picking = np.isin(missions["station"], range(trace.floor.pick_stations))
            is_out = legs["departure_s"] < missions["left_s"]
            uses = np.select([~legs["loaded"], ~is_picking, is_out], [EMPTY, OTHER, OUT], BACK)
        for use in USES:
            seconds[use] += spans_s[uses == use].sum()
    return seconds


def liftings(trace: Trace) -> int:
    times_s = np.r_[trace.missions["lifted_s"], trace.missions["stored_s"]]
    counts = np.r_[1 - 2 * trace.missions["is_passed_on"], np.ones(len(trace.missions), int)]
    return int(counts[(trace.start_s <= times_s) & (times_s <= trace.end_s)].sum())


def energy_and_time(trace: Trace) -> tuple[dict[str, float], dict[str, float]]:
    """The kJ and the robots' seconds, by use."""
    seconds = driving_s(trace)
    return energy_kj(trace, seconds), robot_s(trace, dict(seconds))


def energy_kj(trace: Trace, seconds: dict[str, float]) -> dict[str, float]:
    physics = physics_of(trace.floor)
    uses = {use: seconds[use] * physics.loaded_kj_s for use in (OUT, BACK, OTHER)}
    empty_kj, lifting_kj = (
        seconds[EMPTY] * physics.unloaded_kj_s,
        liftings(trace) * physics.lift_kj,
    )
    return {EMPTY: empty_kj, **uses, LIFTING: lifting_kj, IDLE_DRAW: trace.idle_draw_kj}


def robot_s(trace: Trace, seconds: dict[str, float]) -> dict[str, float]:
    """The robots' seconds by activity. In waves, only the time spent carrying pods is known."""
    missions = trace.missions[trace.missions["station"] != NOBODY]
    if trace.wave_s:
        return seconds
    seconds[LIFTING] = liftings(trace) * physics_of(trace.floor).lift_s
    seconds[AT_STATION] = within_s(trace, missions["arrived_s"], missions["left_s"]).sum()
    visits = trace.charger_visits
    seconds[QUEUED] = within_s(trace, visits["queued_s"], visits["called_s"]).sum()
    seconds[CHARGING] = within_s(trace, visits["plugged_s"], visits["unplugged_s"]).sum()
    for robot in range(len(trace.robots)) if len(trace.outages) else ():
        book_outages(trace, robot, seconds)
    whole_s = len(trace.robots) * (trace.end_s - trace.start_s)
    return seconds | {IDLE: max(whole_s - sum(seconds.values()), 0.0)}


def book_outages(trace: Trace, robot: int, seconds: dict[str, float]) -> None:
    """Move the time that a robot stands still for an outage to that cause, second by second."""
    times_s, outages = np.arange(trace.start_s + 0.5, trace.end_s), trace.outages

    def during(spans: Array, begin: str, end: str) -> Array:
        begun, ended = (np.searchsorted(np.sort(spans[n]), times_s, "right") for n in (begin, end))
        return begun > ended

    is_failed = during(outages[outages["robot"] == robot], "from_s", "until_s")
    visits = trace.charger_visits[trace.charger_visits["robot"] == robot]
    is_failed &= ~during(trace.legs_by_robot[robot], "turn_s", "arrival_s")
    is_failed &= ~during(visits, "queued_s", "called_s") & ~during(
        visits, "plugged_s", "unplugged_s"
    )
    seconds[IN_REPAIR] += is_failed.sum()
    missions, absences = trace.missions, outages[outages["robot"] == NOBODY]
    missions = missions[(missions["robot"] == robot) & (missions["station"] != NOBODY)]
    for station in np.unique(missions["station"]):
        is_there = during(missions[missions["station"] == station], "arrived_s", "left_s")
        own = absences[np.isin(absences["station"], (NOBODY, station))]
        is_waiting = during(own, "from_s", "until_s") & (station < trace.floor.pick_stations)
        seconds[NO_PICKER] += (is_there & is_waiting & ~is_failed).sum()
        seconds[AT_STATION] -= (is_there & (is_waiting | is_failed)).sum()


def passes(trace: Trace) -> Array:
    """How often a robot has driven onto each waypoint."""
    roads, legs = trace.floor.roads, trace.legs
    legs = legs[(trace.start_s <= legs["arrival_s"]) & (legs["arrival_s"] <= trace.end_s)]
    legs = legs[legs["heading"] != RIDE]
    counts, here = np.zeros(len(roads.waypoints)), legs["start"]
    while len(legs):
        here = roads.successor[here, legs["heading"]]
        np.add.at(counts, here, 1)
        legs, here = legs[here != legs["end"]], here[here != legs["end"]]
    return counts


def waits_s(trace: Trace) -> Array:
    """How long robots have stood on each waypoint of the aisles and the queues."""
    floor, seconds = trace.floor, np.zeros(len(trace.floor.roads.waypoints))
    for legs in trace.legs_by_robot:
        spans_s = within_s(trace, legs["arrival_s"][:-1], legs["turn_s"][1:])
        np.add.at(seconds, legs["end"][:-1], spans_s)
    seconds[np.r_[floor.stations, np.flatnonzero(floor.roads.waypoints["is_location"])]] = 0
    return seconds
