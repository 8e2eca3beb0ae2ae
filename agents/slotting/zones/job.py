"""`rmfs slot` for zones: from the settings to the sizes of the zones A, B and C."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from rmfs_gym.aisles.settings import Zones
from rmfs_gym.aisles.zones import (
    PickLists,
    Simulator,
    Sizes,
    all_three,
    drawn_lists,
    in_whole_subaisles,
)
from rmfs_gym.compiled import Array
from rmfs_gym.errors import look_up, warn
from rmfs_gym.formats.order_file import OrderFile
from rmfs_gym.formats.settings import read_settings

from ...evaluation.results import interval
from ...files import write_csv
from ...pages.drawing import Chart
from ...pages.page import Section, Table
from ...planners.limits import TimeLimit
from ...reading import reading_in
from ...statistics import estimate, paired
from ..charts import zone_map
from ..orders import apart, export_in, split
from ..outcome import Job, Outcome, Paths, Request
from ..task import Task
from .predictors import (
    PREDICTORS,
    model_of,
    outside_bounds,
    predicted_sizes,
)
from .search import MEAN_SIZES, best_sizes, routes_needed

EFFORTS = (30, 300, 1500, 6000)
"""The routes per trial in each successive search, while time is left."""
JUDGING_PICKS, MOST_DRAWN_PICKS = 1_500_000, 2_000_000
RULES_OF_THUMB = {"one zone": (100, 0), "20/80": (20, 80), "20/30/50": (20, 30)}
RANKED_SHARE = 0.75
"""The share of the fitted orders that ranks the SKUs. The rest show how well the ranking lasts."""


class Study(NamedTuple):
    zones: Zones
    fitted: PickLists
    judging: PickLists
    judged_on: str
    skus: list[str]
    """The SKUs' names, the most popular first."""

    def rounded(self, sizes: Sizes) -> Sizes:
        return in_whole_subaisles(self.zones, sizes) if self.zones.whole_subaisles else sizes


def zones_job(request: Request) -> Job:
    method = request.method or "search"
    look_up("method", method, dict.fromkeys(("search", *PREDICTORS)))
    if method != "search":
        model_of(method)
    study, seed = read(request), request.task.seed

    def run(paths: Paths) -> Outcome:
        sizes = searched(study, request.task) if method == "search" else predicted(method, study)
        if study.skus:
            ranks = (np.arange(len(study.skus)) + 0.5) / len(study.skus)
            letters = np.take([*"ABC"], np.searchsorted(np.cumsum(sizes), 100 * ranks, "right"))
            rows = map(list, zip(study.skus, letters, strict=True))
            write_csv(paths["zones.csv"], ["sku", "zone"], rows)
        return described(study, method, sizes, judge(study, seed + 1))

    return Job(("zones.csv",) * bool(study.skus), run)


