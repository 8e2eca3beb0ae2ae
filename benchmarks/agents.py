"""Trained agents against best-rule and tuned, on test seeds.

python benchmarks/agents.py headline [ROW]...   trains into runs/ what is not there yet
RMFS_DATA=FOLDER python benchmarks/agents.py transfer [CASE]...   the agent for waves
python benchmarks/agents.py latency
"""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import gymnasium as gym
import numpy as np
from comparing import DATA, change, compare, run_part
from pages import print_table

from rmfs_agents import load_agent
from rmfs_agents.evaluation.comparison import Comparison
from rmfs_agents.runs.folder import config_of
from rmfs_gym import load_scenario

ROWS = {
    "throughput": "--reward throughput",
    "energy": "--reward energy",
    "longtail": "--scenario realtime-longtail",
    "wave": "configs/ppo-wave.yaml",
}
CASES = {
    "wave-large": ("wave-large", {}, 30),
    "wave-wms": ("wave-medium", {"orders": DATA / "orders/wms-order-lines.csv"}, 30),
    "wave-floor": ("wave-medium", {"layout": DATA / "rawsim-o/1-4-4-32-550.xinst"}, 30),
}


def against_rule(names: list[str], scenario, reward: str, seeds: int) -> Comparison:
    return compare({name: name for name in ["best-rule", *names]}, scenario, reward, seeds)


def service(results: Comparison, name: str) -> str:
    if results.scenario.kind == "wave":
        return f"{results.mean(name, 'unserved_orders').mean:.1f} unserved"
    late, p99_s = (results.mean(name, m).mean for m in ("late_share", "turnover_p99_s"))
    return f"{late:.1%}, {p99_s / 3600:.1f} h"


def trained(row: str, label: str, options: str) -> str:
    if not (run := Path("runs", f"{row}-{label}")).exists():
        line = f"train.py {ROWS[row]} {options} --out {run}-{os.getpid()} --set test_episodes=0"
        subprocess.run([sys.executable, *line.split()], check=True)
        Path(f"{run}-{os.getpid()}").rename(run)
    return str(run)


def headline_rows(row: str) -> Iterator[list[str]]:
    tuned = trained(row, "tuned", "--set method=tuned")
    agents = [trained(row, str(seed), f"--seed {seed}") for seed in range(3)]
    config, starts = config_of(Path(tuned)), [f"{run}/head-start" for run in agents]
    shipped = [f"ppo-{row}"] * (row in ("throughput", "energy"))
    results = against_rule(
        ["first-candidate", tuned, *agents, *starts, *shipped],
        config.load_scenario(),
        config.reward,
        30,
    )
    measure, digits = results.lead_column[1:3]
    rivals = {"best-rule": [], "first-candidate": ["best-rule"], tuned: ["best-rule"]}
    rivals |= {run: ["best-rule", tuned, f"{run}/head-start"] for run in agents}
    for name, own in (rivals | {name: ["best-rule", tuned] for name in shipped}).items():
        changes = [change(results, name, rival) for rival in own]
        mean = f"{results.mean(name, measure).mean:,.{digits}f}"
        rate = f"{results.mean(name, 'units_per_hour').mean:.1f}"
        yield [name, mean, *[*changes, "", "", ""][:3], service(results, name), rate]


def headline(*rows: str) -> None:
    header = ["Policy", "Result", "best-rule", "tuned", "Head start", "Late, p99", "Units/h"]
    for row in rows or ROWS:
        print_table(header, headline_rows(row))


def transfer_row(case: str) -> list[str]:
    preset, files, seeds = CASES[case]
    results = against_rule(["ppo-wave"], load_scenario(preset, **files), "energy", seeds)
    gain = change(results, "ppo-wave", "best-rule")
    return [case, gain, service(results, "ppo-wave"), service(results, "best-rule")]


def transfer(*cases: str) -> None:
    print_table(["Case", "Change", "ppo-wave", "best-rule"], map(transfer_row, cases or CASES))


def latency() -> None:
    env, agent = gym.make("RMFS-Realtime-v0"), load_agent("ppo-throughput")
    observation, times_s = env.reset(seed=0)[0], []
    for _ in range(3000):
        start_s = time.perf_counter()
        action = agent.predict(observation, deterministic=True)[0]
        times_s.append(time.perf_counter() - start_s)
        observation = env.step(action)[0]
    median_ms, p99_ms = 1000 * np.percentile(times_s, [50, 99])
    print(f"predict on one observation: median {median_ms:.2f} ms, p99 {p99_ms:.2f} ms")


if __name__ == "__main__":
    run_part(__doc__, headline, transfer, latency)
