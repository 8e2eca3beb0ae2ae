"""Choose how an agent is trained."""

from pathlib import Path
from typing import Protocol

from rmfs_gym.scenario import Scenario

from .runs.config import TrainingConfig


class Trains(Protocol):
    def train(self, folder: Path) -> None: ...


def trainer_for(config: TrainingConfig, scenario: Scenario) -> Trains:
    """Each method imports a library that takes seconds to load."""
    if config.method == "tuned":
        from .tuned.training import Tuner

        return Tuner(config, scenario)
    from .ppo.training import Trainer

    return Trainer(config, scenario)
