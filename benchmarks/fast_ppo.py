"""PPO from random weights, with configs/ppo-realtime.yaml.

python benchmarks/fast_ppo.py speed PYTHON        PYTHON has release 0.2 installed
python benchmarks/fast_ppo.py profile             where a second of training goes
python benchmarks/fast_ppo.py seeds AIM [SEED]... trains into runs/ what is not there yet
python benchmarks/fast_ppo.py hour AIM            the same, for one long run
python benchmarks/fast_ppo.py ablation AIM        the same, with one setting changed at a time
python benchmarks/fast_ppo.py judge AIM RUN...    against tuned-v1, also after 100 hours
python benchmarks/fast_ppo.py curves              draws docs/learning.svg from the runs of `seeds`
"""

import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from statistics import fmean, median
from threading import Event
from unittest.mock import patch

from comparing import change, compare, run_part
from matplotlib.figure import Figure
from pages import DOCS, print_table
from stable_baselines3 import PPO
from stable_baselines3.common.logger import Logger
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator

from rmfs_agents import train
from rmfs_agents.evaluation.names import policy_for
from rmfs_agents.pages.drawing import WIDTH_IN, add_legend, as_svg, looks
from rmfs_agents.playing.episodes import play
from rmfs_agents.ppo.compact import Decisions
from rmfs_agents.ppo.compiled_collecting import Sampling
from rmfs_agents.ppo.learner import Learner
from rmfs_agents.ppo.policy import one_torch_thread
from rmfs_agents.ppo.training import Trainer
from rmfs_agents.runs.config_files import read_config
from rmfs_agents.runs.folder import config_of
from rmfs_agents.runs.validation import read_curve
from rmfs_agents.tuned.baselines import TUNED_V1
from rmfs_gym import load_scenario
from rmfs_gym.envs import description_of
from rmfs_gym.seeds import VALIDATION_SEEDS

CONFIG = Path(__file__).parents[1] / "configs/ppo-realtime.yaml"
V1, LEAN = description_of("RMFS-Realtime-v1"), load_scenario("realtime-lean")
TEST_SEEDS, ROUNDS, PROFILED_UPDATES = 32, 3, 20
SEEDS = "0", "1", "2"
HOUR_STEPS = 120_000_000
ABLATIONS = {
    "energy": {
        "adam": {"ppo.optimizer": "adam", "ppo.learning_rate": 0.002},
        "no-storage-credit": {"ppo.storage_credit": 0},
        "no-entropy": {"ppo.entropy": 0},
        "short-credit": {"ppo.gamma": 0.99, "ppo.gae_lambda": 0.7},
        "few-steps": {"steps": 2_000_000},
    },
    "throughput": {"plain-time": {"ppo.shaped_time": False}},
}
PARTS = {
    "Simulating, and sampling from the network": (Sampling, "work"),
    "PPO's updates": (PPO, "train"),
    "The critic's values of a new rollout": (Decisions, "values_by"),
    "Rewards and advantages": (Learner, "give_credit"),
}


def rate_and_memory(python: str, *options: str) -> tuple[float, float]:
    """The steps per second from the first update to the last, and the peak memory in GB."""
    with tempfile.TemporaryDirectory() as folder:
        program = "from rmfs_agents.cli import main; main()"
        rest = "--out", f"{folder}/run", "--set", "test_episodes=0"
        process = subprocess.Popen([python, "-I", "-c", program, "train", *options, *rest])
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0
        events = EventAccumulator(f"{folder}/run/tensorboard").Reload()
    first, *_, last = events.Scalars("train/value_loss")
    return (last.step - first.step) / (last.wall_time - first.wall_time), usage.ru_maxrss / 1e6


def speed(python: str) -> None:
    trainers = {
        "Release 0.2": (python, "--env", V1.id, "--set", "ppo.head_start=0", "--steps", "200000"),
        "ppo-realtime.yaml": (sys.executable, str(CONFIG), "--steps", "700000"),
    }
    rounds = [{n: rate_and_memory(*own) for n, own in trainers.items()} for _ in range(ROUNDS)]
    rows = (
        [name, *(f"{own[name][0]:,.0f}" for own in rounds), f"{rounds[-1][name][1]:.1f}"]
        for name in trainers
    )
    print_table(["Steps per second", *(f"Round {n + 1}" for n in range(ROUNDS)), "GB"], rows)
    ratios = (ours[0] / theirs[0] for theirs, ours in map(dict.values, rounds))
    print(f"The median ratio is {median(ratios):.2f}.")


