"""Simulate fleets on the same seeds, until it is clear whether each keeps the promise.

The promise is the largest share of orders that may be late.
"""

from typing import Any

import numpy as np

from rmfs_gym import load_scenario
from rmfs_gym.envs import description_for
from rmfs_gym.scenario import RealtimeScenario
from rmfs_gym.seeds import VALIDATION_SEEDS

from ..playing.base import Policy
from ..playing.episodes import Episode, play
from ..progress import progress
from ..statistics import Estimate, estimate, paired
from .fleets import Fleet, in_real_time
from .sites import Site

FIRST_SEEDS = 4


class Trials:
    """Trials use validation seeds, which leaves the test seeds for a check of the answer."""

    def __init__(
        self,
        policy: Policy,
        scenario: RealtimeScenario,
        promise: float,
        most_seeds: int,
        site: Site | None = None,
        least_orders_h: float = 0.0,
    ) -> None:
        """A fleet that clearly completes fewer than `least_orders_h` breaks the promise."""
        self.least_orders_h = least_orders_h
        self.policy, self.scenario, self.site = policy, scenario, site or Site(scenario)
        self.promise, self.most_seeds = promise, most_seeds
        self.episodes: dict[Fleet, list[Episode]] = {}

    def settings(self, fleet: Fleet) -> dict[str, Any]:
        return self.site.settings(fleet.pick_stations) | fleet.settings(self.scenario)

    def scenario_with(self, fleet: Fleet) -> RealtimeScenario:
        return in_real_time(load_scenario(self.scenario, self.settings(fleet)))

    def play(self, fleet: Fleet, seeds: int) -> None:
        played = self.episodes.get(fleet, [])
        if due := VALIDATION_SEEDS[len(played) : min(seeds, self.most_seeds)]:
            with progress(
                f"Trying {fleet}{' in traffic' * (self.scenario.traffic != 'free')}"
            ) as report:
                more = play(self.policy, self.scenario_with(fleet), due, report, timed=False)
            self.episodes[fleet] = played + more

    def keeps(self, fleet: Fleet, is_final: bool = False) -> bool:
        """Whether the whole 95% interval of the fleet's late share is within the promise.

        A few seeds may miss the rare bad day, so with `is_final` a yes needs all seeds.
        """
        seeds = FIRST_SEEDS
        while True:
            self.play(fleet, seeds)
            mean, margin = self.late_share(fleet)
            is_kept, is_broken = mean + margin <= self.promise, not mean - margin <= self.promise
            if self.falls_behind(fleet):
                return False
            if is_broken or seeds >= self.most_seeds or (is_kept and not is_final):
                return is_kept
            seeds *= 2

    def falls_behind(self, fleet: Fleet) -> bool:
        """Whether the fleet clearly completes fewer orders per hour than `least_orders_h`.

        Lost orders count as done, since they do not pile up.
        """
        rates = [
            own["orders_per_hour"] + own.get("unserved_orders", 0) / self.scenario.measured_h
            for own in (episode.measures for episode in self.episodes[fleet])
        ]
        return sum(estimate(rates)) < self.least_orders_h

    def late_shares(self, fleet: Fleet) -> list[float]:
        """The share of late orders on each seed. A lost sale counts as late."""
        shares = []
        for measures in (episode.measures for episode in self.episodes[fleet]):
            lost = measures["unserved_orders"] if self.scenario.costs.lost_sales else 0
            done = measures.get(
                "picked_orders", measures["orders_per_hour"] * self.scenario.measured_h
            )
            late = float(np.nan_to_num(measures["late_share"]))
            shares.append(late + (1 - late) * lost / max(lost + done, 1))
        return shares

    def late_share(self, fleet: Fleet) -> Estimate:
        return estimate(self.late_shares(fleet))

    def added_lateness(self, fleet: Fleet, base: Fleet) -> Estimate:
        return paired(self.late_shares(fleet), self.late_shares(base))

    def mean(self, fleet: Fleet, measure: str) -> float:
        return estimate([own.measures.get(measure, np.nan) for own in self.episodes[fleet]]).mean

    def limit(self, fleet: Fleet) -> str | None:
        env = description_for(self.scenario, self.policy.env)
        names = self.episodes[fleet][0].measures
        return env.limit({name: self.mean(fleet, name) for name in names})
