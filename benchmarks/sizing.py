"""The queueing network against the simulation, and the answers of `rmfs size` on test seeds.

python benchmarks/sizing.py network
RMFS_DATA=FOLDER python benchmarks/sizing.py answers [CASE]...
RMFS_DATA=FOLDER python benchmarks/sizing.py business [FILE]...   business cases, in traffic
"""

import json
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from comparing import DATA, RMFS, run_part
from pages import print_table

from rmfs_agents.evaluation.names import policy_for
from rmfs_agents.playing.episodes import play
from rmfs_agents.sizing.calibration import calibrate
from rmfs_agents.sizing.fleets import Fleet
from rmfs_agents.sizing.network import Network
from rmfs_agents.statistics import estimate
from rmfs_gym import load_scenario

RULES, FRESH_SEEDS = "pod-match/nearest/nearest", range(100)
COSTS = Path(__file__).parents[1] / "examples/costs.yaml"
EXPORTS = {
    "wms": ("wms-order-lines.csv", 15),
    "footwear": ("footwear-excerpt.csv", 1),
    "retail": ("online-retail-2010-12-01.csv", 1),
}
RAWSIM = {"floor": {"block_columns": 9, "block_rows": 9}, "stock.pods": 550}
LONG = {"floor": {"block_columns": 26, "block_rows": 8}, "stock.pods": 1400}
FLOORS = {
    "Small, 1 station": ("realtime-small", {"warmup_h": 4, "measured_h": 20}, 1, RULES),
    "550 pods, 4 stations": ("realtime-lean", RAWSIM, 4, RULES),
    "Lean, 2 stations": ("realtime-lean", {}, 2, RULES),
    "Long, 3 stations": ("realtime-lean", LONG, 3, RULES),
    "Lean, `fcfs`": ("realtime-lean", {}, 2, "fcfs/nearest/nearest"),
    "Lean, `ppo-throughput-v1`": ("realtime-lean", {}, 2, "ppo-throughput-v1"),
    "Lean, reserved traffic": ("realtime-lean", {"traffic": "reserved"}, 2, RULES),
    "Lean, 2 chargers": ("realtime-battery", {"battery.chargers": 2}, 2, RULES),
    "Study, a shared fleet": ("realtime-study", {}, 2, RULES),
}
"""A preset, changes to it, its pick stations, and a policy."""
ROBOTS_A_STATION = (1, 1.5, 2, 2.5, 3, 4, 6)
POISSON = {"demand.arrivals.kind": "poisson", "demand.arrivals.orders_per_hour": 200}
WMS = {"demand.orders": str(DATA / "orders" / "wms-order-lines.csv")}
CASES = {
    "lean": ("realtime-lean", POISSON, RULES),
    "small": ("realtime-small", POISSON | {"demand.arrivals.orders_per_hour": 100}, RULES),
    "study": ("realtime-study", POISSON, RULES),
    "longtail": ("realtime-longtail", POISSON, RULES),
    "battery": ("realtime-battery", POISSON, RULES),
    "peak": ("realtime-peak", {}, RULES),
    "large": ("realtime-large", POISSON | {"demand.arrivals.orders_per_hour": 2000}, RULES),
    "agent": ("realtime-lean", POISSON, "ppo-throughput-v1"),
    "wms": ("realtime-lean", WMS, RULES),
    "wms-20": ("realtime-lean", WMS | {"demand.volume": 20}, RULES),
    "wms-replay": ("realtime-lean", WMS | {"demand.replay": True}, RULES),
}


