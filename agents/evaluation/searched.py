"""The baselines that are found for each scenario and reward."""

from rmfs_gym.envs.rewards import Reward
from rmfs_gym.scenario import Scenario

from ..policies.base import Policy
from .best_rule import best_rule


def searched_policy(name: str, scenario: Scenario, reward: Reward) -> Policy:
    return Policy(best_rule(scenario, reward))
