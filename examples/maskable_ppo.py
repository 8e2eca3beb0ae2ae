"""sb3-contrib's MaskablePPO on the native batch, and then beside the best rule.

pip install sb3-contrib
python examples/maskable_ppo.py [STEPS]
"""

import sys

from sb3_contrib import MaskablePPO

from rmfs_agents import WarehouseVecEnv, evaluate

if __name__ == "__main__":
    envs = WarehouseVecEnv("RMFS-Realtime-v0", num_envs=32, scenario="realtime-small")
    model = MaskablePPO("MlpPolicy", envs, n_steps=128, batch_size=512, n_epochs=4, seed=0)
    envs.seed(2 * 10**9)  # Lower seeds are for tests and validation.
    model.learn(int(sys.argv[1]) if sys.argv[1:] else 300_000)

    comparison = evaluate({"model": model, "best-rule": "best-rule"}, "realtime-small", episodes=5)
    for name in comparison.episodes:
        print(f"{name}: {comparison.mean(name, 'units_per_hour').mean:.1f} units per hour")
