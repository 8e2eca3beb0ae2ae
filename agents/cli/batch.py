"""`rmfs batch`"""

import json
from pathlib import Path
from typing import Annotated

from typer import Option

from rmfs_gym.cobots import Plan, Problem, check_plan
from rmfs_gym.cobots.sources import assembled, read_files
from rmfs_gym.compiled.cores import available_cores
from rmfs_gym.errors import look_up
from rmfs_gym.scenario.cobots import MOST_KG

from ..claims import claim_folder, release_if_unused
from ..pages.batches import described, write_batches
from ..planners.batching.methods import BATCHING
from ..planners.batching.overhead import overhead_of
from ..planners.batching.packing import pack
from ..planners.batching.task import Task
from ..progress import console, countdown
from ..reading import reading_in, say_problem_read
from .options import MOST_SECONDS, MOST_THREADS, JsonOption, OutOption, assignments, check_range

NOTICEABLE_S = 3
SET_HELP = "How the order file is read, as in demand.columns.sku=Article. Repeatable."


def batch(
    layout: Annotated[
        Path, Option(help="The floor with its shelves and depots: XML, or a text map.")
    ],
    stock: Annotated[Path, Option(help="A file with the units of each SKU on each shelf.")],
    orders: Annotated[Path, Option(help="An order file. All its orders are batched.")],
    capacity_kg: Annotated[
        float, Option(help="The most weight that a cobot can carry, in kg.")
    ] = 18,
    method: Annotated[str, Option(help=f"One of: {', '.join(BATCHING)}.")] = "search",
    seconds: Annotated[
        float,
        Option(help="Time limit. Ctrl-C ends the method search early, with its best plan so far."),
    ] = 10,
    seed: Annotated[int, Option(help="Random seed of the search.")] = 0,
    changes: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help=SET_HELP)
    ] = None,
    as_json: JsonOption = False,
    out: OutOption = None,
) -> None:
    check_range("--capacity-kg", capacity_kg, 0.001, MOST_KG)
    check_range("--seconds", seconds, 0.001, MOST_SECONDS)
    check_range("--seed", seed, 0, 10**9)
    planner, demand = look_up("method", method, BATCHING), reading_in(assignments(changes))
    floor, rows, book = read_files(layout, stock, orders, demand.read_options)
    if sum(overhead := overhead_of(floor, rows, book)) > NOTICEABLE_S:
        console.print(
            f"{len(book.orders):,} orders on {len(floor.fronts):,} shelves need about "
            f"{sum(overhead):,.0f} s besides the {seconds:g} s of --seconds, for the distances, a "
            "first plan and the output. For a quicker answer, batch fewer orders at a time."
        )
    with countdown("Finding the distances", overhead.distances_s + 1):
        problem = assembled(floor, rows, book, capacity_kg)
    say_problem_read(layout, stock, orders, problem, book.reading)
    problem.check_orders()

    folder = claim_folder(out, "results", "batches")
    try:
        with countdown("Batching", seconds + overhead.rest_s):
            task = Task(seconds, seed, min(available_cores(), MOST_THREADS), keeps_best=True)
            plan = planner.plan(problem, task)
            check_plan(problem, plan)
        write_batches(problem, plan, lines := summary(problem, plan, method), folder)
    finally:
        release_if_unused(folder)
    where = f"The pick lists are in {folder / 'picks.csv'}. Open tours.html beside them."
    print(json.dumps(described(problem, plan), indent=2) if as_json else "\n".join([*lines, where]))


def summary(problem: Problem, plan: Plan, method: str) -> list[str]:
    packing, count = pack(problem), len(plan.routes)
    proof = "" if plan.gap is None else f"; gap {plan.gap:.1%}" if plan.gap else "; optimal"
    limit = f"Each depot may run {plan.most_batches}"
    if plan.most_batches > packing.most_batches:
        limit += f", though the orders can be packed into {packing.most_batches}"
    elif not packing.is_proven:
        limit += ": no packing into fewer was found"
    batches = f"{count:,} batch{'es' * (count != 1)}"
    return [f"{plan.distance_m:,.1f} m in {batches}, by {method}{proof}", f"{limit}."]
