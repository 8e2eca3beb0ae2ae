"""Fit a trained agent to other loads, without changing how it plays its own scenario.

A load is a condition of the warehouse, such as `crowding`. It has features of its own, which are
about zero in the scenario that the agent was trained on.
"""

from rmfs_gym import InputError
from rmfs_gym.compiled import Array
from rmfs_gym.decisions.scoring import Network
from rmfs_gym.errors import look_up
from rmfs_gym.scenario import Scenario

from ..progress import progress
from ..runs.config import TrainingConfig, variations_of
from .evolution import Evolution


class LoadEvolution(Evolution):
    """CMA-ES for one load: it plays only that load's variations, and tunes only its features."""

    def __init__(self, config: TrainingConfig, scenario: Scenario, load: str) -> None:
        settings, env, self.load = config.adaptation, config.environment_for(scenario), load
        if not env.load_features:
            raise InputError(f"{env.id} has no features to adapt. Use tuning.variations.")
        variations_of(scenario, settings.variations[load], "adaptation")  # Checks the variations.
        tuning = {"variations": settings.variations[load], "spread": settings.spread}
        changes = {"tuning": config.tuning.model_copy(update=tuning)}
        try:
            names = look_up("load", load, env.load_features)
            reward = settings.reward or config.reward
            super().__init__(config.model_copy(update={"reward": reward, **changes}), scenario)
        except InputError as error:
            raise InputError(f"adaptation: {error}") from None
        self.rotation, self.tuned_features = self.variation_batches, list(names)
        self.is_new_decision = self.batch.decision_of(load) not in (None, *self.batch.decisions)

    def adapted(self, weights: Array, network: Network) -> list[float]:
        """An agent's linear `weights`, with those of this load's features tuned."""
        self.fixed_weights, self.network = weights, network
        generations = self.config.adaptation.generations
        self.start()
        with progress(f"Adapting to {self.load}") as report:
            for generation in range(generations):
                self.advance()
                report((generation + 1) / generations)
        found = self.weights
        return [found.get(name, weights[index]) for index, name in enumerate(self.env.features)]
