"""The measures of trips and energy, from the logs of events and of legs."""

import math
from collections import defaultdict
from functools import cache
from typing import NamedTuple

from collisions import RIDE, Motion, quarter_turns

from rmfs_gym.compiled import NOBODY
from rmfs_gym.realtime.model.events import Logged
from rmfs_gym.view.legs import Router

from . import between, ratio, records
from .realtime_batteries import battery_measures

SETTING_OFF = Logged.DISPATCHED, Logged.LIFTED, Logged.LEFT, Logged.PASSED_ON, Logged.CALLED


class Drive(NamedTuple):
    """Or the lifting or setting down of a pod. It counts when it ends."""

    end_s: float
    robot: int
    energy_kj: float
    length_m: float = 0


def driving_measures(log):
    scenario, is_free = log.scenario, log.scenario.traffic == "free"
    legs = [] if is_free else driven_legs(log)
    drives = [*free_drives(log)] if is_free else [drive_of(log, leg) for leg in legs]
    for entry in log.entries:
        if entry.kind in (Logged.LIFTED, Logged.SET_DOWN):
            drives.append(Drive(entry.time_s, entry.robot, scenario.physics.lift_kj))
    measured = [drive for drive in drives if drive.end_s > log.start_s]
    distance_m, trips = sum(drive.length_m for drive in measured), [*trip_times_s(log, legs)]
    trips = [(least_s, most_s) for end_s, least_s, most_s in trips if end_s > log.start_s]
    measures, idle_kj, doubt_kj = {}, 0, 0
    if scenario.chargers:
        measures, idle_kj, doubt_kj = battery_measures(log, drives)
    energy_kj = idle_kj + sum(drive.energy_kj for drive in measured)
    energies_kj = energy_kj - doubt_kj, energy_kj + doubt_kj
    units = len(log.measured(Logged.TAKEN))
    rides = sum(leg.heading == RIDE and leg.arrival_s > log.start_s for leg in legs)
    return measures | {
        "energy_kj": between(*energies_kj),
        "kj_per_unit": between(*(ratio(kj, units) for kj in energies_kj)),
        "distance_m": distance_m / scenario.fleet.robots,
        "trip_m": ratio(distance_m, len(trips)),
        "trip_length_m": ratio(all_trips_m(log, measured), len(trips)),
        "trip_s": between(*(ratio(sum(trip[at] for trip in trips), len(trips)) for at in (0, 1))),
        "rides": booked_rides(log) if is_free else rides,
        **planner_measures(log, len(trips)),
        **({"trip_s": None} if scenario.fleet.mtbf_h else {}),  # which leaves repairs out
    }


def all_trips_m(log, drives):
    """The length of the measured trips. A drive to park or to charge is no trip."""
    if log.scenario.traffic == "free":
        plugged = {(entry.time_s, entry.robot) for entry in log.measured(Logged.PLUGGED)}
        return sum(drive.length_m for drive in drives if (drive.end_s, drive.robot) not in plugged)
    _, ends_s, lengths_m = Motion(log.batch).trips()
    # A trip to a pod or a location counts when the pod has been lifted or set down.
    lifts_s = [entry.time_s for entry in log.measured(Logged.LIFTED, Logged.SET_DOWN)]
    arrivals_s = {time_s - log.scenario.physics.lift_s for time_s in lifts_s}
    trips = zip(ends_s, lengths_m, strict=True)
    return sum(metres for end_s, metres in trips if end_s > log.start_s or end_s in arrivals_s)


def planner_measures(log, trips):
    """No log holds a planner's own counts, so they are known only without a warm-up."""
    (counts,) = records(log.batch.state.planning)
    measures = {
        "expansions_per_trip": ratio(counts.expansions, trips),
        "timeout_share": ratio(counts.timeouts, counts.calls),
        "gridlock_share": counts.stalled_s / (log.end_s * log.scenario.fleet.robots),
    }
    return dict.fromkeys(measures) if log.start_s else measures


def goal_of(log, entry):
    """The waypoint at which the drive that ends with this entry stops."""
    if entry.kind == Logged.ARRIVED:
        return log.map.stations[entry.station]
    places = (
        log.map.chargers if entry.kind in (Logged.CALLED, Logged.PLUGGED) else log.map.locations
    )
    return places[entry.location]


