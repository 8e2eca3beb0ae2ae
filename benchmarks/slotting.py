"""Slotting, on the outside data that RMFS_DATA names.

python benchmarks/slotting.py quadratic [KIND]...   30 s a file, or until the published cost
python benchmarks/slotting.py pods [OPTION]...      each order file; the options are rmfs slot's
python benchmarks/slotting.py parts                 what each part adds, and the curve's figure
python benchmarks/slotting.py large                 a million order lines
python benchmarks/slotting.py small [SECONDS]       aisles: the models and GVNS against enumeration
python benchmarks/slotting.py fresh                 aisles: savings on fitted and on fresh orders
"""

import json
import resource
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import get_args

import numpy as np
from assignment_values import FILES, PUBLISHED
from comparing import DATA, run_part
from pages import print_table

from rmfs_agents.evaluation.table import percent
from rmfs_agents.interruption import in_threads
from rmfs_agents.planners.limits import OutOfTime
from rmfs_agents.slotting.aisles.gvns import gvns
from rmfs_agents.slotting.aisles.models import solve_model
from rmfs_agents.slotting.aisles.storage import Problem, random, turnover
from rmfs_agents.slotting.outcome import Request
from rmfs_agents.slotting.pods import judging
from rmfs_agents.slotting.pods.fitting import FINAL_TRIES, Fitter, Recipe
from rmfs_agents.slotting.pods.goods import Spread, goods_of
from rmfs_agents.slotting.pods.pictures import visits_chart
from rmfs_agents.slotting.pods.study import study_for
from rmfs_agents.slotting.quadratic.memetic import solve
from rmfs_agents.slotting.quadratic.pricing import price
from rmfs_agents.slotting.task import Task
from rmfs_agents.statistics import Estimate
from rmfs_gym.aisles.settings import Aisles, Routing
from rmfs_gym.compiled.cores import available_cores
from rmfs_gym.formats.assignments import read_assignment
from rmfs_gym.formats.storage_instances import read_storage_instance

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from comparing import RMFS
from enumeration import least_m

WMS = DATA / "orders/wms-order-lines.csv"
CLASSES = {"even": (0.2, 0.3, 0.5), "50/30/20": (0.5, 0.3, 0.2), "80/15/5": (0.8, 0.15, 0.05)}
"""The shares of the picks. The thesis leaves the classes' sizes open, and we take the first."""


def quadratic(*kinds: str) -> None:
    def row(kind: str) -> list[str]:
        gaps = {}
        for name, published in PUBLISHED[kind].items():
            if (path := DATA / "assignment" / FILES[kind].format(name)).exists():
                problem, task = read_assignment(path, kind), Task(30, threads=available_cores())
                gaps[name] = 100 * (price(problem, solve(problem, task, published)) / published - 1)
        misses = {name: gap for name, gap in gaps.items() if gap > 0}
        said = ", ".join(f"{name} {gap:.2f}%" for name, gap in misses.items())
        mean = f"{sum(misses.values()) / len(gaps):.3f}%"
        return [kind, str(len(gaps)), str(len(gaps) - len(misses)), mean, said]

    print_table(["Problem", "Files", "Reached", "Mean gap", "Others"], map(row, kinds or PUBLISHED))


def slot(file: Path, *options: object) -> dict:
    with TemporaryDirectory() as out:
        words = map(str, [RMFS, "slot", file, "--json", "--out", out, *options])
        return json.loads(subprocess.check_output(list(words)))


def changes(found: dict) -> list[str]:
    def change(period: str, measure: str) -> str:
        baseline, own = (found[period][role][measure]["mean"] for role in ("baseline", "slotted"))
        return f"{own / baseline - 1:+.1%}"

    measures = ("visits_per_unit", "kj_per_unit", "puts_per_unit")
    return [", ".join(change(period, m) for period in judging.PERIODS.values()) for m in measures]


def pods(*options: str) -> None:
    def row(file: Path) -> list[str]:
        found = slot(file, *options)
        return [file.name, str(found["later_orders"]), found["restock"], *changes(found)]

    header = ["Orders", "Later", "Restock", "Visits", "Energy", "Puts"]
    print_table(header, map(row, sorted((DATA / "orders").glob("*.csv"), reverse=True)))


def parts() -> None:
    study, usual = study_for(Request(WMS, "pods", Task(60), {})), Recipe().spread
    goods = goods_of(study.scenario, study.history)
    steps = {
        "Spread evenly": (Spread(1, 0.7), 0, "by-policy"),
        "and packed": (Spread(1, usual.fill), 0, "by-policy"),
        "and rare SKUs spread wider": (usual, 0, "by-policy"),
        "and paired": (usual, FINAL_TRIES, "by-policy"),
        "and restocked": (usual, FINAL_TRIES, "slotted"),
    }
    with TemporaryDirectory() as drafts:
        fitter, rows = Fitter(study.scenario, study.history, goods, Task(60), Path(drafts)), []
        for name, (spread, tries, restock) in steps.items():
            holdings = fitter.holdings(spread, goods.puts, study.fitted, tries, 60)
            both = {"": study.scenario, name: fitter.stocked(holdings, goods.puts, restock)}
            trials = judging.judged(study.policy, both, fitter.task).values()
            rows.append([name, *(percent(*judging.change(t, "visits_per_unit")) for t in trials)])
        print_table(["Visits per unit", *judging.PERIODS], rows)
        present = "--contents", Path(drafts, "0.csv"), "--set", "stock.pod_slots=100"
        moved = ([f"{n:,}", *changes(slot(WMS, *present, "--moves", n))] for n in (100, 1000, 5000))
        print_table(["Moves", "Visits", "Energy", "Puts"], moved)
    curve = slot(WMS, "--seconds", 120)["curve"]
    points = {
        name: [(p["puts"], Estimate(100 * p["visits_per_unit"], 0)) for p in own]
        for name, own in curve.items()
    }
    print(points)
    figure = Path(__file__).parents[1] / "docs/slotting.svg"
    figure.write_bytes(visits_chart(points).svg)


