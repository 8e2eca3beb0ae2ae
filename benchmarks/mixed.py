"""An agent against a tuned-v1 that is fitted to each scenario, on test seeds.

RMFS_DATA=FOLDER python benchmarks/mixed.py table AIM AGENT [CASE]...

Where tuned-v1 is not shipped, it is fitted first, which takes some minutes for each case.
"""

import math
from statistics import fmean

from comparing import DATA, change, compare, run_part
from pages import print_table

from rmfs_agents.benchmark.suite import suite
from rmfs_agents.tuned.baselines import TUNED_V1
from rmfs_gym import load_scenario
from rmfs_gym.envs import description_of

V1, TEST_SEEDS = description_of("RMFS-Realtime-v1"), 32
TASKS = "energy", "peaks", "long-tail", "traffic", "batteries", "storeys", "unseen-floor"
"""The suite's real-time tasks. Its task `throughput` has the same scenario as `energy`."""
FILES = {
    "wms": "wms-order-lines.csv",
    "groceries": "groceries-baskets.csv",
    "footwear": "footwear-excerpt.csv",
    "northwind": "northwind-order-details.csv",
    "retail": "online-retail-2010-12-01.csv",
}
THREE_LINES = "three-lines"


def scenario_of(case: str):
    if case in FILES:
        return load_scenario("realtime-lean", orders=DATA / "orders" / FILES[case])
    if case == THREE_LINES:
        return load_scenario("realtime-lean", {"demand.lines": {"mean": 3, "high": 6}})
    return suite().tasks[case].load_scenario()


def table(aim: str, agent: str, *cases: str) -> None:
    ratios = []

    def row(case: str) -> list[str]:
        names = TUNED_V1, agent
        results = compare({name: name for name in names}, scenario_of(case), aim, TEST_SEEDS, V1)
        theirs, ours = (results.mean(name, results.lead_column.measure).mean for name in names)
        late = (f"{results.mean(name, 'late_share').mean:.1%}" for name in reversed(names))
        ratios.append(ours / theirs)
        return [case, change(results, agent, TUNED_V1), "{} ({})".format(*late)]

    print_table([aim, agent, "Late (tuned-v1)"], map(row, cases or [*TASKS, THREE_LINES, *FILES]))
    print(
        f"The geometric mean of the changes is {math.exp(fmean(map(math.log, ratios))) - 1:+.1%}."
    )


if __name__ == "__main__":
    run_part(__doc__, table)
