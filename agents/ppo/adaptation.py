"""The stage after PPO that tunes an agent's linear weights for other loads."""

from collections.abc import Mapping
from typing import Any

import torch
from stable_baselines3 import PPO

from rmfs_gym.scenario import Scenario

from ..runs.config import TrainingConfig
from ..tuned.adaptation import LoadEvolution


class AdaptationStage:
    """Tunes the features of each load from zero, so that a resumed run can adapt afresh."""

    title = "Adaptation"
    notes: Mapping[str, bool] = {}

    def __init__(self, config: TrainingConfig, scenario: Scenario) -> None:
        self.env, loads = config.environment_for(scenario), config.adaptation.variations
        self.evolutions = [LoadEvolution(config, scenario, load) for load in loads]

    def run(self, model: PPO) -> None:
        network: Any = model.policy.mlp_extractor
        linear = network.score_directly.weight.data[0]
        for evolution in self.evolutions:
            columns = [self.env.features.index(name) for name in evolution.tuned_features]
            linear[columns] = 0
            if evolution.is_new_decision:  # PPO never saw these features: their weights are random.
                network.embed_row.weight.data[:, columns] = 0
        for evolution in self.evolutions:
            linear[:] = torch.tensor(evolution.adapted(*network.compiled()))
