"""Design the whole system for one demand: floor, replenishment, stations and robots.

A design must keep the promise, which is the largest share of orders that may be late.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from rmfs_gym import InputError, load_scenario
from rmfs_gym.formats.layout import Layout
from rmfs_gym.scenario import RealtimeScenario

from ...playing.base import Policy
from ...statistics import Estimate
from ..calibration import calibrate
from ..demand import (
    demand_units_h,
    measures_mean_rate,
    orders_per_hour,
    scaled_demand,
    staffed_hours,
)
from ..fleets import Fleet, fewest_robots, in_real_time, listed, stations_of
from ..network import Network
from ..report import refusal
from ..search import Search
from ..sites import MOST_OCCUPIED, OCCUPIED, NewSite, Site, blocks_for, extent_m
from ..trials import FIRST_SEEDS, Trials
from .money import KJ_PER_KWH, Account, Quantities
from .prices import Prices

REPLENISHMENT_USE = 0.8
"""Replenishment is sized to be this busy, which leaves room for congestion and for bursts."""
KEEPING_UP = 0.99
"""A design must complete this share of the orders that arrive. With long due times, a growing
backlog would otherwise make orders late only after the simulation has ended."""
MORE_REPLENISHMENT, REPLENISHMENT_TRIES = 1.5, 4
"""The factor by which replenishment grows while orders wait for stock, and the most sizes tried."""


class Terms(NamedTuple):
    """What all designs of one business case have in common."""

    policy: Policy
    promise: float
    seeds: int
    traffic: str
    keeps_floor: bool
    """Whether the user has chosen the floor, which then cannot grow."""
    prices: Prices | None


class NoDesign(InputError):
    """No design keeps the promise."""


@dataclass(frozen=True)
class Design:
    search: Search
    """The search in traffic that found the fleet."""
    fleet: Fleet
    free_robots: int
    """The robots that would do if they never had to wait for each other."""
    changes: dict[str, Any]
    """The settings that turn the user's scenario into the search's scenario."""
    peak: float
    """The demand that the design was sized for, as a multiple of a mean day's."""

    @cached_property
    def scenario(self) -> RealtimeScenario:
        return self.search.trials.scenario_with(self.fleet)

    @property
    def settings(self) -> dict[str, Any]:
        return self.changes | self.search.trials.settings(self.fleet)

    @property
    def late_share(self) -> Estimate:
        return self.search.trials.late_share(self.fleet)

    @property
    def locations(self) -> int:
        return stations_of(self.scenario).locations

    @property
    def replenishment_robots(self) -> int:
        return self.scenario.fleet.replenishment_robots or 0

    def trials_under(self, changes: dict[str, Any], seeds: int) -> Trials:
        """Play the design's fleet with `changes` to its scenario."""
        own, scenario = self.search.trials, in_real_time(load_scenario(self.scenario, changes))
        trials = Trials(own.policy, scenario, own.promise, own.most_seeds)
        trials.play(self.fleet, seeds)
        return trials

    @cached_property
    def quantities(self) -> Quantities:
        """What the design buys and uses. All stations are staffed, but energy is a mean day's."""
        scenario, fleet = self.scenario, self.fleet
        replenishing = stations_of(scenario).replenishment_stations
        workers = scenario.reallocation.workers or fleet.pick_stations + replenishing
        units_per_day = 24 * demand_units_h(scenario) / self.peak
        mean_day = self.search.trials
        if self.peak != 1:  # With fewer orders, a pod serves fewer, and a unit takes more energy.
            mean_day = self.trials_under(scaled_demand(scenario, 1 / self.peak), FIRST_SEEDS)
        unit_kj = mean_day.mean(fleet, "kj_per_unit")
        return Quantities(
            fleet.robots,
            scenario.stock.pods,
            fleet.pick_stations,
            replenishing,
            fleet.chargers,
            math.prod(extent_m(scenario)),
            workers * staffed_hours(scenario),
            units_per_day * unit_kj / KJ_PER_KWH,
            24 * orders_per_hour(scenario) / self.peak,
        )

    def __str__(self) -> str:
        own = self.quantities
        nouns = "robot", "pod", "pick station", "replenishment station", "charger"
        return listed(dict(zip(nouns, map(int, own), strict=False)))


class Choice(NamedTuple):
    best: Design
    next_best: Design | None
    """The cheapest design with another number of pick stations, if one was found."""
    shortages: dict[str, tuple[int, int]]
    """For each thing that the user's floor lacks: what it has, and what the design needs."""


def choose(
    scenario: RealtimeScenario,
    changes: dict[str, Any],
    peak: float,
    terms: Terms,
    with_next_best: bool = False,
) -> Choice:
    """Choose the best design, on a generated floor if the user's own is too small."""
    pods, own = changes.get("stock.pods", scenario.stock.pods), stations_of(scenario)
    locations = math.ceil(pods / MOST_OCCUPIED) if "stock.pods" in changes else pods
    locations += scenario.chargers * (not isinstance(own, Layout) or not own.chargers)
    failure = None
    if terms.keeps_floor and locations <= own.locations:
        try:
            return Choice(*cheapest(scenario, changes, peak, terms, with_next_best), {})
        except NoDesign as error:
            failure = error
    best, other = cheapest(
        scenario, changes, peak, terms._replace(keeps_floor=False), with_next_best
    )
    if not terms.keeps_floor:
        return Choice(best, other, {})
    has_and_needs = {
        "location": (own.locations, locations),
        "pick station": (Site(scenario).room_for_stations, best.fleet.pick_stations),
        "replenishment station": (
            own.replenishment_stations,
            best.quantities.replenishment_stations,
        ),
    }
    shortages = {noun: own for noun, own in has_and_needs.items() if own[0] < own[1]}
    if failure and not shortages:
        raise NoDesign(f"{failure} A generated floor would do: leave out the floor to see it.")
    return Choice(best, other, shortages)