def free_drives(log):
    """Each on its quickest route, which is searched afresh."""
    router, physics = Router(log.batch.state.floor), log.scenario.physics

    @cache
    def route(start, goal, loaded):
        legs = records(router.drive(0, start, goal, loaded, 0))
        power_kj_s = physics.loaded_kj_s if loaded else physics.unloaded_kj_s
        time_s = max((leg.arrival_s for leg in legs), default=0)
        return power_kj_s * time_s, sum(length_m(log, leg) for leg in legs)

    for entry in log.entries:
        if entry.kind in (Logged.LIFTED, Logged.ARRIVED, Logged.SET_DOWN, Logged.PLUGGED):
            loaded = entry.kind in (Logged.ARRIVED, Logged.SET_DOWN)
            yield Drive(
                entry.time_s, entry.robot, *route(entry.origin, goal_of(log, entry), loaded)
            )


def booked_rides(log):
    """With free traffic, a ride counts when the robot is given the trip that needs it."""
    rides, floor = 0, log.map
    for entry in log.measured(Logged.DISPATCHED, Logged.LEFT, Logged.PASSED_ON, Logged.CALLED):
        start = entry.origin
        if entry.kind != Logged.PASSED_ON:
            rides, start = rides + floor.is_ride(start, goal_of(log, entry)), goal_of(log, entry)
        if entry.kind in (Logged.DISPATCHED, Logged.PASSED_ON) and entry.station != NOBODY:
            rides += floor.is_ride(start, floor.stations[entry.station])
    return rides


def driven_legs(log):
    """Those that have ended, robot by robot, each with its time in motion."""
    all_legs, legs = log.batch.leg_log(0), []
    for robot in range(log.scenario.fleet.robots):
        own = all_legs[all_legs["robot"] == robot]
        for leg, turns in zip(records(own), quarter_turns(own).tolist(), strict=True):
            leg.moving_s = leg.arrival_s - leg.departure_s + turns * log.scenario.physics.turn_s
            legs += [leg] * (leg.arrival_s <= log.end_s)
    return legs


def length_m(log, leg):
    start, end = log.map.waypoints[leg.start], log.map.waypoints[leg.end]
    return 0 if leg.heading == RIDE else math.dist((start.x_m, start.y_m), (end.x_m, end.y_m))


def drive_of(log, leg):
    physics = log.scenario.physics
    power_kj_s = physics.loaded_kj_s if leg.loaded else physics.unloaded_kj_s
    return Drive(leg.arrival_s, leg.robot, power_kj_s * leg.moving_s, length_m(log, leg))


def trip_times_s(log, legs):
    """For each trip: when it counts, and the least and the most that it can have taken."""
    set_off_s, lift_s = {}, log.scenario.physics.lift_s
    for entry in log.entries:
        if entry.kind in (Logged.LIFTED, Logged.SET_DOWN):
            yield entry.time_s, *2 * [entry.time_s - lift_s - set_off_s[entry.robot]]
        elif entry.kind == Logged.ARRIVED and log.scenario.traffic == "free":
            yield entry.time_s, *2 * [entry.time_s - set_off_s[entry.robot]]
        if entry.kind in SETTING_OFF:
            set_off_s[entry.robot] = entry.time_s
    if log.scenario.traffic != "free":
        yield from times_to_gates_s(log, legs)


def times_to_gates_s(log, legs):
    """A trip begins when the robot has a place in the lane.

    The log does not say when that is if the lane was full. It is then before the first leg.
    """
    lanes, heading_for, leaving_s = log.batch.state.lanes, {}, defaultdict(list)
    for entry in log.entries:
        later = (leg for leg in legs if leg.robot == entry.robot and leg.arrival_s > entry.time_s)
        if entry.kind in (Logged.LEFT, Logged.PASSED_ON) and entry.robot in heading_for:
            # With a ticking planner, the place is free only once the robot has a way out.
            gone_s = next((leg.arrival_s for leg in later), math.inf)
            leaving_s[heading_for.pop(entry.robot)].append(gone_s)
        if entry.kind in (Logged.LIFTED, Logged.PASSED_ON) and entry.station != NOBODY:
            own = [leg for leg in legs if leg.robot == entry.robot and leg.arrival_s > entry.time_s]
            places = lanes.lengths[entry.station]
            gate = lanes.places[entry.station, places - 1]
            ahead = [*heading_for.values()].count(entry.station)
            ahead += sum(gone_s >= entry.time_s for gone_s in leaving_s[entry.station])
            heading_for[entry.robot] = entry.station
            if end_s := next((leg.arrival_s for leg in own if leg.end == gate), None):
                latest_s = entry.time_s if ahead < places else own[0].departure_s
                yield end_s, end_s - latest_s, end_s - entry.time_s
