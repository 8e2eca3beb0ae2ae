"""An actor-critic in plain PyTorch, on the native batch.

python examples/pytorch_loop.py [UPDATES]
"""

import sys

import gymnasium as gym
import numpy as np
import torch
from torch import nn

ENVS, STEPS, GAMMA, LAMBDA = 64, 32, 0.99, 0.95

envs = gym.make_vec(
    "rmfs_gym:RMFS-Realtime-v0", ENVS, scenario="realtime-small", autoreset_mode="SameStep"
)
FEATURES, CONTEXT = len(envs.unwrapped.candidate_features), len(envs.unwrapped.context_features)


class Agent(nn.Module):
    """The same weights score every row. A row's first feature says whether it is valid."""

    def __init__(self) -> None:
        super().__init__()
        self.actor = nn.Linear(FEATURES, 1)
        self.critic = nn.Sequential(nn.Linear(FEATURES + CONTEXT, 64), nn.Tanh(), nn.Linear(64, 1))

    def forward(self, observations: np.ndarray):
        flat = torch.from_numpy(observations)
        rows, context = flat[:, :-CONTEXT].unflatten(1, (-1, FEATURES)), flat[:, -CONTEXT:]
        logits = self.actor(rows).squeeze(-1).masked_fill(rows[..., 0] == 0, -1e8)
        value = self.critic(torch.cat([rows.mean(1), context], 1)).squeeze(-1)
        return torch.distributions.Categorical(logits=logits), value


def train(updates: int) -> None:
    torch.manual_seed(0)
    agent = Agent()
    optimizer = torch.optim.Adam(agent.parameters(), lr=0.03)
    observations, _ = envs.reset(seed=2 * 10**9)  # Lower seeds are for tests and validation.

    for update in range(1, updates + 1):
        rollout, units, energy_kj = [], 0.0, 0.0
        for _ in range(STEPS):
            choices, value = agent(observations)
            actions = choices.sample()
            observations, rewards, terminated, truncated, infos = envs.step(actions.numpy())
            goes_on = torch.from_numpy(~(terminated | truncated))
            rollout.append((choices.log_prob(actions), value, torch.from_numpy(rewards), goes_on))
            units += infos["terms"]["units"].sum()
            energy_kj += infos["terms"]["energy_kj"].sum()

        loss, advantage, next_value = 0.0, 0.0, agent(observations)[1].detach()
        for log_chance, value, rewards, goes_on in reversed(rollout):
            error = rewards + GAMMA * goes_on * next_value - value.detach()
            advantage = error + GAMMA * LAMBDA * goes_on * advantage
            next_value = value.detach()
            loss += (0.5 * (next_value + advantage - value) ** 2 - log_chance * advantage).mean()
        optimizer.zero_grad()
        (loss / STEPS).backward()
        optimizer.step()
        if update % 10 == 0:
            print(f"{update * STEPS * ENVS:,} steps: {energy_kj / units:.2f} kJ per unit")


if __name__ == "__main__":
    train(int(sys.argv[1]) if sys.argv[1:] else 200)
