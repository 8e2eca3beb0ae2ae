"""The agents of RMFS-Realtime-v1 and the look-ahead, on test seeds.

python benchmarks/version_1.py headline [AIM]...
python benchmarks/version_1.py large [AIM]...       an agent with a large budget
python benchmarks/version_1.py later [AIM]...       after 100 simulated hours
python benchmarks/version_1.py ablation             trains into runs/ what is not there yet
RMFS_DATA=FOLDER python benchmarks/version_1.py transfer [CASE]...
python benchmarks/version_1.py search [CASE]...     lookahead on the other presets
"""

import os
import sys
import time
from collections.abc import Mapping
from pathlib import Path

from comparing import DATA, change, compare, run_part
from pages import print_table

from rmfs_agents.evaluation.comparison import Comparison
from rmfs_agents.evaluation.names import policy_for
from rmfs_agents.playing.base import Policy
from rmfs_agents.runs.config import TrainingConfig
from rmfs_agents.runs.folder import START
from rmfs_agents.runs.shipped import TRAINED
from rmfs_agents.training import trainer_for
from rmfs_agents.tuned.baselines import TUNED_V1
from rmfs_gym import load_scenario
from rmfs_gym.envs import description_of, register
from rmfs_gym.realtime.batch import RealtimeBatchV1
from rmfs_gym.realtime.description import RealtimeV1

V0, V1 = description_of("RMFS-Realtime-v0"), description_of("RMFS-Realtime-v1")
LEAN, SEEDS, AIMS = load_scenario("realtime-lean"), 20, ("energy", "throughput")
LATER_SEARCH_SEEDS = 6
RELEASED = "`tuned` of version 0"
CASES = {
    "small": ("realtime-small", None, 40),
    "study": ("realtime-study", None, 10),
    "longtail": ("realtime-longtail", None, 20),
    "peak": ("realtime-peak", None, 40),
    "large": ("realtime-large", None, 4),
    "wms": ("realtime-lean", "wms-order-lines.csv", 10),
    "groceries": ("realtime-lean", "groceries-baskets.csv", 10),
    "footwear": ("realtime-lean", "footwear-excerpt.csv", 10),
    "northwind": ("realtime-lean", "northwind-order-details.csv", 10),
    "retail": ("realtime-lean", "online-retail-2010-12-01.csv", 10),
}
"""A preset, an order file, and the number of test seeds."""
SEARCH_SEEDS = {"small": 40, "study": 4, "longtail": 10, "peak": 6, "large": 2}
UNPRICED = {
    "units" if term == "work" else term: weight for term, weight in V1.rewards["energy"].items()
}


class NarrowBatch(RealtimeBatchV1):
    may_wait = False


class Narrow(RealtimeV1):
    """With the choices of version 0."""

    id, batch_type = "RMFS-Narrow-v1", NarrowBatch


def late(results: Comparison, label: str) -> str:
    return f"{results.mean(label, 'late_share').mean:.1%}"


def show(
    policies: Mapping[str, str | Policy], scenario, aim: str, rival: str = "", seeds: int = SEEDS
) -> None:
    """Against the released scorer, and against `rival` or else the row above."""
    released = policy_for("tuned", LEAN, aim, V0)
    results = compare({RELEASED: released, **policies}, scenario, aim, seeds, V1)

    def row(label: str, above: str) -> list[str]:
        kj, rate, p99_s, ms = (
            results.mean(label, measure).mean
            for measure in ("kj_per_unit", "units_per_hour", "turnover_p99_s", "decision_ms")
        )
        changes = change(results, label, RELEASED), change(results, label, rival or above)
        service = late(results, label), f"{p99_s / 3600:.1f} h"
        return [label, f"{kj:.2f}", f"{rate:.1f}", *changes, *service, f"{ms:.2f}"]

    labels = list(results.episodes)
    header = [aim, "kJ/unit", "Units/h", RELEASED, rival or "Above", "Late", "Slowest 1%", "ms"]
    print_table(header, map(row, labels, [RELEASED, *labels]))