def read(request: Request) -> Study:
    own, others = apart(request.changes, "zones.")
    reading, seed = reading_in(others, "zones.*, "), request.task.seed
    if request.file.suffix.lower() in (".yaml", ".yml"):
        zones = Zones.checked(read_settings(request.file) | own)
        count = min(routes_needed(EFFORTS[-1]), MOST_DRAWN_PICKS // zones.picks)
        fitted, fresh = (drawn_lists(zones, count, 2 * seed + n) for n in (0, 1))
        return Study(zones, fitted, fresh, "fresh routes", [])
    zones = Zones.checked(own)
    for name in own.keys() & {"picks", "skew"}:
        warn(f"zones.{name} is ignored, since each order of {request.file} is a route.")
    history = export_in(request.file, reading)
    earlier, later = split(history)
    ranking = range(int(RANKED_SHARE * len(earlier))) if later else earlier
    ranks = ranks_in(history, earlier, seed)
    rest = earlier[len(ranking) :] or earlier
    fitted = lists_in(history, rest, ranks_in(history, ranking, seed))
    judging = lists_in(history, later or earlier, ranks)
    figures = {"picks": min(round(len(fitted.ranks) / len(rest)), 1000), "skew": skew_of(fitted)}
    judged_on = f"{len(later or earlier):,} {'later' if later else 'fitted'} orders"
    skus = [history.names[sku] for sku in np.argsort(ranks)]
    return Study(zones.model_copy(update=figures), fitted, judging, judged_on, skus)


def ranks_in(history: OrderFile, orders: range, seed: int) -> Array:
    """For each SKU, the share of all SKUs that have more order lines. Ties are broken at random."""
    lines = np.bincount(history.skus[: history.starts[orders.stop]], minlength=len(history.names))
    by_lines = np.lexsort([np.random.default_rng(seed).random(len(lines)), -lines])
    return (np.argsort(by_lines) + 0.5) / len(lines)


def lists_in(history: OrderFile, orders: range, ranks: Array) -> PickLists:
    """The orders as pick lists, shuffled so that any first few are a random sample."""
    numbers = np.random.default_rng(0).permutation(orders)
    sizes = np.diff(history.starts)[numbers]
    starts = np.r_[0, sizes.cumsum()]
    lines = np.arange(starts[-1]) + np.repeat(history.starts[numbers] - starts[:-1], sizes)
    return PickLists(starts, ranks[history.skus[lines]])


def skew_of(lists: PickLists) -> float:
    """The maximum-likelihood skew s, where the ranks have the density s (1 + s) / (s + x) ** 2."""

    def surprise(skew: float) -> float:
        return 2 * np.log(skew + lists.ranks).mean() - np.log(skew * (1 + skew))

    return round(float(minimize_scalar(surprise, bounds=(0.001, 10)).x), 3)


def searched(study: Study, task: Task) -> Sizes:
    simulator, sizes = Simulator(study.zones, study.fitted, task.seed), None
    limit = TimeLimit(task.seconds)

    def is_over() -> bool:
        return limit.left_s < 0 or task.interrupt.is_set()

    for routes in EFFORTS:
        sizes = best_sizes(simulator, routes, is_over, study.rounded) or sizes
    if sizes is None:
        warn("The search had no time, so these are Silva's mean sizes. Allow more --seconds.")
    return sizes or study.rounded(MEAN_SIZES)


def predicted(method: str, study: Study) -> Sizes:
    if outside := outside_bounds(study.zones):
        warn(f"The {method} has seen no such warehouse: {'; '.join(outside)}. Use --method search.")
    return study.rounded(predicted_sizes(method, [study.zones])[0])


def judge(study: Study, seed: int) -> Callable[[Sizes], list[float]]:
    """Return a function from zone sizes to the mean route length of each pick list."""
    simulator, count = Simulator(study.zones, study.judging, seed), len(study.judging.starts) - 1
    rounds = max(min(JUDGING_PICKS // len(study.judging.ranks), 1000), 1)
    return lambda sizes: simulator.lengths_m(sizes, rounds * count).reshape(-1, count).mean(0)


def name_of(sizes: Sizes) -> str:
    return "/".join(f"{round(size, 1):g}" for size in all_three(sizes))


def described(
    study: Study, method: str, sizes: Sizes, lengths_m: Callable[[Sizes], list[float]]
) -> Outcome:
    zones, own = study.zones, f"{name_of(sizes)}, by {method}"
    tried = RULES_OF_THUMB | {name_of(MEAN_SIZES): MEAN_SIZES, own: sizes}
    found = {name: lengths_m(each) for name, each in tried.items()}
    rows, usual_m = [["zones", "metres per route", "against 20/30/50"]], np.mean(found["20/30/50"])
    for name, metres in found.items():
        change, margin = 100 * np.array(paired(metres, found["20/30/50"])) / usual_m
        against = f"{change:+.2f}% ± {margin:.2f}".removesuffix(" ± nan") * (name != "20/30/50")
        rows.append([name, f"{np.mean(metres):,.2f}", against])
    lines = [
        f"Zones of {name_of(sizes)}% give {rows[-1][1]} m per route on {study.judged_on}: "
        f"{rows[-1][2]} against 20/30/50.",
        f"{zones.aisles} aisles of {zones.aisle_m:g} m and {zones.cross_aisles} cross aisles, with "
        f"{zones.storage} storage and {zones.routing} routes.",
    ]
    if zones.whole_subaisles:
        a, b, c = (round(size * zones.subaisles / 100) for size in all_three(sizes))
        lines.append(f"The zones A, B and C are as large as {a}, {b} and {c} subaisles.")
    facts: dict[str, Any] = {
        "method": method,
        "zones": zones.model_dump(),
        "sizes": dict(zip("ABC", all_three(sizes), strict=True)),
        "cost": float(np.mean(found[own])),
        "judged_on": study.judged_on,
        "metres_a_route": {name: interval(estimate(metres)) for name, metres in found.items()},
    }
    chart = Chart(
        "zones", "Seen from above, with the depot at the triangle.", zone_map(zones, sizes)
    )
    section = Section("Routes and zones", tables=[Table("", rows, own)], charts=[chart])
    return Outcome(lines, facts, [section])
