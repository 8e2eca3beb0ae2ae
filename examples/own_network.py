"""Train your own network with the package's PPO trainer, and compare it with the baselines.

python examples/own_network.py [--quick]
"""

import sys

import gymnasium as gym
import torch
from torch import nn

from rmfs_agents import evaluate, train

ENV, WIDTH = "RMFS-Realtime-v1", 32
NAMES = gym.make(f"rmfs_gym:{ENV}").unwrapped
FEATURES, CONTEXT = len(NAMES.candidate_features), len(NAMES.context_features)


class PoolingNetwork(nn.Module):
    """Scores each candidate from its own features, the context, and the mean of all candidates."""

    def __init__(self, observation_space: gym.Space, action_space: gym.Space) -> None:
        super().__init__()
        self.encode_row = nn.Linear(FEATURES, WIDTH)
        self.encode_state = nn.Linear(WIDTH + CONTEXT, WIDTH)
        self.score = nn.Linear(WIDTH, 1)
        self.value = nn.Sequential(nn.Linear(WIDTH + CONTEXT, 64), nn.Tanh(), nn.Linear(64, 1))

    def forward(self, observations: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        rows = observations[:, :-CONTEXT].reshape(len(observations), -1, FEATURES)
        valid, encoded = rows[..., :1], self.encode_row(rows)  # The first feature is `valid`.
        mean = (encoded * valid).sum(1) / valid.sum(1)
        state = torch.cat([mean, observations[:, -CONTEXT:]], 1)
        hidden = (encoded + self.encode_state(state)[:, None]).relu()
        return self.score(hidden).squeeze(-1), self.value(state)  # The trainer masks empty rows.


if __name__ == "__main__":
    quick = "--quick" in sys.argv
    run = train(
        env=ENV,
        scenario="realtime-lean",
        reward="energy",
        steps=100_000 if quick else 400_000,
        ppo={
            "network": PoolingNetwork,
            "envs": 64,
            "rollout_steps": 64,
            "minibatch": 512,
            "learning_rate": 0.005,
        },
        validation={"episodes": 1 if quick else 4},
        test_episodes=0,
    )
    policies = {"tuned-v1": "tuned-v1", "own network": run}
    print(evaluate(policies, "realtime-lean", "energy", episodes=2 if quick else 20))
