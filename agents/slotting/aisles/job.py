"""`rmfs slot` for a picker's aisles: from a file to a judged storage."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from rmfs_gym import InputError
from rmfs_gym.aisles.settings import Aisles
from rmfs_gym.compiled import Array
from rmfs_gym.errors import look_up, warn
from rmfs_gym.formats.order_file import OrderFile
from rmfs_gym.formats.storage_instances import is_storage_instance, read_storage_instance

from ...files import write_csv
from ...pages.drawing import Chart
from ...pages.page import Section, Table
from ...reading import reading_in, say_read
from ..charts import slot_map
from ..orders import apart, export_in, split
from ..outcome import Job, Outcome, Paths, Request
from ..task import Task
from .gvns import gvns
from .models import solve_model
from .storage import Problem, random, turnover

RANDOM_DRAWS = 20
ROWS_AN_AISLE = 3
"""The ratio of rows per aisle to aisles, for a floor whose size is not given."""
MOST_SLOTS = 200_000


def by_model(problem: Problem, task: Task) -> Array:
    solved = solve_model(problem, task)
    if solved.gap:
        warn(f"The model was stopped, with a gap of {solved.gap:.1%}. Try --method gvns.")
    return solved.slot_of


METHODS = {"gvns": gvns, "model": by_model, "turnover": turnover, "random": random}


def aisles_job(request: Request) -> Job:
    look_up("method", method := request.method or "gvns", METHODS)
    history, aisles = read(request)
    whole = Problem(aisles, len(history.names), history.starts, history.skus)
    fitted, later = map(whole.part, split(history))
    parts = {"fitted": fitted, "later": later} if len(later.skus) else {"fitted": fitted}

    def run(paths: Paths) -> Outcome:
        slot_of = METHODS[method](fitted, request.task)
        aisle, row, side = np.unravel_index(slot_of, (aisles.count, aisles.rows, 2))
        rows = zip(history.names, aisle + 1, row + 1, np.take(["left", "right"], side), strict=True)
        write_csv(paths["locations.csv"], ["sku", "aisle", "row", "side"], map(list, rows))
        seeds = range(request.task.seed, request.task.seed + RANDOM_DRAWS)
        slottings = {
            "random": [random(fitted, replace(request.task, seed=seed)) for seed in seeds],
            "turnover": [turnover(fitted, request.task)],
            method: [slot_of],
        }
        metres = {
            name: {
                which: float(np.mean([part.lengths_m(slots).mean() for slots in own]))
                for which, part in parts.items()
            }
            for name, own in slottings.items()
        }
        caption = "Seen from above, with the depot at the triangle. Darker slots have more picks."
        chart = Chart("slots", caption, slot_map(whole, slot_of))
        facts = {
            "method": method,
            "aisles": aisles.model_dump(),
            "cost": float(fitted.lengths_m(slot_of).sum()),
            "orders": {which: len(part.starts) - 1 for which, part in parts.items()},
            "metres_an_order": metres,
            "assignment": slot_of.tolist(),
        }
        return described(facts, aisles, chart)

    return Job(("locations.csv",), run)


def read(request: Request) -> tuple[OrderFile, Aisles]:
    own, others = apart(request.changes, "aisles.")
    reading = reading_in(others, "aisles.*, ")
    if is_storage_instance(request.file) and not reading.baskets:
        given, history = read_storage_instance(request.file)
        say_read(request.file, {"orders": history.orders, "skus": len(history.names)})
        aisles = Aisles.checked(given | own)
    else:
        history = export_in(request.file, reading)
        aisles = fitting_floor(own, math.ceil(len(history.names) / 2))
    if not len(history.names) <= aisles.slots <= MOST_SLOTS:
        limit = f"The limit is {MOST_SLOTS:,}" if aisles.slots > MOST_SLOTS else "Each needs a slot"
        raise InputError(
            f"There are {len(history.names):,} SKUs, and {aisles.count:,} aisles of "
            f"{aisles.rows:,} rows have {aisles.slots:,} slots. {limit}. Change aisles.count or "
            "aisles.rows."
        )
    return history, aisles


def fitting_floor(given: dict[str, Any], rows_in_all: int) -> Aisles:
    """Choose the aisles and rows that are not given, so that the floor is just large enough."""
    aisles = Aisles.checked({"count": 1, "rows": 1} | given)
    rows = aisles.rows if "rows" in given else math.ceil(math.sqrt(ROWS_AN_AISLE * rows_in_all))
    count = aisles.count if "count" in given else math.ceil(rows_in_all / rows)
    return Aisles.checked({"count": count, "rows": math.ceil(rows_in_all / count)} | given)


def described(facts: dict[str, Any], aisles: Aisles, chart: Chart) -> Outcome:
    metres, method, (*_, last) = facts["metres_an_order"], facts["method"], facts["orders"]
    rows = [
        ["metres per order", *(f"{n:,} {which} orders" for which, n in facts["orders"].items())]
    ]
    for name, own in metres.items():
        cells = (f"{m:,.1f} ({m / metres['random'][which] - 1:+.1%})" for which, m in own.items())
        rows.append([name, *(cell.removesuffix(" (+0.0%)") for cell in cells)])
    verdict = (
        f"By {method}, a route is {metres[method][last]:,.1f} m on the {last} orders: "
        f"{metres[method][last] / metres['random'][last] - 1:+.1%} against random storage."
    )
    lines = [
        verdict,
        f"{aisles.count:,} aisles, {aisles.pitch_m:g} m apart, of {aisles.rows:,} rows of "
        f"{aisles.row_m:g} m, with {aisles.routing} routes.",
    ]
    if metres["turnover"][last] < metres[method][last] and last == "later":
        lines.append("On those orders --method turnover does better.")
    section = Section("Routes and slots", tables=[Table("", rows, method)], charts=[chart])
    return Outcome(lines, facts, [section])
