"""The costs of the policies of RMFS-Allocation-v0.

python benchmarks/allocation.py table        Table 5.7 of Merschformann's thesis
python benchmarks/allocation.py large [DEMAND]...       its Table 5.8, for demands 1 to 10
python benchmarks/allocation.py admitting [DEMAND]...   the same, if stock-outs turn no order away
python benchmarks/allocation.py ppo [SEED]...
"""

import tempfile
import time
from itertools import product
from pathlib import Path

import large_allocation
from comparing import run_part
from pages import print_table

from rmfs_agents import evaluate
from rmfs_agents.runs.config import TrainingConfig
from rmfs_agents.statistics import estimate
from rmfs_agents.training import trainer_for
from rmfs_gym import load_scenario
from rmfs_gym.allocation.process import process_of
from rmfs_gym.allocation.solving import cost_eur_s, policy_of
from rmfs_gym.allocation.state import Rule
from rmfs_gym.scenario.allocation import SITES

PRESET = "allocation-small"
YEARS, LARGE_BACKLOG = 10, 2_000_000
LARGE_FLOORS = {"small": (550, 468), "medium": (1149, 540), "large": (1965, 612)}
"""The pods and the orders per hour of Table 5.8."""
DEMANDS = {
    **{number: (3, 3 * number, number) for number in range(1, 8)},
    8: (36, 132, 11 / 3),
    9: (48, 120, 5 / 2),
    10: (60, 107, 9 / 5),
}
"""The hours of a peak, the hours between peaks, and a peak's rate over the normal one."""
PUBLISHED = {
    (1, 6): "0 0.12 0 0 | 0 0 0 0 | 0 0 0 0",
    (1, 8): "0 0 0 0 | 0 0 0 0 | 0 0 0 0",
    (2, 6): "0.02 0.47 0 0.02 | 0.02 0.02 0 0.01 | 0.03 0.04 0 0.02",
    (2, 8): "0 0 0 0 | 0 0 0 0 | 0 0 0 0",
    (3, 6): "0.15 0.59 0.09 0.13 | 0.13 0.25 0.06 0.11 | 0.19 0.22 0.07 0.13",
    (3, 8): "0.09 0.07 0.03 0.04 | 0.02 0.02 0 0.02 | 0.03 0.03 0 0.02",
    (4, 6): "0.30 0.63 0.22 0.27 | 0.29 0.42 0.16 0.23 | 0.40 0.34 0.20 0.27",
    (4, 8): "0.20 0.18 0.10 0.12 | 0.08 0.13 0.04 0.08 | 0.11 0.15 0.05 0.10",
    (5, 6): "0.42 0.73 0.39 0.39 | 0.47 0.49 0.31 0.47 | 0.64 0.48 0.39 0.64",
    (5, 8): "0.33 0.36 0.17 0.22 | 0.16 0.29 0.11 0.16 | 0.20 0.31 0.12 0.18",
    (6, 6): "0.56 0.92 0.55 0.52 | 0.71 0.59 0.49 0.71 | 0.93 0.72 0.53 0.93",
    (6, 8): "0.40 0.60 0.28 0.29 | 0.26 0.53 0.19 0.26 | 0.31 0.39 0.21 0.31",
    (7, 6): "0.61 1.15 0.75 0.60 | 0.98 0.75 0.61 0.98 | 1.04 1.05 0.70 1.04",
    (7, 8): "0.48 0.77 0.40 0.38 | 0.35 0.57 0.29 0.35 | 0.44 0.45 0.27 0.44",
    (8, 6): "0.75 1.23 2.18 0.88 | 2.60 1.40 2.06 2.60 | 3.73 1.46 2.67 3.73",
    (8, 8): "0.51 0.53 1.07 0.48 | 0.65 0.96 0.57 0.33 | 0.88 1.07 0.50 0.35",
    (9, 6): "0.38 0.46 0.79 0.38 | 0.98 1.33 0.57 0.29 | 1.33 1.34 0.71 0.32",
    (9, 8): "0.28 0.28 0.06 0.06 | 0 0 0 0 | 0 0 0 0",
    (10, 6): "0.11 0.13 0 0.01 | 0 0 0 0 | 0.09 0.09 0 0.01",
    (10, 8): "0 0 0 0 | 0 0 0 0 | 0 0 0 0",
}
"""Table 5.8 by demand and robots per station: for each floor, the fixed, demand-dependent,
state-dependent and cost-dependent policy. A 0 stands for less than 0.01."""


