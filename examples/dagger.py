"""Imitate `lookahead` with DAgger: the student drives, and the expert labels what it meets.

python examples/dagger.py [--quick]
"""

import sys

import gymnasium as gym
import numpy as np
import torch
from torch import nn

from rmfs_agents import BatchPolicy, evaluate, load_policy

ENV, QUICK = "RMFS-Realtime-v1", "--quick" in sys.argv
ROUNDS, STEPS_PER_ROUND, UPDATES_PER_ROUND = (2, 100, 200) if QUICK else (4, 400, 600)

torch.manual_seed(0)
torch.set_num_threads(1)
envs = gym.make_vec(ENV, 32, scenario="realtime-lean", reward="energy", seeds="training")
FEATURES, CONTEXT = len(envs.unwrapped.candidate_features), len(envs.unwrapped.context_features)
student = nn.Sequential(nn.Linear(FEATURES, 64), nn.ReLU(), nn.Linear(64, 1))


def logits_of(observations: np.ndarray, masks: np.ndarray) -> torch.Tensor:
    """The same weights score every row of the candidate list."""
    rows = torch.from_numpy(observations[:, :-CONTEXT]).reshape(len(masks), -1, FEATURES)
    return student(rows).squeeze(-1).masked_fill(~torch.from_numpy(masks), -1e8)


@torch.no_grad()
def student_rows(observations: np.ndarray, masks: np.ndarray) -> np.ndarray:
    return logits_of(observations, masks).argmax(1).numpy()


def imitate() -> None:
    expert, labelled = load_policy("lookahead", envs), []
    optimizer, generator = torch.optim.Adam(student.parameters(), 0.01), np.random.default_rng(0)
    observations, infos = envs.reset(seed=0)
    for round_number in range(ROUNDS):
        for _ in range(STEPS_PER_ROUND):
            masks, labels = infos["action_mask"], expert.act()
            labelled.append((observations, masks, labels))
            # The expert drives only in the first round, while the student knows nothing.
            rows = student_rows(observations, masks) if round_number else labels
            observations, _, _, _, infos = envs.step(rows)

        seen, masks, labels = map(np.concatenate, zip(*labelled, strict=True))
        optimizer.param_groups[0]["lr"] = 0.01 / (1 + round_number)
        for _ in range(UPDATES_PER_ROUND):
            some = generator.integers(len(labels), size=256)
            logits = logits_of(seen[some], masks[some])
            optimizer.zero_grad()
            nn.functional.cross_entropy(logits, torch.from_numpy(labels[some])).backward()
            optimizer.step()
        print(f"Round {round_number + 1} of {ROUNDS}: {len(labels):,} labelled decisions")


if __name__ == "__main__":
    imitate()
    policies = {"tuned-v1": "tuned-v1", "student": BatchPolicy(student_rows, env=ENV)}
    print(evaluate(policies, "realtime-lean", "energy", episodes=2 if QUICK else 20))
