"""Fit pod contents to the earlier orders. Simulation on the validation part picks the recipe."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from itertools import count
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from rmfs_gym.compiled import Array
from rmfs_gym.demand.history import orders_until
from rmfs_gym.formats.order_file import OrderFile
from rmfs_gym.scenario import RealtimeScenario
from rmfs_gym.seeds import VALIDATION_SEEDS

from ...planners.limits import DeadEnd, TimeLimit
from ...playing.base import Policy
from ..task import Task
from .affinity import affinities
from .goods import Goods, Spread, spread_out
from .pairing import pair_holdings
from .scenarios import changed, with_more_puts, write_contents
from .trials import trial

SPREADS = (Spread(0.7, 0.95), Spread(1, 0.95), Spread(0.4, 0.95), Spread(0.7, 0.75))
TRIAL_TRIES, FINAL_TRIES = 20, 150
"""Exchanges that are tried for each holding."""
TRIAL_SEEDS, TRIAL_H = VALIDATION_SEEDS[:4], 48
LEAST_GAIN = 0.01
"""A later recipe must beat the best so far by this share, since trials are noisy."""


class Recipe(NamedTuple):
    spread: Spread = SPREADS[0]
    restock: str = "slotted"


@dataclass
class Fitter:
    scenario: RealtimeScenario
    """The scenario with random placing of the stock."""
    history: OrderFile
    goods: Goods
    task: Task
    drafts: Path
    """A folder for the contents that are tried."""

    def __post_init__(self) -> None:
        skus, self.numbers = len(self.history.names), count()
        self.affinities = cache(lambda n: affinities(self.history, n, skus, self.task.seed))

    def holdings(self, spread: Spread, puts: int, orders: int, tries: int, seconds: float) -> Array:
        goods = self.goods._replace(room=self.goods.room._replace(pod_skus=self.places(puts)))
        dealt = spread_out(goods, self.history, orders, spread, puts, self.task.seed)
        task = replace(self.task, seconds=seconds)
        return pair_holdings(dealt, self.affinities(orders), goods.room, tries, task, len(dealt))

    def with_puts(self, puts: int) -> RealtimeScenario:
        return with_more_puts(self.scenario, puts / self.goods.puts)

    def places(self, puts: int) -> int:
        return self.with_puts(puts).stock.pod_skus

    def stocked(
        self, holdings: Array, puts: int, restock: str, path: Path | None = None
    ) -> RealtimeScenario:
        path = path or self.drafts / f"{next(self.numbers)}.csv"
        write_contents(path, holdings, self.history.names, range(1, self.goods.room.pods + 1))
        changes = {"stock.contents": str(path), "replenishment.restock": restock}
        return changed(self.with_puts(puts), changes)

    def best_recipe(self, policy: Policy, puts: int, limit: TimeLimit) -> Recipe:
        """The recipe with the fewest pod visits in trials, or the default if there is no time."""
        best, fewest, orders = Recipe(), math.inf, orders_until(self.history, "training")
        for spread in SPREADS:
            with suppress(DeadEnd):
                holdings = self.holdings(spread, puts, orders, TRIAL_TRIES, limit.seconds / 10)
                for restock in ("slotted", "by-policy") if spread == SPREADS[0] else [best.restock]:
                    if limit.left_s < 0 or self.task.interrupt.is_set():
                        return best
                    scenario = self.stocked(holdings, puts, restock).on_part("validation")
                    found = trial(policy, scenario, TRIAL_SEEDS, warmup_h=0, measured_h=TRIAL_H)
                    if (visits := fmean(found["visits_per_unit"])) < (1 - LEAST_GAIN) * fewest:
                        best, fewest = Recipe(spread, restock), visits
        return best
