"""One generation after another of CMA-ES, whose members play inside the simulation."""

import warnings
from collections.abc import Mapping

import numpy as np

from rmfs_gym import InputError, load_scenario
from rmfs_gym.compiled import Array
from rmfs_gym.compiled.threads import available_cores
from rmfs_gym.decisions import RuleSet
from rmfs_gym.demand.history import history_of
from rmfs_gym.envs.rewards import reward_weights
from rmfs_gym.envs.simulations import make_batch
from rmfs_gym.floor import floor_of
from rmfs_gym.scenario import Scenario, WaveScenario, on_part
from rmfs_gym.seeds import TRAINING_SEEDS

from ..progress import progress
from ..runs.config import TrainingConfig
from .scorer import LinearScorer

with warnings.catch_warnings(action="ignore"):
    import cma

FIRST_GUESS = {
    "order_served": 1.0,
    "order_served_units": 1.0,
    "order_served_lines": 1.0,
    "order_missing_lines": -1.0,
    "order_price": -1.0,
    "order_starving": 3.0,
    "pod_units": 1.0,
    "pod_backlog_orders": 1.0,
    "pod_lacking": 1.0,
    "pod_out_min": -2.0,
    "pod_out": -1.0,
    "pod_starving": 2.0,
    "storage_trip_min": -2.0,
    "storage_detour": -1.0,
    "move_sorting_min": 1.0,
}
"""Roughly Pod-Match, Pile-On and Nearest, in the features of either environment."""
EPISODE_UNITS, EPISODE_ORDERS = 12_000, 1000
"""What the pickers can do in the longest episode in real time, and in waves."""


class Evolution:
    def __init__(self, config: TrainingConfig, scenario: Scenario) -> None:
        """Building one checks all input."""
        self.config = config = config.settled_for(scenario)
        varied = [load_scenario(scenario, changes) for changes in config.tuning.variations]
        if any(other.kind != scenario.kind for other in varied):
            raise InputError("tuning.variations cannot change the kind of scenario.")
        rules, size = RuleSet.parse(config.rules), config.tuning.population
        self.batch, *others = (
            make_batch(
                shortened(s), size, config.decisions, config.candidates, rules, available_cores()
            )
            for s in (scenario, *varied)
        )
        self.rota = [batch for other in others for batch in (other, self.batch)] or [self.batch]
        self.term_weights = reward_weights(type(self.batch), config.reward)
        features = self.batch.candidate_row.fields
        kinds = {decision.label for decision in self.batch.decisions}
        self.columns = [n for n, name in enumerate(features) if name.split("_")[0] in kinds]
        self.names = [features[column] for column in self.columns]

    def start(
        self,
        weights: Mapping[str, float] = FIRST_GUESS,
        spread: float | None = None,
        steps: int = 0,
    ) -> None:
        self.generator = np.random.default_rng([self.config.seed, steps])
        self.decisions = steps * self.config.tuning.decisions_per_step
        options = {
            "popsize": self.batch.size,
            "randn": lambda *shape: self.generator.standard_normal(shape),
            "seed": np.nan,
            "verbose": -9,
        }
        first = [weights.get(name, 0.0) for name in self.names]
        self.strategy = cma.CMAEvolutionStrategy(
            first, spread or self.config.tuning.spread, options
        )

    @property
    def steps(self) -> int:
        """Those that PPO would have made in the same time."""
        return int(self.decisions / self.config.tuning.decisions_per_step)

    @property
    def scorer(self) -> LinearScorer:
        config = self.config
        rules = RuleSet.parse(config.rules)
        return LinearScorer(self.weights, config.decisions, rules, config.candidates)

    def run(self, steps: float) -> None:
        with progress("Tuning") as report:
            while self.steps < steps:
                self.advance()
                report(min(self.steps / steps, 1))

    @property
    def weights(self) -> dict[str, float]:
        """The population's mean, which is less noisy than its best member."""
        return dict(zip(self.names, self.strategy.mean.round(4).tolist(), strict=True))

    @property
    def spread(self) -> float:
        return float(self.strategy.stds.mean())

    def advance(self) -> None:
        """One generation, whose members all meet the same new warehouse."""
        batch, members = self.rota[self.strategy.countiter % len(self.rota)], self.strategy.ask()
        weights = np.zeros(batch.state.weights.shape)
        weights[:, self.columns] = members
        batch.score_by(weights)
        batch.reset([TRAINING_SEEDS[self.generator.integers(len(TRAINING_SEEDS))]] * batch.size)
        terms = [list(batch.ledger(slot)["measured"].values()) for slot in range(batch.size)]
        with warnings.catch_warnings(action="ignore"):
            self.strategy.tell(members, (-self.fitness(np.array(terms))).tolist())
        self.decisions += max(int(batch.state.turn["decisions"].sum()), batch.size)

    def fitness(self, terms: Array) -> Array:
        """What PPO's centred reward aims at: the work for its cost, or else the reward itself."""
        rewards, pay = terms @ self.term_weights, terms[:, 0] * self.term_weights[0]
        return pay / (pay - rewards) if (pay > 0).any() and (pay > rewards).all() else rewards


def shortened(scenario: Scenario) -> Scenario:
    """With resampled orders, and so short that there is time for many generations."""
    if scenario.demand.replay:
        history = history_of(scenario.demand)
        has_times = scenario.kind != "wave" and history and history.times_s is not None
        volume = (scenario.demand.volume or 1.0) if has_times else None
        demand = scenario.demand.model_copy(update={"replay": False, "volume": volume})
        scenario = scenario.model_copy(update={"demand": demand})
    changes: dict[str, float]
    if isinstance(scenario, WaveScenario):
        changes = {"waves": min(scenario.waves, EPISODE_ORDERS // scenario.picking.wave_orders + 2)}
    else:
        units_h = floor_of(scenario).pick_stations * 3600 / scenario.picking.handle_s
        is_daily = scenario.shifts.pause_h or scenario.demand.has_arrivals
        longest_h = max(EPISODE_UNITS / units_h, 24 if is_daily else 0)
        share = min(1, longest_h / (scenario.warmup_h + scenario.measured_h))
        changes = {"warmup_h": share * scenario.warmup_h, "measured_h": share * scenario.measured_h}
    return on_part(scenario.model_copy(update=changes), "training")
