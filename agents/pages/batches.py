"""A plan of batches as pick lists, and as a page that draws each tour on the floor."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from rmfs_gym.cobots import Plan, Problem, Route
from rmfs_gym.cobots.checker import tours_m
from rmfs_gym.compiled import Array
from rmfs_gym.view.palette import DEMAND, FLOOR

from ..files import write_csv, write_json
from ..provenance import provenance
from .rendering import render, save_page

FORMAT_VERSION = 1
SHELF_M = 0.8
HEADER = ["batch", "depot", "stop", "shelf", "sku", "units", "order"]


def described(problem: Problem, plan: Plan) -> dict[str, Any]:
    """The plan as plain data, with the names that the input files use."""
    floor = problem.floor
    batches = [
        {
            "depot": floor.depot_names[route.depot],
            "orders": [problem.order_names[order] for order in route.orders],
            "picks": [
                {"shelf": floor.shelf_names[shelf], "sku": problem.sku_names[sku], "units": units}
                for shelf, sku, units in route.picks
            ],
        }
        for route in plan.routes
    ]
    limit = {"batches_per_depot": plan.most_batches, "gap": plan.gap}
    return {"distance_m": plan.distance_m, **limit, "batches": batches}


def pick_list(problem: Problem, route: Route) -> Iterator[list[Any]]:
    """A row for each order that a pick serves: its stop, shelf, SKU, units and order."""
    wanted = {order: dict(problem.lines_of(order)) for order in route.orders}
    for stop, (shelf, sku, left) in enumerate(route.picks, start=1):
        for order, lines in wanted.items():
            if units := min(left, lines.get(sku, 0)):
                lines[sku], left = lines[sku] - units, left - units
                names = problem.floor.shelf_names[shelf], problem.sku_names[sku]
                yield [stop, *names, units, problem.order_names[order]]


def write_batches(problem: Problem, plan: Plan, lines: list[str], folder: Path) -> None:
    floor = problem.floor
    rows = (
        [number, floor.depot_names[route.depot], *row]
        for number, route in enumerate(plan.routes, start=1)
        for row in pick_list(problem, route)
    )
    write_csv(folder / "picks.csv", HEADER, rows)
    write_json(
        folder / "plan.json",
        {"version": FORMAT_VERSION, **provenance(), **described(problem, plan)},
    )

    points_m = np.vstack([floor.points_m, floor.shelves_m])
    marker_m = max(np.ptp(points_m, axis=0).max() / 55, 0.3)
    corner_m, size_m = points_m.min(axis=0) - 2 * marker_m, np.ptp(points_m, axis=0) + 4 * marker_m
    page = render(
        "batches.html",
        lines=lines,
        box=numbers(np.r_[corner_m, size_m]),
        marker=round(marker_m, 2),
        shelves="".join(f"M{numbers(at)}h{SHELF_M}" for at in floor.shelves_m - (SHELF_M / 2, 0)),
        shelf_m=SHELF_M,
        depots=floor.points_m[floor.depots].round(2).tolist(),
        colours=FLOOR | {"shelf": DEMAND[0]},
        batches=[
            drawn(problem, *own) for own in zip(plan.routes, tours_m(problem, plan), strict=True)
        ],
    )
    save_page(folder / "tours.html", page)


def drawn(problem: Problem, route: Route, way_m: Array) -> dict[str, Any]:
    steps_m = np.diff(way_m, axis=0)
    turns = np.r_[
        True, (np.sign(steps_m[1:].round(3)) != np.sign(steps_m[:-1].round(3))).any(axis=1), True
    ]
    return {
        "depot": problem.floor.depot_names[route.depot],
        "metres": np.hypot(*steps_m.T).sum(),
        "kg": problem.goods.order_g[route.orders].sum() / 1000,
        "way": numbers(way_m[turns[: len(way_m)]].ravel()),
        "stops": [problem.floor.shelves_m[shelf].round(2).tolist() for shelf, _, _ in route.picks],
        "picks": list(pick_list(problem, route)),
    }


def numbers(values: Array) -> str:
    return " ".join(f"{value:.6g}" for value in values.round(2))
