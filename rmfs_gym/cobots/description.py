"""`RMFS-Cobots-v0`"""

from collections.abc import Sequence
from typing import ClassVar

from ..envs import Column, Description
from ..envs.rewards import Reward
from ..scenario.cobots import CobotsScenario
from .batch import CobotsBatch
from .display import CobotsDisplay

COLUMNS = (
    Column("metres", "distance_m", 1, verb="drives", unit="metres"),
    Column("batches", "batches", 2),
    Column("load %", "load", 1, scale=100),
    Column("ms per decision", "decision_ms", 2),
    Column("gap %", "gap", 1, scale=100),
)


class CobotsV0(Description):
    """[The manual's page](cobots.md#the-environment) has the decisions and the rules."""

    id = "RMFS-Cobots-v0"
    scenario_type = CobotsScenario
    default_scenario = "cobots-small"
    batch_type = CobotsBatch
    rewards: ClassVar = {"distance": {"distance_m": -1.0}}
    measures: ClassVar = {
        "distance_m": "The length of all tours.",
        "batches": "The number of batches.",
        "load": "The mean share of a cobot's capacity that a batch uses.",
        "most_batches": "The limit on a depot's batches, as it stood at the end.",
        "decision_ms": "The policy's time per decision. For a planner, the time for its plan.",
        "gap": "The relative gap between a model's plan and its lower bound.",
    }
    plain_rules = ("savings/nearest/nearest", "seed/nearest/nearest", "fcfs/nearest/nearest")
    first_weights: ClassVar = {
        "order_first_alone": 2,
        "order_first_regret": 8,
        "order_first_lines": 4,
        "order_detour": -9,
        "order_longest_detour": -4,
        "order_alone": 3,
        "order_neighbours": 3,
        "depot_tour": -6,
        "shelf_detour": -100,
        "exchange_saving": 8,
        "exchange_detour": -8,
        "exchange_lean": -4,
        "exchange_elsewhere": -3,
    }
    training: ClassVar = {
        "steps": 2_000_000,
        "ppo.envs": 256,
        "ppo.rollout_steps": 128,
        "ppo.minibatch": 1024,
        "ppo.learning_rate": 0.002,
        "ppo.gamma": 0.99,
        "ppo.gae_lambda": 0.7,
        "ppo.head_start": 0.6,
        "ppo.anchor": 0.2,
        "tuning.decisions_per_step": 10,
        "validation.episodes": 256,
    }
    seeds_a_trial = 16
    camera = CobotsDisplay

    def columns(self, scenario: CobotsScenario, reward: Reward) -> Sequence[Column]:
        return COLUMNS
