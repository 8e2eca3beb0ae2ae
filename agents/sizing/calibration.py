"""Measure a policy's trip and service times for the queueing network, in three busy episodes."""

import math
from typing import Any, NamedTuple

import numpy as np

from rmfs_gym import InputError, load_scenario
from rmfs_gym.compiled import NOBODY, Array
from rmfs_gym.envs import description_for
from rmfs_gym.realtime.model.events import Logged
from rmfs_gym.realtime.view.recorder import LOG_ENTRIES
from rmfs_gym.scenario import RealtimeScenario
from rmfs_gym.scenario.battery import Battery
from rmfs_gym.seeds import VALIDATION_SEEDS

from ..playing.base import Policy
from ..playing.episodes import play
from .fleets import own_fleet

HOURS, MOST_ROBOT_H = 15, 600
"""Limits on an episode's hours and on its robot-hours. The first third is warm-up."""
ROBOTS_A_STATION = (1, 2, 4)
"""Picking robots per station, in each episode. Pile-on (units per pod visit) depends on this
number, because new orders join the pods that are under way."""
BUSY = {
    "demand": {
        "arrivals": {"kind": "backlog", "daily_profile": (1,)},
        "replay": False,
        "volume": None,
        "total_orders": None,
    },
    "shifts": {"pause_h": None, "evening_orders": 0, "breaks": (), "closures": ()},
    "fleet.mtbf_h": None,
    "repositioning.idle_robots": "never",
    "traffic": "free",  # Otherwise, waiting in a lane would count as driving.
    "repositioning.robots": 0,
    "reallocation.workers": None,
    "costs.lost_sales": False,
    "battery": Battery().model_dump(),
}
"""The settings for a full backlog, with nothing that interrupts the work."""


class Visit(NamedTuple):
    """The means of a robot's round trip to a pick station, or to a replenishment station."""

    units: float
    trip_s: float
    """Seconds of driving and lifting."""
    service_s: float
    """Seconds of the worker's time."""
    variation: float = 0.0
    """The variance of the service time, divided by its squared mean."""
    kj_per_unit: float = 0.0
    """The whole fleet's energy per picked unit."""


class Calibration(NamedTuple):
    picking: Array  # (`ROBOTS_A_STATION`, the fields of `Visit`)
    replenishing: Visit

    def pick_with(self, robots_a_station: float) -> Visit:
        return Visit(
            *(np.interp(robots_a_station, ROBOTS_A_STATION, own) for own in self.picking.T)
        )


def calibrate(policy: Policy, scenario: RealtimeScenario) -> Calibration:
    stations = own_fleet(scenario).pick_stations
    putting = scenario.fleet.replenishment_robots or math.ceil(stations / 2)
    fleets = (
        {"robots": n * stations + putting, "replenishment_robots": putting}
        for n in ROBOTS_A_STATION
    )
    picks, puts = zip(*(visits_of(policy, scenario, fleet) for fleet in fleets), strict=True)
    return Calibration(np.array(picks), puts[-1])


def visits_of(
    policy: Policy, scenario: RealtimeScenario, fleet: dict[str, int]
) -> tuple[Visit, Visit]:
    """Play one episode with a full backlog. Return the mean pick visit and replenishment visit."""
    hours = min(HOURS, MOST_ROBOT_H / fleet["robots"])
    own: dict[str, Any] = {"fleet": fleet, "warmup_h": hours / 3, "measured_h": 2 * hours / 3}
    if scenario.demand.replay:  # Sample the file's orders instead of replaying them.
        own["demand.part"] = scenario.demand.part or "all"
    busy = load_scenario(scenario, BUSY | own)
    (episode,) = play(policy, busy, VALIDATION_SEEDS[:1], timed=False, log_entries=LOG_ENTRIES)
    state = description_for(busy).make_batch(busy, 1).state
    floor, picking, lots = state.floor, scenario.picking, scenario.replenishment
    station, sent_s, trip_s, units, puts = rounds_in(episode.recording).T
    is_pick = (station < floor.pick_stations) & (sent_s >= 3600 * hours / 3)
    if not is_pick.any():
        raise InputError(f"In {hours:.3g} h with a full backlog, this policy has picked nothing.")

    # A robot leaves while its last unit is still being handled.
    last_s = max(picking.handle_s, picking.pick_s + picking.pod_change_s)
    service_s = (units[is_pick] - 1) * picking.handle_s + last_s
    picks = Visit(
        units[is_pick].mean(),
        trip_s[is_pick].mean() - (last_s - picking.pick_s),
        service_s.mean(),
        service_s.var() / service_s.mean() ** 2,
        episode.measures["kj_per_unit"],
    )
    if (is_put := station >= floor.pick_stations).any():
        put = units[is_put].mean(), trip_s[is_put].mean(), puts[is_put].mean() * lots.put_s
    else:
        put = np.mean(lots.lot_units), state.settings["put_trip_s"], lots.put_s
    return picks, Visit(*put)


def rounds_in(log: Array) -> Array:
    """A row per finished round trip: station, start time, travel seconds, units, takes or puts."""
    over, under_way = [], dict[int, list[float]]()
    for time_s, kind, pod, station, units in log[
        ["time_s", "kind", "pod", "station", "units"]
    ].tolist():
        if kind == Logged.DISPATCHED:
            under_way[pod] = [station, time_s, -time_s, 0, 0]
        elif kind in (Logged.TAKEN, Logged.PUT):
            under_way[pod][3] += units
            under_way[pod][4] += 1
        elif kind in (Logged.ARRIVED, Logged.LEFT, Logged.SET_DOWN):
            under_way[pod][2] += -time_s if kind == Logged.LEFT else time_s
            if kind == Logged.SET_DOWN and station != NOBODY:
                over.append(under_way[pod])
    return np.reshape(over, (-1, 5))
