"""Choose how an agent is trained."""

from rmfs_gym.scenario import Scenario

from .ppo.config import TrainingConfig
from .ppo.training import Trainer


def trainer_for(config: TrainingConfig, scenario: Scenario) -> Trainer:
    return Trainer(config, scenario)
