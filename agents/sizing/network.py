"""The queueing network of section 5.3 of Merschformann's thesis, for a real-time scenario."""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from rmfs_gym import InputError
from rmfs_gym.allocation.queueing import capacity, time_in_system_s, visits_per_s
from rmfs_gym.compiled import Array
from rmfs_gym.scenario import RealtimeScenario
from rmfs_gym.scenario.locations import MOST_STATIONS

from .calibration import Calibration, Visit
from .demand import demand_units_h
from .fleets import Fleet, stations_of

CHARGING_ROUNDS, MOST_ROBOTS_A_STATION = 5, 64
MOST_PUTTING_ROBOTS = 6
"""The most robots per replenishment station. More would mostly queue there."""


class Analysis(NamedTuple):
    capacity_units_h: float
    """The long-run throughput if there is always work."""
    demand_units_h: float
    """Infinite for a backlog that is always full."""
    picker_use: float
    robot_use: float
    """The robots' utilization, without their time in station queues."""
    replenishment_use: float
    """The units that replenishment must put on pods, as a share of its capacity."""
    turnover_s: float
    """The mean time from requesting a pod until it is back in storage. Infinite if unstable."""

    @property
    def is_stable(self) -> bool:
        return self.demand_units_h < self.capacity_units_h


class Network:
    def __init__(self, scenario: RealtimeScenario, calibration: Calibration) -> None:
        self.scenario, self.calibration, self.put = scenario, calibration, calibration.replenishing
        self.demand_units_h = demand_units_h(scenario)
        self.open_share = scenario.shifts.working_h(24) / 24
        self.pick_units_s = cache(lambda robots: units_s(calibration.pick_with(robots), robots))

    def analyse(self, fleet: Fleet) -> Analysis:
        picks, puts = self.rates(fleet, self.present_share(fleet))
        pick, put = self.calibration.pick_with((len(picks) - 1) / fleet.pick_stations), self.put
        most = capacity(picks, puts, 1, self.scenario.stock.pods)
        asked = self.demand_units_h / self.open_share / 3600
        served = min(asked, most)
        return Analysis(
            3600 * self.open_share * most,
            self.demand_units_h,
            served * pick.service_s / pick.units / fleet.pick_stations,
            served * sum((v.trip_s + v.service_s) / v.units for v in (pick, put)) / fleet.robots,
            min(asked, picks[-1]) / puts[-1],
            time_in_system_s(asked / pick.units, picks / pick.units) if asked < most else math.inf,
        )

    def rates(self, fleet: Fleet, present_share: float) -> tuple[Array, Array]:
        """The units per second of picking and of replenishment, each with 0, 1, ... robots busy."""
        scenario, put = self.scenario, self.put
        robots = present_share * (fleet.robots - scenario.repositioning.robots)
        putting = present_share * (scenario.fleet.replenishment_robots or 0)
        pickers: float = fleet.pick_stations
        if workers := scenario.reallocation.workers:
            pickers = min(
                pickers, workers / (1 + put.service_s / put.units / scenario.picking.handle_s)
            )
        picking = np.linspace(0, robots - putting, 200)
        if not putting:  # A shared fleet lends what the replenishment needs, and a third at most.
            put_s = (put.trip_s + put.service_s) / put.units
            picking = picking[
                picking + put_s * spread(self.pick_units_s, picking, pickers) <= robots
            ]
            putting = max(robots / 3, present_share)
        putters = stations_of(scenario).replenishment_stations
        return (
            spread(self.pick_units_s, up_to(picking[-1]), pickers),
            spread(partial(units_s, put), up_to(putting), putters),
        )

    def present_share(self, fleet: Fleet) -> float:
        """The share of the robots that are neither charging nor waiting for a charger.

        The share and the fleet's energy use depend on each other, so they are found by iteration.
        """
        battery, share = self.scenario.battery, 1.0
        for _ in range(CHARGING_ROUNDS if fleet.chargers else 0):
            picks = self.rates(fleet, share)[0]
            unit_kj = self.calibration.pick_with((len(picks) - 1) / fleet.pick_stations).kj_per_unit
            work_kj_s = min(self.open_share * picks[-1], self.demand_units_h / 3600) * unit_kj
            working_s = battery.capacity_kj / (
                work_kj_s / (share * fleet.robots) + battery.idle_kj_s
            )
            charging_s = battery.capacity_kj / battery.charge_kj_s
            charges = visits_per_s(fleet.robots, fleet.chargers, working_s, charging_s, 0)[-1]
            share = charges * working_s / fleet.robots
        return share

    def replenishment_for(self, units_h: float) -> tuple[int, int]:
        """The fewest stations, and then robots, that can put so many units per hour on pods."""
        fleet = self.scenario.fleet
        present = self.present_share(
            Fleet(1, fleet.robots, fleet.robots * bool(self.scenario.chargers))
        )
        present /= 1 + fleet.repair_min / 60 / (fleet.mtbf_h or math.inf)
        for stations in range(1, MOST_STATIONS // 2 + 1):
            robots = np.arange(1, MOST_PUTTING_ROBOTS * stations + 1)
            rates = spread(partial(units_s, self.put), present * robots, stations)
            if (is_enough := 3600 * self.open_share * rates >= units_h).any():
                return stations, int(robots[is_enough.argmax()])
        raise InputError(
            f"Replenishing {units_h:,.0f} units per hour takes over {stations} stations. Raise "
            "replenishment.lot_units, or lower the demand."
        )


def units_s(visit: Visit, robots: int) -> float:
    """The units per second at one station with this many robots."""
    return visit.units * visits_per_s(robots, 1, visit.trip_s, visit.service_s, visit.variation)[-1]


def spread(rate_with: Callable[[int], float], robots: Array, stations: float) -> Array:
    """The total rate of all stations, for each number in `robots`, given one station's rate.

    Each station has robots of its own, as in the simulation. Fractions of a robot are interpolated.
    """
    counts = range(min(math.ceil(robots.max() / stations), MOST_ROBOTS_A_STATION) + 1)
    return stations * np.interp(robots / stations, counts, [rate_with(count) for count in counts])


def up_to(robots: float) -> Array:
    return np.r_[np.arange(math.ceil(robots)), robots]
