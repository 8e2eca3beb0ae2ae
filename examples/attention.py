"""A network on the raw state: each pod that could be fetched attends to the open orders.

It sees none of the package's features, and learns which pod to fetch.

python examples/attention.py [UPDATES]
"""

import sys

import gymnasium as gym
import torch
from torch import nn
from torch.nn.functional import scaled_dot_product_attention

ENVS, STEPS, GAMMA, WIDTH = 32, 16, 0.8, 8

envs = gym.make_vec(
    "rmfs_gym:RMFS-Realtime-v1",
    ENVS,
    scenario="realtime-small",
    reward="energy",
    decisions=("pod",),
    observation="entities",
    autoreset_mode="SameStep",
)
COLUMNS = envs.unwrapped.entity_columns
CANDIDATES, SKUS = int(envs.single_action_space.n), envs.unwrapped.scenario.demand.skus


class Agent(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.query = nn.Linear(1, WIDTH)
        self.pair = nn.Sequential(nn.Linear(4, WIDTH), nn.ReLU(), nn.Linear(WIDTH, 2 * WIDTH))
        self.score = nn.Sequential(nn.Linear(2 * WIDTH, WIDTH), nn.ReLU(), nn.Linear(WIDTH, 1))

    def forward(self, observations: dict) -> torch.distributions.Categorical:
        seen = {name: torch.from_numpy(table) for name, table in observations.items()}
        each = torch.arange(ENVS)[:, None]
        station = seen["stations"][..., COLUMNS["stations"].index("is_deciding")].argmax(1, True)
        pods = each, seen["candidate_ids"]
        apart_m = (seen["pods"][pods][..., :2] - seen["stations"][each, station, :2]).abs()
        queries = self.query(apart_m.sum(-1, keepdim=True) / 10)

        # By environment, candidate and order: the units that the pod could give to the order.
        stock = torch.zeros(ENVS, CANDIDATES, SKUS + 1)  # The padding, -1, goes to column 0.
        stock.scatter_(2, seen["pod_skus"][pods].long() + 1, seen["pod_units"][pods].float())
        held = stock.transpose(1, 2)[each[..., None], seen["order_skus"] + 1]
        served = held.minimum(seen["order_units"][..., None]).sum(2).transpose(1, 2)
        orders = dict(zip(COLUMNS["orders"], seen["orders"][:, None].unbind(-1), strict=True))
        is_here = orders["station"] == station[..., None]
        facts = served, served * is_here, served / orders["unreserved"].clamp(min=1), is_here
        keys, values = self.pair(torch.stack(torch.broadcast_tensors(*facts), -1)).chunk(2, -1)
        is_open = seen["order_mask"].bool()[:, None, None]
        found = scaled_dot_product_attention(queries[:, :, None], keys, values, is_open)

        logits = self.score(torch.cat([queries, 10 * found[:, :, 0]], -1)).squeeze(-1)
        return torch.distributions.Categorical(logits=logits - 1e8 * (seen["candidate_mask"] == 0))


def train(updates: int) -> None:
    """REINFORCE, with the mean of all environments as the baseline."""
    torch.manual_seed(0)
    torch.set_num_threads(1)
    agent, units, energy_kj = Agent(), 0.0, 0.0
    optimizer = torch.optim.Adam(agent.parameters(), lr=0.01)
    observations, _ = envs.reset(seed=2 * 10**9)  # Lower seeds are for tests and validation.

    for update in range(1, updates + 1):
        rollout = []
        for _ in range(STEPS):
            choices = agent(observations)
            actions = choices.sample()
            observations, rewards, _, _, infos = envs.step(actions.numpy())
            rollout.append((choices.log_prob(actions), torch.from_numpy(rewards - rewards.mean())))
            units += infos["terms"]["units"].sum()
            energy_kj += infos["terms"]["energy_kj"].sum()

        loss = advantage = 0.0
        for log_chance, rewards in reversed(rollout):
            advantage = rewards + GAMMA * advantage
            loss -= (log_chance * advantage).mean()
        optimizer.zero_grad()
        loss.backward()
        optimizer.step()
        if update % 10 == 0:
            print(f"{update * STEPS * ENVS:,} steps: {energy_kj / units:.2f} kJ per unit")
            units = energy_kj = 0.0


if __name__ == "__main__":
    train(int(sys.argv[1]) if sys.argv[1:] else 100)
