"""Train on a reward of your own, in warehouses that grow from stage to stage.

python examples/curriculum.py [--quick]
"""

import sys

import torch
from stable_baselines3 import PPO

from rmfs_agents import CandidatePolicy, WarehouseVecEnv, evaluate
from rmfs_gym import load_scenario

QUICK = "--quick" in sys.argv
STEPS_PER_STAGE = 30_000 if QUICK else 150_000
STAGES = [
    load_scenario("realtime-small"),
    load_scenario("realtime-lean", {"demand.skus": 300}),
    load_scenario("realtime-lean"),
]


def frugal(terms):
    """Pay for work, and charge for energy and lateness. Long trips cost more than their share.

    In a batch each term is an array, with an entry for each warehouse.
    """
    energy = terms["energy_kj"] / 10
    lateness = 0.25 * terms["late_orders"] + 0.5 * terms["passed_over"]
    return 0.3 * (terms["work"] - energy - 0.02 * energy**2 - lateness)


if __name__ == "__main__":
    torch.set_num_threads(1)
    envs = WarehouseVecEnv("RMFS-Realtime-v1", 64, reward=frugal, seeds="training")
    model = PPO(
        CandidatePolicy,
        envs,
        learning_rate=0.003,
        n_steps=64,
        batch_size=512,
        n_epochs=1,
        gae_lambda=0.85,
        seed=0,
    )
    for number, scenario in enumerate(STAGES, start=1):
        print(f"Stage {number} of {len(STAGES)}: {scenario.name}, {scenario.demand.skus} SKUs")
        envs.set_options({"scenario": scenario})  # `learn` resets with these options.
        model.learn(STEPS_PER_STAGE)

    policies = {"tuned-v1": "tuned-v1", "curriculum": model}
    print(evaluate(policies, "realtime-lean", "energy", episodes=2 if QUICK else 20))
