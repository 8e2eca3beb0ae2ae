"""This checkout beside another program, in turns in one run. Use an idle machine.

python benchmarks/peers.py release PYTHON    steps and episodes; PYTHON has release 0.2 installed
python benchmarks/peers.py first-use PYTHON  the same two, from an empty cache
python benchmarks/peers.py jumanji PYTHON    `make .venv-jumanji/installed` gives such a PYTHON
python benchmarks/peers.py own-rule          compiled copies of `nearest` beside the built-in rule
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from statistics import median

from comparing import run_part
from pages import print_table

import rmfs_gym

HERE, ROUNDS, COLD_ROUNDS = Path(__file__).absolute().parent, 5, 2
IDS = "RMFS-Realtime-v0", "RMFS-Realtime-v1"
FIRST_USES = {
    "To the first step of version 1": "import gymnasium as gym; "
    "env = gym.make('rmfs_gym:RMFS-Realtime-v1'); env.reset(seed=0); env.step(0)",
    "The first `python evaluate.py`": "from rmfs_agents.cli import main; main(['evaluate'])",
}


@rmfs_gym.rule("pod")
def nearest_pod(option):
    return -option.travel_s


@rmfs_gym.rule("storage")
def nearest_location(option):
    return -option.travel_s


def in_turns(tasks: dict[object, tuple[str, list]]) -> dict[object, list[float]]:
    """Each task has a Python and its line for `timed_tasks.py`. Returns its rate in each round."""
    with ExitStack() as stack:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": HERE}
        workers = {
            python: stack.enter_context(subprocess.Popen([python, "timed_tasks.py"], **pipes))
            for python in {python for python, _ in tasks.values()}
        }

        def rate(python: str, line: list) -> float:
            print(json.dumps(line), file=workers[python].stdin, flush=True)
            return float(workers[python].stdout.readline())

        rounds = [{name: rate(*task) for name, task in tasks.items()} for _ in range(ROUNDS)]
    return {name: [own[name] for own in rounds] for name in tasks}


def ratio(ours: list[float], theirs: list[float]) -> str:
    ratios = [one / other for one, other in zip(ours, theirs, strict=True)]
    return f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"


def release(python: str) -> None:
    lines = {
        "Episodes under rules": ["episodes", "pod-match/nearest/nearest", 16],
        "Episodes of an hour under `lookahead`": ["episodes", "lookahead", 2, 1],
    }
    for env_id in IDS:
        lines[f"{env_id}, single"] = ["steps", env_id, 0]
        lines[f"{env_id}, 256"] = ["steps", env_id, 256]
        lines[f"{env_id}, 256 large"] = ["steps", env_id, 256, "realtime-large"]
    pythons = str(Path(python).absolute()), sys.executable
    rates = in_turns({(name, own): (own, line) for name, line in lines.items() for own in pythons})
    rows = []
    for name in lines:
        theirs, ours = (rates[name, own] for own in pythons)
        rows.append([name, f"{median(theirs):,.1f}", f"{median(ours):,.1f}", ratio(ours, theirs)])
    print_table(["Per second", "Release", "This checkout", "Ratio"], rows)
    for env_id in IDS:
        for own in pythons:
            lean, large = (rates[f"{env_id}, 256{size}", own] for size in ("", " large"))
            print(f"{env_id}, {own}: a step on the large floor takes {ratio(lean, large)} times")


def seconds_from_empty_cache(python: str, code: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        start_s, settings = time.perf_counter(), os.environ | {"RMFS_CACHE_DIR": f"{folder}/cache"}
        subprocess.run(
            [python, "-c", code], cwd=folder, env=settings, check=True, capture_output=True
        )
        return time.perf_counter() - start_s


def first_use(python: str) -> None:
    rows, pythons = [], (str(Path(python).absolute()), sys.executable)
    for name, code in FIRST_USES.items():
        times = [
            [seconds_from_empty_cache(own, code) for own in pythons] for _ in range(COLD_ROUNDS)
        ]
        theirs, ours = zip(*times, strict=True)
        rows.append([name, f"{median(theirs):.1f}", f"{median(ours):.1f}", ratio(ours, theirs)])
    print_table(["Seconds", "Release", "This checkout", "Ratio"], rows)


def jumanji(python: str) -> None:
    peer, tasks = "RobotWarehouse-v0, one step per call", {}
    tasks[peer] = str(Path(python).absolute()), ["jumanji", 256, 1]
    tasks["RobotWarehouse-v0, 20 steps in a scan"] = tasks[peer][0], ["jumanji", 256, 20]
    tasks |= {env_id: (sys.executable, ["steps", env_id, 256]) for env_id in IDS}
    rates = in_turns(tasks)
    fastest = max([*rates.values()][:2], key=median)
    rows = ([name, f"{median(own):,.0f}", ratio(own, fastest)] for name, own in rates.items())
    print_table(["256 environments", "Steps per second", "Against Jumanji's faster form"], rows)


def own_rule() -> None:
    names = "pod-match/nearest/nearest", "peers:nearest_pod", "peers:nearest_location"
    rates = in_turns({name: (sys.executable, ["episodes", name, 16]) for name in names})
    rows = (
        [name, f"{median(own):.1f}", ratio(own, rates[names[0]])] for name, own in rates.items()
    )
    print_table(["Policy", "Episodes per second", "Against the built-in rule"], rows)
    code = (
        "import time, gymnasium as gym, peers\n"
        "for rules in (None, peers.nearest_pod):\n"
        "    start_s = time.perf_counter(); gym.make(peers.IDS[1], rules=rules).reset()\n"
        "print(f'Compiling one rule takes {time.perf_counter() - start_s:.1f} s.')"
    )
    subprocess.run([sys.executable, "-c", code], cwd=HERE, check=True)


if __name__ == "__main__":
    run_part(__doc__, release, first_use, jumanji, own_rule)