def network_row(name: str) -> list[str]:
    """Compare network and simulation on a floor. Each pick station adds one replenishment robot."""
    preset, changes, stations, policy_name = FLOORS[name]
    scenario = load_scenario(preset, changes)
    if scenario.fleet.replenishment_robots:
        spare = {"fleet.replenishment_robots": stations, "fleet.robots": 3 * stations}
        scenario = load_scenario(scenario, spare)
    policy, cells = policy_for(policy_name, scenario, "throughput"), [name]
    fleets = {
        n: Fleet(stations, int((n + 1) * stations), scenario.chargers) for n in ROBOTS_A_STATION
    }
    scenarios = {n: load_scenario(scenario, own.settings(scenario)) for n, own in fleets.items()}
    network = Network(scenario, calibrate(policy, scenarios[2]))
    for n, fleet in fleets.items():
        episodes = play(policy, scenarios[n], range(4), timed=False)
        simulated = np.mean([episode.measures["units_per_hour"] for episode in episodes])
        start_s, analysed = time.perf_counter(), network.analyse(fleet).capacity_units_h
        took_ms = 1000 * (time.perf_counter() - start_s)
        cells.append(f"{analysed / simulated - 1:+.1%} of {simulated:.0f}")
    return [*cells, f"{took_ms:.1f}"]


def network() -> None:
    print_table(["Floor", *map(str, ROBOTS_A_STATION), "ms"], map(network_row, FLOORS))


def answer_row(case: str) -> list[str]:
    preset, changes, name = CASES[case]
    options = [word for key, value in changes.items() for word in ("--set", f"{key}={value}")]
    command = [RMFS, "size", "--json", "--scenario", preset]
    with tempfile.TemporaryDirectory() as folder:
        start_s = time.perf_counter()
        words = [*command, "--policy", name, "--out", folder, *options]
        done = subprocess.run(words, capture_output=True, text=True, check=False)
        took = f"{time.perf_counter() - start_s:.0f}"
    if done.returncode:
        return [case, done.stderr.splitlines()[-1], "", "", "", took]
    found = json.loads(done.stdout)
    fleet = Fleet(*(found[key] for key in Fleet._fields))
    scenario = load_scenario(preset, changes | found["settings"])
    policy, cells = policy_for(name, scenario, "throughput"), []
    for robots in (fleet.robots, fleet.robots - 1)[
        : 1 + bool(found["late_share_with_one_robot_fewer"])
    ]:
        own = load_scenario(scenario, {"fleet.robots": robots})
        episodes = play(policy, own, FRESH_SEEDS, timed=False)
        late = estimate([episode.measures["late_share"] for episode in episodes])
        cells.append(f"{late.mean:.1%} ± {100 * late.margin:.1f}")
    return [case, str(fleet), f"{found['late_share']:.1%}", *[*cells, ""][:2], took]


def answers(*cases: str) -> None:
    header = ["Case", "Answer", "Late", "On test seeds", "With a robot fewer", "Seconds"]
    print_table(header, map(answer_row, cases or CASES))


def business_row(case: str) -> list[str]:
    file, volume = EXPORTS[case]
    options = "--days-of-stock", "20", "--peak", "2", "--set", f"demand.volume={volume}"
    files = "--orders", DATA / "orders" / file, "--costs", COSTS
    with tempfile.TemporaryDirectory() as folder:
        start_s = time.perf_counter()
        words = [RMFS, "size", "--json", *options, *files, "--out", folder]
        found = json.loads(subprocess.check_output(words))
        took = f"{time.perf_counter() - start_s:.0f}"
        scenario = load_scenario(Path(folder, "scenario.yaml"))
    episodes = play(policy_for(RULES, scenario, "throughput"), scenario, FRESH_SEEDS[:32])
    late = estimate([episode.measures["late_share"] for episode in episodes])
    counts = (f"{found[key]:,}" for key in ("pods", "pick_stations", "robots"))
    return [case, *counts, f"{late.mean:.1%} ± {100 * late.margin:.1f}", took]


def business(*cases: str) -> None:
    header = ["Export", "Pods", "Pick stations", "Robots", "Late on test seeds", "Seconds"]
    print_table(header, map(business_row, cases or EXPORTS))


if __name__ == "__main__":
    run_part(__doc__, network, answers, business)