def profile() -> None:
    def timed(title, function):
        def call(*args):
            start_s = time.thread_time()
            result = function(*args)
            seconds[title] += time.thread_time() - start_s
            return result

        return call

    learner, seconds = Trainer(read_config(CONFIG, {})).learner, Counter()
    learner.model.set_logger(Logger(None, []))
    learner.collector.start(10**7)
    with one_torch_thread(), ExitStack() as patches:
        for title, (owner, name) in PARTS.items():
            patches.enter_context(patch.object(owner, name, timed(title, getattr(owner, name))))
        learner.update(Event())
        seconds.clear()
        start_s, before = time.perf_counter(), learner.model.num_timesteps
        for _ in range(PROFILED_UPDATES):
            learner.update(Event())
        wall_s, steps = time.perf_counter() - start_s, learner.model.num_timesteps - before
        rows = [
            [n, f"{own / wall_s:.2f}", f"{1e6 * own / steps:.1f}"] for n, own in seconds.items()
        ]
    learner.collector.stop()
    print_table(["Part", "CPU seconds per second", "µs per step"], rows)
    print(f"{steps / wall_s:,.0f} steps per second")


def judge(aim: str, *runs: str) -> None:
    policies = {name: policy_for(name, LEAN, aim, V1) for name in (TUNED_V1, *runs)}
    results = [
        compare(policies, scenario, aim, TEST_SEEDS, V1)
        for scenario in (LEAN, load_scenario(LEAN, {"warmup_h": 100}))
    ]

    def cells(own, name: str) -> list[str]:
        lead, late = (own.mean(name, m).mean for m in (own.lead_column.measure, "late_share"))
        p99_h = own.mean(name, "turnover_p99_s").mean / 3600
        return [f"{lead:.2f}", change(own, name, TUNED_V1), f"{late:.1%}", f"{p99_h:.1f}"]

    header = [aim, "Result", "Change", "Late", "p99 h", "After 100 h", "Change", "Late", "p99 h"]
    rows = ([name, *(cell for own in results for cell in cells(own, name))] for name in policies)
    print_table(header, rows)


def trained(aim: str, name: object, **settings: object) -> str:
    """A run that was stopped goes on."""
    run, start_s = Path("runs", f"fast-{aim}-{name}"), time.perf_counter()
    if not run.exists():
        train(CONFIG, out=run, reward=aim, test_episodes=0, **settings)
        print(f"{run} took {time.perf_counter() - start_s:.0f} s", flush=True)
    elif max((point["steps"] for point in read_curve(run)), default=0) < config_of(run).steps:
        train(resume=run)
    return str(run)


def seeds(aim: str, *numbers: str) -> None:
    judge(aim, *(trained(aim, seed, seed=int(seed)) for seed in numbers or SEEDS))


def hour(aim: str) -> None:
    every = {"validation.every_steps": HOUR_STEPS // 10}
    judge(aim, trained(aim, "hour", steps=HOUR_STEPS, **every))


def ablation(aim: str) -> None:
    judge(aim, trained(aim, 0), *(trained(aim, n, **own) for n, own in ABLATIONS[aim].items()))


@as_svg
def drawn_curves() -> Figure:
    figure = Figure((1.5 * WIDTH_IN, 3), layout="constrained")
    validation = VALIDATION_SEEDS[: read_config(CONFIG, {}).validation.episodes]
    handles = {}
    for axes, aim in zip(figure.subplots(1, 2), ("energy", "throughput"), strict=True):
        column = V1.lead_column(LEAN, aim)
        for seed, look in looks(SEEDS).items():
            points = read_curve(Path(trained(aim, seed, seed=int(seed))))
            curve = zip(*((own["steps"] / 1e6, own[column.measure]) for own in points), strict=True)
            (handles[f"PPO, seed {seed}"],) = axes.plot(*curve, ms=4, **look)
        episodes = play(policy_for(TUNED_V1, LEAN, aim, V1), LEAN, validation)
        level = fmean(episode.measures[column.measure] for episode in episodes)
        handles[TUNED_V1] = axes.axhline(level, color="black", linestyle="--", linewidth=1)
        unit = column.title.replace("/", " per ").replace(" h", " hour")
        axes.set(title=f"Trained for {aim}", xlabel="Million steps", ylabel=unit, xlim=(0, None))
    add_legend(figure, handles, columns=4)
    return figure


def curves() -> None:
    (DOCS / "learning.svg").write_bytes(drawn_curves())


if __name__ == "__main__":
    run_part(__doc__, speed, profile, seeds, hour, ablation, judge, curves)
