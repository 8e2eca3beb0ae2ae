"""RLlib's PPO. RLlib pins its own Gymnasium, so give it a virtual environment of its own.

pip install -c constraints.txt . "ray[rllib]"
python examples/rllib_ppo.py [ITERATIONS]
"""

import sys

import gymnasium as gym
import ray
from ray.rllib.algorithms.ppo import PPOConfig
from ray.tune import register_env

if __name__ == "__main__":
    ray.init(address="local", include_dashboard=False)
    # RLlib knows nothing of masks here. An action on an empty row wraps onto a valid one.
    register_env("rmfs", lambda settings: gym.make("rmfs_gym:RMFS-Realtime-v0", **settings))
    algorithm = (
        PPOConfig()
        .environment("rmfs", env_config={"scenario": "realtime-small"})
        .env_runners(num_env_runners=0)
        .training(lr=3e-4, num_epochs=4)
        .build_algo()
    )
    for iteration in range(1, 1 + (int(sys.argv[1]) if sys.argv[1:] else 20)):
        mean = algorithm.train()["env_runners"]["episode_return_mean"]
        print(f"Iteration {iteration}: mean return {mean:.1f}")
    algorithm.stop()
    ray.shutdown()