def table_row(phases_h: tuple[int, int], floor: str) -> list[str]:
    changes = {"peak_h": phases_h[0], "normal_h": phases_h[1], "floor": floor}
    scenario, start_s = load_scenario(PRESET, changes), time.perf_counter()
    policy_of(scenario, Rule.OPTIMAL)
    took_s = time.perf_counter() - start_s
    costs = (cost_eur_s(process_of(scenario), policy_of(scenario, rule)) for rule in Rule)
    return [f"{phases_h[0]}, {phases_h[1]}", floor, *(f"{c:.3f}" for c in costs), f"{took_s:.2f}"]


def table() -> None:
    cases = product(((3, 12), (3, 21), (36, 132)), ("small", "medium", "large"))
    header = ["Phases, h", "Floor", *(rule.label for rule in Rule), "Seconds to solve"]
    print_table(header, (table_row(*case) for case in cases))


def large_row(turns_away: bool, demand: int, robots: int, floor: str) -> list[str]:
    (peak_h, normal_h, factor), (pods, orders_per_hour) = DEMANDS[demand], LARGE_FLOORS[floor]
    changes = {"floor": floor, "robots": robots * SITES[floor].stations}
    changes |= {"peak_h": peak_h, "normal_h": normal_h, "peak_factor": factor}
    scenario = load_scenario(PRESET, changes | {"orders_per_hour": orders_per_hour})
    # A copy is not checked, so it may have more states than the environment allows.
    scenario = scenario.model_copy(update={"pods": pods, "backlog": LARGE_BACKLOG})
    process = large_allocation.process_of(scenario, turns_away)
    published = PUBLISHED[demand, robots].split("|")[list(LARGE_FLOORS).index(floor)].split()
    row = [f"{peak_h}, {normal_h}", str(robots), floor]
    for rule, theirs in zip(large_allocation.CANDIDATES, published, strict=True):
        pair = large_allocation.best_pair(process, rule)
        costs = [large_allocation.year_eur_s(process, rule, pair, seed) for seed in range(YEARS)]
        row.append("{:.3f} ± {:.3f} ({})".format(*estimate(costs), float(theirs) or "<0.01"))
    return row


def large_table(turns_away: bool, demands: tuple[str, ...]) -> None:
    cases = product(map(int, demands or DEMANDS), (6, 8), LARGE_FLOORS)
    rules = (rule.label for rule in large_allocation.CANDIDATES)
    header = ["Phases, h", "Robots per station", "Floor", *rules]
    print_table(header, (large_row(turns_away, *case) for case in cases))


def large(*demands: str) -> None:
    large_table(True, demands)


def admitting(*demands: str) -> None:
    large_table(False, demands)


def ppo_row(seed: str) -> list[str]:
    config = TrainingConfig.checked({"env": "RMFS-Allocation-v0", "seed": int(seed)})
    with tempfile.TemporaryDirectory() as run:
        start_s = time.process_time()
        trainer_for(config, load_scenario(PRESET)).train(Path(run))
        took_s = time.process_time() - start_s
        results = evaluate({"optimal": "optimal", "agent": run}, PRESET, episodes=1)
    least, own = (results.mean(name, "exact_cost_eur_h").mean for name in ("optimal", "agent"))
    return [seed, f"{own / 3600:.4f}", f"{own / least - 1:+.2%}", f"{took_s:.0f}"]


def ppo(*seeds: str) -> None:
    print_table(["Seed", "EUR/s", "Above the optimum", "CPU seconds"], map(ppo_row, seeds or "012"))


if __name__ == "__main__":
    run_part(__doc__, table, large, admitting, ppo)
