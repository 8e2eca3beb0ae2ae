"""Search for the fewest pick stations, then robots, then chargers that keep the promise.

The promise is the largest share of orders that may be late. The queueing network gives the first
guess, and simulation decides.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator

from .fleets import Fleet, fewest_robots, most_chargers
from .network import Network
from .trials import FIRST_SEEDS, Trials

NETWORK_ERROR = 0.2
"""A number of stations is skipped if its pickers miss the demand by more than this share."""
ROBOTS_A_SLOT = 2
"""The most useful robots per order slot, since pods are fetched only for the orders in slots."""
LEAST_GAIN = 0.95
"""A further station must bring the late share down to this share of what it was."""


class Search:
    def __init__(self, trials: Trials, network: Network) -> None:
        self.trials, self.network, self.scenario = trials, network, trials.scenario
        self.fewest = fewest_robots(self.scenario)

    def fleet(self, stations: int, robots: int) -> Fleet:
        """A fleet with one charger per robot, if the scenario has batteries and enough room."""
        ample = min(robots, most_chargers(self.scenario)) * bool(self.scenario.chargers)
        return Fleet(stations, robots, ample)

    def largest(self, stations: int) -> Fleet:
        """The largest fleet worth trying: about 1.5 times the robots that keep pickers busy."""
        scenario, pick = self.scenario, self.network.calibration.pick_with(2)
        each = min(1 + pick.trip_s / pick.service_s, ROBOTS_A_SLOT * scenario.picking.order_slots)
        is_shared = not scenario.fleet.replenishment_robots
        robots = 1.5 * stations * max(each, 2) * 1.5**is_shared
        robots /= self.network.present_share(self.fleet(1, 1))
        room = self.trials.site.locations(stations) - scenario.chargers - 1
        most = room // 2 if scenario.traffic != "free" else 10_000
        return self.fleet(stations, max(min(self.fewest + math.ceil(robots), most), self.fewest))

    def run(self) -> Fleet | None:
        """The smallest fleet that keeps the promise, or None if there is none."""
        return next(self.answers(), None)

    def answers(self) -> Iterator[Fleet]:
        """For each number of stations that can keep the promise, the smallest fleet that does."""
        trials, before = self.trials, math.inf
        for stations in range(self.first_stations(), trials.site.most_stations + 1):
            largest = self.largest(stations)
            if trials.keeps(largest) and (found := self.with_stations(largest)):
                yield found
                continue
            late, limit = trials.late_share(largest).mean, trials.limit(largest)
            if late > LEAST_GAIN * before and limit != "pickers":
                break
            before = late

    def first_stations(self) -> int:
        """The fewest stations worth trying, from the mean demand.

        A replay or a short run starts from 1, because its mean rate says too little.
        """
        network, most = self.network, self.trials.site.most_stations
        each_units_h = 3600 * network.open_share / self.scenario.picking.handle_s
        needed = (1 - NETWORK_ERROR) * network.demand_units_h / each_units_h
        is_short = self.scenario.measured_h * 3600 < 10 * self.scenario.demand.due_s
        return (
            1 if self.scenario.demand.replay or is_short else min(max(math.ceil(needed), 1), most)
        )

    def with_stations(self, largest: Fleet, fewest: int = 0) -> Fleet | None:
        def with_robots(robots: int) -> Fleet:
            return self.fleet(largest.pick_stations, robots)

        counts = range(min(max(self.fewest, fewest), largest.robots), largest.robots + 1)
        stable = bisect_left(
            counts, True, key=lambda n: self.network.analyse(with_robots(n)).is_stable
        )
        found = self.least(with_robots, counts, stable)
        return self.with_fewest_chargers(found) if found and found.chargers else found

    def with_fewest_chargers(self, ample: Fleet) -> Fleet:
        """Remove spare chargers. They draw robots from work, so a robot may then be spare too."""
        counts = range(1, ample.chargers + 1)
        found = self.least(lambda n: ample._replace(chargers=n), counts, 0) or ample
        fewer = found._replace(robots=found.robots - 1)
        is_spare = fewer.robots >= self.fewest and self.trials.keeps(fewer, is_final=True)
        return self.with_fewest_chargers(fewer) if is_spare else found

    def least(self, fleet_with: Callable[[int], Fleet], counts: range, guess: int) -> Fleet | None:
        """The fleet with the lowest of `counts` that keeps the promise.

        The search goes up from the index `guess` in doubling steps, bisects, and confirms on all
        seeds.
        """
        fleets, keeps = [fleet_with(count) for count in counts], self.trials.keeps
        low, high, step = 0, min(guess, len(fleets) - 1), 1
        while high < len(fleets) - 1 and not keeps(fleets[high]):
            low, high, step = high + 1, min(high + step, len(fleets) - 1), 2 * step
        at = bisect_left(fleets, True, low, high, key=keeps)
        while at and keeps(fleets[at - 1], is_final=True):
            at -= 1
        return next((fleet for fleet in fleets[at:] if keeps(fleet, is_final=True)), None)

    def trace_curves(self, answer: Fleet) -> None:
        """Play fleets near the answer for the chart, also with one station more or fewer."""
        step, most = max(answer.robots // 12, 1), self.trials.site.most_stations
        for stations in range(
            max(answer.pick_stations - 1, 1), min(answer.pick_stations + 1, most) + 1
        ):
            for robots in range(answer.robots - 2 * step, answer.robots + 3 * step, step):
                if self.fewest <= robots <= max(self.largest(stations).robots, answer.robots):
                    self.trials.play(self.fleet(stations, robots), FIRST_SEEDS)
        if answer.robots > self.fewest:
            self.trials.play(answer._replace(robots=answer.robots - 1), self.trials.most_seeds)