def headline(*aims: str) -> None:
    for aim in aims or AIMS:
        agent = f"ppo-{aim}-v1"
        names = ["first-candidate", "tuned", *(f"ppo-{own}-v1" for own in AIMS), "lookahead"]
        stages = {"head start": "head-start", "after imitation": START}
        policies = {name: name for name in [*names, f"{agent},rollouts=4"]}
        policies |= {stage: str(TRAINED / agent / file) for stage, file in stages.items()}
        show(policies, LEAN, aim, "tuned")


def large(*aims: str) -> None:
    for aim in aims or AIMS:
        name = f"ppo-{aim}-v1,rollouts=24"
        show({name: name}, LEAN, aim)


def later(*aims: str) -> None:
    for aim in aims or AIMS:
        scenario = load_scenario(LEAN, {"warmup_h": 100})
        for name, seeds in {f"ppo-{aim}-v1": SEEDS, "lookahead": LATER_SEARCH_SEEDS}.items():
            policies = {own: policy_for(own, LEAN, aim, V1) for own in ("tuned", name)}
            show(policies, scenario, aim, "tuned", seeds)


def trained(label: str, **settings: object) -> str:
    if not (run := Path("runs", f"v1-{label}")).exists():
        config = TrainingConfig.checked({"env": V1.id, "reward": "energy", **settings})
        (draft := Path(f"{run}-{os.getpid()}")).mkdir(parents=True)
        start_s = time.perf_counter()
        trainer_for(config, LEAN).train(draft)
        draft.rename(run)
        print(f"{run} took {time.perf_counter() - start_s:.0f} s", flush=True)
    return str(run)


def ablation() -> None:
    register(Narrow())
    linear = {"method": "tuned", "steps": 700_000}
    released_decisions = {"decisions": ("order", "pod", "storage"), **linear}
    restocking = trained("restock", **linear)
    policies = {
        "Features": trained("features", env=Narrow.id, **released_decisions),
        "and wider choices": trained("wider", **released_decisions),
        "and restock": restocking,
        "and search, counting units": policy_for(f"{restocking},rollouts=4", LEAN, UNPRICED),
        "and prices": f"{restocking},rollouts=4",
        "best-rule": "best-rule",
        "PPO alone": trained("alone", **{"ppo.head_start": 0}),
        "PPO alone, counting units": trained("unpriced", reward=UNPRICED, **{"ppo.head_start": 0}),
    }
    show(policies, LEAN, "energy")


def transfer_row(case: str) -> list[str]:
    """The agents of both versions against the scenario's own `tuned-v1`, each at its aim."""
    preset, file, seeds = CASES[case]
    scenario, cells = load_scenario(preset, orders=file and DATA / "orders" / file), [case]
    for aim in AIMS:
        names = [TUNED_V1, f"ppo-{aim}-v1", f"ppo-{aim}"]
        results = compare({name: name for name in names}, scenario, aim, seeds, V1)
        cells += [change(results, names[1], TUNED_V1)]
        cells += [f"{late(results, names[1])} ({late(results, TUNED_V1)})"]
        cells += [change(results, names[2], TUNED_V1)]
    print(*cells, sep=" | ", file=sys.stderr)
    return cells


def transfer(*cases: str) -> None:
    header = ["Case", *(title for aim in AIMS for title in (aim, "Late (tuned-v1)", "Version 0"))]
    print_table(header, [transfer_row(case) for case in cases or CASES])


def search(*cases: str) -> None:
    def row(case: str) -> list[str]:
        names, scenario = [TUNED_V1, "lookahead"], load_scenario(CASES[case][0])
        results = compare({n: n for n in names}, scenario, "energy", SEARCH_SEEDS[case], V1)
        return [case, change(results, "lookahead", TUNED_V1)]

    print_table(["Case", "lookahead, kJ/unit"], map(row, cases or SEARCH_SEEDS))


if __name__ == "__main__":
    run_part(__doc__, headline, large, later, ablation, transfer, search)