def large() -> None:
    """An order has 3 lines on average, and half of them from a family of 10 SKUs."""
    generator, lines, skus = np.random.default_rng(0), 10**6, 20_000
    order = np.cumsum(generator.random(lines) < 1 / 3)
    drawn, firsts = ((skus * generator.random(lines) ** 2).astype(int) for _ in range(2))
    related = firsts[order] // 10 * 10 + generator.integers(10, size=lines)
    sku = generator.permutation(skus)[np.where(generator.random(lines) < 0.5, related, drawn)]
    with TemporaryDirectory() as folder:
        path = Path(folder, "orders.csv")
        np.savetxt(path, np.c_[order, sku], "%d,S%d", header="order,sku", comments="")
        start_s = time.perf_counter()
        found = changes(slot(path))
    peak_mb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(f"{time.perf_counter() - start_s:.0f} s, {peak_mb:.0f} MB. Visits, energy, puts:", found)


def small(seconds: str = "20") -> None:
    def outcomes(case: tuple[Path, str]) -> list[str]:
        settings, history = read_storage_instance(case[0])
        aisles = Aisles.checked(settings | {"routing": case[1]})
        problem = Problem(aisles, len(history.names), history.starts, history.skus)
        if (best_m := least_m(problem)) is None:
            return []
        found = ["enumerated"] + ["GVNS"] * int(
            problem.lengths_m(gvns(problem, Task(1))).sum() == best_m
        )
        try:
            solved = solve_model(problem, Task(float(seconds)))
        except OutOfTime:
            return found
        is_best = problem.lengths_m(solved.slot_of).sum() == best_m
        assert solved.gap or (is_best and round(solved.length_m) == best_m), case
        return found + ["model"] * int(is_best) + ["proven"] * (not solved.gap)

    def row(routing: str) -> list[str]:
        cases = [(path, routing) for path in sorted((DATA / "slopp-small").iterdir())]
        counts = Counter(word for own in in_threads(outcomes, cases) for word in own)
        return [routing, *(str(counts[word]) for word in words)]

    words = ["enumerated", "GVNS", "model", "proven"]
    print_table(["Routing", *words], map(row, get_args(Routing)))


def generated(aisles: Aisles, orders: int, lines: int, shares: tuple, seed: int) -> Problem:
    generator, skus = np.random.default_rng([seed, orders]), aisles.slots  # not a method's seed
    sizes = (np.array(CLASSES["even"]) * skus).astype(int)
    weights = generator.permutation(np.repeat(shares / sizes, sizes))
    drawn = [generator.choice(skus, lines, False, weights) for _ in range(orders)]
    return Problem(aisles, skus, np.arange(orders + 1) * lines, np.concatenate(drawn))


def fresh() -> None:
    """The first row of Table 2.5: 5 aisles of 10 rows, orders of 5 lines, 3 of each demand."""

    def row(routing: str, orders: int) -> list[str]:
        aisles = Aisles(count=5, rows=10, pitch_m=1, routing=routing)

        def metres(seed: int) -> list[list[float]]:
            whole = generated(aisles, orders + 1000, 5, [*CLASSES.values()][seed % 3], seed)
            both = whole.part(range(orders)), whole.part(range(orders, orders + 1000))
            found = [method(both[0], Task(2, seed)) for method in (random, turnover, gvns)]
            return [[part.lengths_m(slot_of).sum() for slot_of in found] for part in both]

        fitted, later = np.mean(in_threads(metres, range(9)), axis=0)
        savings = (f"{own[at] / own[0] - 1:+.1%}" for at in (1, 2) for own in (fitted, later))
        return [f"{orders} generated, {routing}", f"{fitted[2]:,.1f}", *savings]

    def export(name: str) -> list[str]:
        found = slot(DATA / "orders" / name, "--problem", "aisles")
        own = found["metres_an_order"]
        savings = (own[m][p] / own["random"][p] - 1 for m in ("turnover", "gvns") for p in own[m])
        return [name, f"{found['cost']:,.0f}", *(f"{saving:+.1%}" for saving in savings)]

    rows = [row(routing, 10) for routing in get_args(Routing)] + [row("optimal", 500)]
    header = ["Orders", "GVNS, m", "Turnover, fitted", "fresh", "GVNS, fitted", "fresh"]
    print_table(header, [*rows, export(WMS.name), export("groceries-baskets.csv")])


if __name__ == "__main__":
    run_part(__doc__, quadratic, pods, parts, large, small, fresh)
