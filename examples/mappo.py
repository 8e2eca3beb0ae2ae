"""MAPPO on PettingZoo: the stations share one actor, and a critic sees the whole state.

python examples/mappo.py [UPDATES]
"""

import sys

import numpy as np
import torch
from torch import nn

import rmfs_gym
from rmfs_agents import BatchPolicy, evaluate

UPDATES = int(sys.argv[1]) if sys.argv[1:] else 150
ENVS, STEPS, MINIBATCH, GAMMA, LAMBDA = 32, 256, 512, 0.99, 0.85
torch.manual_seed(0)
torch.set_num_threads(1)

envs = [rmfs_gym.aec_env("stations", reward="throughput", seeds="training") for _ in range(ENVS)]
for seed, env in enumerate(envs):
    env.reset(seed=seed)
ROWS, WIDTH = envs[0].action_space("station_0").n, len(envs[0].warehouse.candidate_features)
actor = nn.Sequential(nn.Linear(WIDTH, 32), nn.ReLU(), nn.Linear(32, 1))
critic = nn.Sequential(nn.LazyLinear(64), nn.ReLU(), nn.Linear(64, 1))


def policy(observations):
    rows = observations[:, : ROWS * WIDTH].unflatten(1, (ROWS, WIDTH))
    logits = (3 * actor(rows)[..., 0]).masked_fill(rows[..., 0] == 0, -1e9)
    return torch.distributions.Categorical(logits=logits, validate_args=False)


def value(states):
    """From the mean candidate, the context, and the features of all stations."""
    rows = states[:, : ROWS * WIDTH].unflatten(1, (ROWS, WIDTH))
    return critic(torch.cat([rows.mean(1), states[:, ROWS * WIDTH :]], 1))[:, 0]


def play(env, action):
    """Returns the agent that has acted, its reward, and whether the episode is over."""
    agent = env.agent_selection
    env.step(action)
    reward, is_over = env.rewards[agent], env.truncations[agent]
    if is_over:
        env.reset()
    return env.possible_agents.index(agent), reward, is_over


@torch.no_grad()
def rollout():
    steps = []
    for _ in range(STEPS):
        seen = torch.tensor(np.array([e.observe(e.agent_selection)["observation"] for e in envs]))
        states, chances = torch.tensor(np.array([env.state() for env in envs])), policy(seen)
        actions = chances.sample()
        outcomes = torch.tensor([*map(play, envs, actions.tolist())]).T
        steps.append((seen, states, actions, chances.log_prob(actions), value(states), *outcomes))
    *kept, values, agents, rewards, is_over = map(torch.stack, zip(*steps, strict=True))
    # Each agent's advantages run over its own decisions. Its last one has no successor.
    advantages, each = torch.zeros(STEPS, ENVS), torch.arange(ENVS)
    later, rewards = torch.full((ENVS, len(envs[0].agents)), torch.nan), rewards - rewards.mean()
    for step in reversed(range(STEPS)):
        later[is_over[step] > 0], own = torch.nan, (each, agents[step].long())
        advantages[step] = (rewards[step] + GAMMA * later[own] - values[step]).nan_to_num()
        later[own] = values[step] + LAMBDA * advantages[step]
    return [part.flatten(0, 1) for part in (*kept, advantages, advantages + values)]


value(torch.tensor(envs[0].state())[None])  # This gives the lazy layer its size.
optimizer = torch.optim.Adam([*actor.parameters(), *critic.parameters()])
for update in range(UPDATES):
    optimizer.param_groups[0]["lr"], parts = 0.005 * (1 - update / UPDATES), rollout()
    for chosen in torch.randperm(ENVS * STEPS).split(MINIBATCH):
        seen, states, actions, old_log_chances, advantages, returns = (p[chosen] for p in parts)
        ratios = (policy(seen).log_prob(actions) - old_log_chances).exp()
        gains = torch.min(ratios * advantages, ratios.clamp(0.8, 1.2) * advantages)
        optimizer.zero_grad()
        ((value(states) - returns).square().mean() - gains.mean() / advantages.std()).backward()
        optimizer.step()
    print(f"Update {update + 1} of {UPDATES}", file=sys.stderr)


@torch.no_grad()
def mappo(observations, masks):
    return policy(torch.tensor(observations)).logits.argmax(1).numpy()


mine = BatchPolicy(mappo, env="RMFS-Realtime-v1")
print(evaluate({"first-candidate": "first-candidate", "mappo": mine}, episodes=min(UPDATES, 20)))