def cheapest(
    scenario: RealtimeScenario,
    changes: dict[str, Any],
    peak: float,
    terms: Terms,
    with_next_best: bool,
) -> tuple[Design, Design | None]:
    """The cheapest design and the runner-up. Without prices, the fewest pick stations win."""
    if (prices := terms.prices) is None:
        return next(designs(scenario, changes, peak, terms)), None

    def cost(quantities: Quantities) -> float:
        return Account(quantities, prices).yearly_cost

    found: list[Design] = []
    for design in designs(scenario, changes, peak, terms):
        found.append(design)
        own, least = design.quantities, min(cost(other.quantities) for other in found)
        workers = own.pick_stations + own.replenishment_stations
        fewest = own._replace(  # No design with a further station can cost less than this.
            pick_stations=own.pick_stations + 1,
            robots=design.search.fewest,
            chargers=min(own.chargers, 1),
            energy_kwh_per_day=0,
            labour_hours_per_day=own.labour_hours_per_day
            * (1 if scenario.reallocation.workers else (workers + 1) / workers),
        )
        robots = [other.fleet.robots for other in found]
        has_stalled = len(found) > 2 and robots[-1] >= robots[-3]
        if (cost(fewest) >= least or has_stalled) and len(found) > with_next_best:
            break
    best, *others = sorted(found, key=lambda design: cost(design.quantities))
    return best, next(iter(others), None)


def designs(
    scenario: RealtimeScenario, changes: dict[str, Any], peak: float, terms: Terms
) -> Iterator[Design]:
    """Yield the design with the fewest robots for each workable number of pick stations.

    Robots first pass through each other, which is quick to simulate. That fleet is then played in
    traffic, and changed until it keeps the promise there.
    """
    first = on_floor(scenario, changes, terms, 1, 1)
    busy = in_real_time(load_scenario(scenario, first))
    calibration, has_found = calibrate(terms.policy, busy), False
    least_orders_h = KEEPING_UP * orders_per_hour(busy) * measures_mean_rate(busy)
    for attempt in range(REPLENISHMENT_TRIES):
        wanted_units_h = demand_units_h(busy) / REPLENISHMENT_USE * MORE_REPLENISHMENT**attempt
        stations, robots = Network(busy, calibration).replenishment_for(wanted_units_h)
        own = on_floor(scenario, changes, terms, stations, robots)

        def search_with(traffic: str, own: dict[str, Any] = own) -> Search:
            base = in_real_time(load_scenario(scenario, own | {"traffic": traffic}))
            site = Site(base) if terms.keeps_floor else NewSite(base)
            trials = Trials(terms.policy, base, terms.promise, terms.seeds, site, least_orders_h)
            return Search(trials, Network(base, calibration))

        free = search_with("free")
        in_traffic = free if terms.traffic == "free" else search_with(terms.traffic)
        for quick in free.answers():
            largest = in_traffic.largest(quick.pick_stations)
            if in_traffic is free:
                fleet: Fleet | None = quick
            elif in_traffic.trials.keeps(largest):
                fleet = in_traffic.with_stations(largest, quick.robots - 1)
            else:
                continue
            if fleet:
                has_found = True
                yield Design(
                    in_traffic, fleet, quick.robots, own | {"traffic": terms.traffic}, peak
                )
        last = in_traffic if in_traffic.trials.episodes else free
        trials = last.trials
        limits = (trials.limit(fleet) for fleet in trials.episodes)
        if has_found or "replenishment" not in limits:
            break
    if not has_found:
        raise NoDesign(" ".join(refusal(last)))


def on_floor(
    scenario: RealtimeScenario, changes: dict[str, Any], terms: Terms, stations: int, robots: int
) -> dict[str, Any]:
    """Add to `changes` these replenishment stations and robots, and a floor with room for them.

    The fleet is the smallest possible, as a start for the search.
    """
    own, floor = dict(changes), stations_of(scenario)
    if scenario.reallocation.workers:  # Workers and robots then change sides as they are needed.
        stations = max(stations, floor.replenishment_stations)
    else:
        own["fleet.replenishment_robots"] = robots
    fewest = fewest_robots(scenario) - (scenario.fleet.replenishment_robots or 0)
    smallest = Fleet(
        1, fewest + own.get("fleet.replenishment_robots", 0), min(scenario.chargers, 1)
    )
    # The search moves a closure to the last station of each fleet, so it must keep its number here.
    closed = max((closure.station for closure in scenario.shifts.closures), default=1)
    if terms.keeps_floor:
        room = floor.replenishment_stations
        if not isinstance(floor, Layout):
            own["floor.replenishment_stations"] = stations
            is_crowded = floor.model_copy(
                update={"replenishment_stations": stations}
            ).crowded_side()
            room = 0 if is_crowded else stations
        if stations > room:
            raise NoDesign(f"The floor has no room for {stations} replenishment stations.")
        return own | {"fleet.robots": smallest.robots}
    locations = floor.locations
    if "stock.pods" in changes or scenario.layout:
        pods = changes.get("stock.pods", scenario.stock.pods)
        locations = math.ceil(pods / OCCUPIED) + max(scenario.chargers, 4 * bool(scenario.chargers))
    own |= {"layout": None, "picking.stations": None} if scenario.layout else {}
    own |= {"floor.pick_stations": closed, "floor.replenishment_stations": stations}
    own |= {"battery.chargers": 1} if scenario.chargers else {}
    return (
        own | blocks_for(scenario, locations, closed, stations) | {"fleet.robots": smallest.robots}
    )
