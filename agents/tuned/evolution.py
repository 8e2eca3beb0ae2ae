"""Tune a linear scorer's weights with CMA-ES. Each population plays inside the simulation."""

import warnings
from collections.abc import Callable, Mapping
from itertools import cycle
from threading import Event

import numpy as np

from rmfs_gym.compiled import Array
from rmfs_gym.compiled.cores import available_cores
from rmfs_gym.decisions import Batch
from rmfs_gym.decisions.scoring import NO_NETWORK
from rmfs_gym.scenario import Scenario
from rmfs_gym.seeds import TRAINING_SEEDS

from ..runs.config import TrainingConfig
from .scorer import LinearScorer

with warnings.catch_warnings(action="ignore"):
    import cma


class Evolution:
    def __init__(self, config: TrainingConfig, scenario: Scenario) -> None:
        """Check all input, and build a batch for each scenario."""
        self.config = config = config.settled_for(scenario)
        self.env = env = config.environment_for(scenario)
        self.rules, size = env.parse_rules(config.rules), config.tuning.population
        settings = size, config.decisions, config.candidates, self.rules, available_cores()
        trained_on = config.trained_on(scenario)
        batches = [
            env.make_batch(env.for_tuning(each).on_part("training"), *settings)
            for each in (*trained_on, *config.tuning_variations(scenario))
        ]
        main_batches = batches[: len(trained_on)]
        self.variation_batches = batches[len(trained_on) :]
        self.batch = main_batches[0]
        # The generations play these batches in turn: a variation, the main scenarios, and so on.
        self.rotation = [
            batch for variation in self.variation_batches for batch in (variation, *main_batches)
        ] or main_batches
        decisions = set().union(*(batch.decisions for batch in main_batches))
        self.term_weights = env.reward_weights(config.reward)
        self.work_term = env.work_and_cost(config.reward)[0]
        self.fixed_weights, self.network = np.zeros(len(env.features)), NO_NETWORK

        # Features of decisions that the scorer does not take are not tuned. Neither are those of
        # loads, which adaptation tunes, nor the first feature, `valid`.
        unused = {*self.batch.decision_kinds} - decisions
        left_out = {name for name in env.features if self.batch.decision_of(name) in unused}
        taken = {kind.label for kind in decisions}
        left_out = left_out.union(
            *(names for load, names in env.load_features.items() if load not in taken)
        )
        self.tuned_features = [name for name in env.features[1:] if name not in left_out]

    def start(
        self,
        weights: Mapping[str, float] | None = None,
        spread: float | None = None,
        steps: int = 0,
    ) -> None:
        """Begin a search around `weights`. A resumed run also gives its `spread` and `steps`."""
        self.batches = cycle(self.rotation)
        self.generator = np.random.default_rng([self.config.seed, steps])
        self.decisions = steps * self.config.tuning.decisions_per_step
        options = {
            "popsize": self.batch.size,
            "randn": lambda *shape: self.generator.standard_normal(shape),
            "seed": np.nan,
            "verbose": -9,
        }
        weights = {**self.env.first_weights, **(weights or {})}
        first = [weights.get(name, 0.0) for name in self.tuned_features]
        self.strategy = cma.CMAEvolutionStrategy(
            first, spread or self.config.tuning.spread, options
        )

    @property
    def steps(self) -> int:
        """Progress so far, as the steps that PPO would have made in the same time."""
        return int(self.decisions / self.config.tuning.decisions_per_step)

    @property
    def scorer(self) -> LinearScorer:
        config = self.config
        return LinearScorer(self.weights, config.decisions, self.rules, config.candidates, self.env)

    def run(self, steps: float, report: Callable[[int], None], stop: Event | None = None) -> None:
        """Run generations until `steps` is reached or `stop` is set, and report progress."""
        while self.steps < steps and not (stop and stop.is_set()):
            self.advance()
            report(self.steps)

    @property
    def weights(self) -> dict[str, float]:
        """The population's mean, which is less noisy than its best member."""
        return dict(zip(self.tuned_features, self.strategy.mean.round(4).tolist(), strict=True))

    @property
    def spread(self) -> float:
        return float(self.strategy.stds.mean())

    def advance(self) -> None:
        """Run one generation. All its members play the same new seeds."""
        batch, members = next(self.batches), self.strategy.ask()
        weights = np.tile(self.fixed_weights, (batch.size, 1))
        weights[:, [self.env.features.index(name) for name in self.tuned_features]] = members
        batch.score_by(weights, self.network)
        fitness = self.fitness(
            np.sum([self.play_seed(batch) for _ in range(self.env.seeds_a_trial)], 0)
        )
        # A generation in which all members tie is skipped, or the spread would collapse.
        if np.ptp(fitness):
            with warnings.catch_warnings(action="ignore"):
                self.strategy.tell(members, (-fitness).tolist())

    def play_seed(self, batch: Batch) -> Array:
        """Play one training seed, and return each member's reward terms."""
        batch.reset([TRAINING_SEEDS[self.generator.integers(len(TRAINING_SEEDS))]] * batch.size)
        self.decisions += max(int(batch.state.turn["decisions"].sum()), batch.size)
        return np.array(
            [[*batch.ledger(index)["measured"].values()] for index in range(batch.size)]
        )

    def fitness(self, terms: Array) -> Array:
        """Each member's work per cost, which PPO's centred reward also aims at.

        If the reward pays for no work, or a member has no cost, the fitness is the reward itself.
        """
        rewards = terms @ self.term_weights
        income = terms[:, self.work_term] * self.term_weights[self.work_term]
        has_ratio = (income > 0).any() and (income > rewards).all()
        return income / (income - rewards) if has_ratio else rewards
