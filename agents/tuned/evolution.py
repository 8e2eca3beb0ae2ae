"""One generation after another of CMA-ES, whose members play inside the simulation."""

import warnings
from collections.abc import Collection, Mapping

import numpy as np

from rmfs_gym.compiled import Array
from rmfs_gym.compiled.threads import available_cores
from rmfs_gym.decisions import RuleSet
from rmfs_gym.envs.rewards import Reward, reward_weights
from rmfs_gym.envs.simulations import make_batch
from rmfs_gym.scenario import Scenario
from rmfs_gym.seeds import TRAINING_SEEDS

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


class Evolution:
    def __init__(
        self,
        scenario: Scenario,
        reward: Reward,
        decisions: Collection[str],
        rules: RuleSet,
        candidates: int,
        population: int,
    ) -> None:
        threads = available_cores()
        self.batch = make_batch(scenario, population, decisions, candidates, rules, threads)
        self.term_weights = reward_weights(type(self.batch), reward)
        features = self.batch.candidate_row.fields
        self.columns = [n for n, name in enumerate(features) if name.split("_")[0] in decisions]
        self.names = [features[column] for column in self.columns]

    def start(self, weights: Mapping[str, float], spread: float, seed: list[int]) -> None:
        self.generator = np.random.default_rng(seed)
        options = {
            "popsize": self.batch.size,
            "randn": lambda *shape: self.generator.standard_normal(shape),
            "seed": np.nan,
            "verbose": -9,
        }
        first = [weights.get(name, 0.0) for name in self.names]
        self.strategy = cma.CMAEvolutionStrategy(first, spread, options)

    @property
    def weights(self) -> dict[str, float]:
        """The population's mean, which is less noisy than its best member."""
        return dict(zip(self.names, self.strategy.mean.round(4).tolist(), strict=True))

    @property
    def spread(self) -> float:
        return float(self.strategy.stds.mean())

    def advance(self) -> int:
        """All members meet the same new warehouse. Return the decisions that they took."""
        batch, members = self.batch, self.strategy.ask()
        weights = np.zeros(batch.state.weights.shape)
        weights[:, self.columns] = members
        batch.score_by(weights)
        batch.reset([TRAINING_SEEDS[self.generator.integers(len(TRAINING_SEEDS))]] * batch.size)
        terms = [list(batch.ledger(slot)["measured"].values()) for slot in range(batch.size)]
        with warnings.catch_warnings(action="ignore"):
            self.strategy.tell(members, (-self.fitness(np.array(terms))).tolist())
        return int(batch.state.turn["decisions"].sum())

    def fitness(self, terms: Array) -> Array:
        """What PPO's centred reward aims at: the work for its cost, or else the reward itself."""
        rewards, pay = terms @ self.term_weights, terms[:, 0] * self.term_weights[0]
        return pay / (pay - rewards) if (pay > 0).any() and (pay > rewards).all() else rewards
