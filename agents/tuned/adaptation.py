"""Fit a trained agent to other loads, without changing how it plays its own scenario."""

from rmfs_gym import InputError
from rmfs_gym.compiled import Array
from rmfs_gym.decisions.scoring import Network
from rmfs_gym.errors import look_up
from rmfs_gym.scenario import Scenario

from ..progress import progress
from ..runs.config import TrainingConfig, variations_of
from .evolution import Evolution


class Adapting(Evolution):
    """CMA-ES for one load: it plays only that load's variations, and tunes only its features."""

    def __init__(self, config: TrainingConfig, scenario: Scenario, load: str) -> None:
        own, env, self.load = config.adaptation, config.environment_for(scenario), load
        if not env.load_features:
            raise InputError(f"{env.id} has no features to adapt. Use tuning.variations.")
        variations_of(scenario, own.variations[load], "adaptation")
        tuning = {"variations": own.variations[load], "spread": own.spread}
        changes = {"tuning": config.tuning.model_copy(update=tuning)}
        try:
            names = look_up("load", load, env.load_features)
            reward = own.reward or config.reward
            super().__init__(config.model_copy(update={"reward": reward, **changes}), scenario)
        except InputError as error:
            raise InputError(f"adaptation: {error}") from None
        self.in_turn, self.names = self.others, list(names)
        self.is_new_decision = self.batch.decision_of(load) not in (None, *self.batch.decisions)

    def adapted(self, weights: Array, network: Network) -> list[float]:
        self.fixed_weights, self.network = weights, network
        generations = self.config.adaptation.generations
        self.start()
        with progress(f"Adapting to {self.load}") as report:
            for generation in range(generations):
                self.advance()
                report((generation + 1) / generations)
        found = self.weights
        return [found.get(name, weights[at]) for at, name in enumerate(self.env.features)]
