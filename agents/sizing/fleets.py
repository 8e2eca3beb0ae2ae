"""A fleet is what sizing chooses: the numbers of pick stations, robots and chargers."""

from collections.abc import Mapping
from typing import Any, NamedTuple, cast

from rmfs_gym import InputError, RealtimeV0
from rmfs_gym.envs import description_for
from rmfs_gym.floor.sources import shape_of
from rmfs_gym.formats.layout import Layout
from rmfs_gym.scenario import RealtimeScenario, Scenario
from rmfs_gym.scenario.blocks import BlockFloor


class Fleet(NamedTuple):
    pick_stations: int
    robots: int
    chargers: int

    def settings(self, scenario: RealtimeScenario) -> dict[str, Any]:
        key = "picking.stations" if scenario.layout else "floor.pick_stations"
        chargers = {"battery.chargers": self.chargers} if self.chargers else {}
        settings = {key: self.pick_stations, "fleet.robots": self.robots, **chargers}
        closures = [  # With fewer stations than a closure names, the last one closes.
            own.model_dump() | {"station": min(own.station, self.pick_stations)}
            for own in scenario.shifts.closures
        ]
        is_moved = any(own.station > self.pick_stations for own in scenario.shifts.closures)
        return settings | ({"shifts.closures": closures} if is_moved else {})

    def __str__(self) -> str:
        return listed(dict(zip(("pick station", "robot", "charger"), self, strict=True)))


def listed(counts: Mapping[str, int]) -> str:
    """List the counts, as in `2 pick stations and 1 robot`. Counts of 0 are left out."""
    *most, last = (f"{n:,} {noun}{'s' * (n != 1)}" for noun, n in counts.items() if n)
    return f"{', '.join(most)} and {last}" if most else last


def stations_of(scenario: RealtimeScenario) -> BlockFloor | Layout:
    return cast(BlockFloor | Layout, shape_of(scenario))


def own_fleet(scenario: RealtimeScenario) -> Fleet:
    stations = scenario.picking.stations or stations_of(scenario).pick_stations
    return Fleet(stations, scenario.fleet.robots, scenario.chargers)


def most_chargers(scenario: RealtimeScenario) -> int:
    floor = stations_of(scenario)
    drawn = floor.chargers if isinstance(floor, Layout) else 0
    return min(drawn + floor.locations - scenario.stock.pods, 1000)


def fewest_robots(scenario: RealtimeScenario) -> int:
    others = (scenario.fleet.replenishment_robots or 0) + scenario.repositioning.robots
    return others + (2 if scenario.reallocation.workers else 1)


def in_real_time(scenario: Scenario) -> RealtimeScenario:
    if description_for(scenario).id != RealtimeV0.id:
        raise InputError(
            f"Sizing needs a real-time warehouse, and '{scenario.name}' is none. "
            "Choose a scenario such as realtime-lean."
        )
    return cast(RealtimeScenario, scenario)
