"""`rmfs plan`"""

import json
import math
import textwrap
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from rmfs_gym import InputError
from rmfs_gym.errors import look_up
from rmfs_gym.formats.instances import read_instance

from ..inspection import instance_facts
from ..interruption import in_threads
from ..planners.waves.instances import pose
from ..planners.waves.methods import METHODS
from ..planners.waves.sequencing import sequence
from ..planners.waves.task import Task
from ..progress import countdown
from ..reading import say_read
from .options import MOST_SECONDS, JsonOption, check_range

OBJECTIVES = {"energy": (1.0, 0.0), "visits": (0.0, 1.0)}
MOST_STATIONS = 1000
NO_SEQUENCE = {
    "impossible": "No sequence without revisits exists.",
    "unknown": "No sequence without revisits was found in time.",
}


def plan(
    file: Annotated[
        Path, Argument(help="A file of orders and pods, in our format or Valle and Beasley's.")
    ],
    stations: Annotated[int, Option(help="Number of pick stations.")] = 1,
    orders_per_station: Annotated[
        int | None,
        Option(help="Orders assigned to each station.  [default: all orders, split evenly]"),
    ] = None,
    objective: Annotated[
        str | None,
        Option(
            help="What to minimize: energy, or visits of pods.  [default: energy if the file has a "
            "floor]"
        ),
    ] = None,
    method: Annotated[
        str | None, Option(help="A planner; see rmfs list.  [default: search]")
    ] = None,
    seconds: Annotated[
        float, Option(help="Time limit for the plan, and for each station's pick sequence.")
    ] = 10,
    total_orders: Annotated[
        int | None,
        Option(help="Plan only this many orders. --orders-per-station is then an upper limit."),
    ] = None,
    balance_lines: Annotated[
        int | None,
        Option(help="Largest allowed difference in order lines between any two stations."),
    ] = None,
    share_pods: Annotated[
        bool, Option("--share-pods", help="Let a pod visit several stations.")
    ] = False,
    bins: Annotated[
        int | None,
        Option(
            help="Also plan each station's pick sequence, with this many order bins per station."
        ),
    ] = None,
    revisits: Annotated[
        bool, Option(help="Let a pod visit a station again if the pick sequence needs it.")
    ] = True,
    seed: Annotated[int, Option(help="Random seed of the search.")] = 0,
    as_json: JsonOption = False,
) -> None:
    check_range("--stations", stations, 1, MOST_STATIONS)
    check_range("--seconds", seconds, 1e-3, MOST_SECONDS)
    for name, value in {
        "--orders-per-station": orders_per_station,
        "--total-orders": total_orders,
        "--bins": bins,
    }.items():
        check_range(name, value, 1, 10**9)
    check_range("--balance-lines", balance_lines, 0, 10**9)
    check_range("--seed", seed, 0, 10**9)
    method = method or ("ilp" if share_pods else "search")
    planner, instance = look_up("method", method, METHODS), read_instance(file)
    say_read(file, instance_facts(instance))
    if orders_per_station is None:
        total_orders = total_orders or max(len(instance.orders), 1)
        orders_per_station = math.ceil(total_orders / stations)
    posed = pose(instance, stations, orders_per_station, total_orders, balance_lines, share_pods)
    problem = posed.problem
    objective = objective or ("energy" if problem.geometry else "visits")
    weights = look_up("objective", objective, OBJECTIVES)
    if objective == "energy" and not problem.geometry:
        raise InputError(
            "Energy needs a file with a floor, and pods with one face that are not shared."
        )

    with countdown("Planning", seconds):
        result = planner.plan(problem, Task(seconds, *weights, seed))
    with countdown("Sequencing", stations * seconds):
        sequences = in_threads(
            lambda station: sequence(problem, result, station, bins or 0, seconds, revisits),
            range(stations if bins else 0),
        )
    report = {"method": method, "objective": objective} | posed.describe(result, sequences)
    print(json.dumps(report, indent=2) if as_json else "\n".join(readable(report)))


def readable(report: dict[str, Any]) -> Iterator[str]:
    energy = f", {report['energy_kj']:.1f} kJ" if "energy_kj" in report else ""
    gap = report["gap"]
    proof = "" if gap is None else f"; gap {gap:.1%}" if gap else "; optimal for its model"
    yield f"{report['pod_visits']} pod visits{energy}, by {report['method']}{proof}"
    for number, station in enumerate(report["stations"], start=1):
        yield f"\nStation {number}"
        yield listed("Orders: ", station["orders"])
        yield listed("Pods:   ", (pod_text(station, pod) for pod in station["pods"]))
        if station.get("without_revisits") in NO_SEQUENCE:
            instead = f" This one has {station['revisits']}." if station["sequence"] else ""
            yield f"  {NO_SEQUENCE[station['without_revisits']]}{instead}"
        for place, visit in enumerate(station.get("sequence") or (), start=1):
            yield f"  {place}. Pod {visit['pod']}"
            for order, picks in groupby(visit["picks"], key=lambda pick: pick["order"]):
                yield listed(f"     order {order}: ", (f"{p['units']} x {p['sku']}" for p in picks))


def pod_text(station: dict[str, Any], pod: object) -> str:
    if pod in station.get("faces", ()):
        return f"{pod} (face {station['faces'][pod]})"
    return f"{pod} (back to {station['locations'][pod]})" if "locations" in station else str(pod)


def listed(label: str, items: Iterable[object]) -> str:
    text = ", ".join(map(str, items)) or "none"
    return textwrap.fill(
        text,
        100,
        initial_indent=f"  {label}",
        subsequent_indent=" " * (2 + len(label)),
        break_long_words=False,
        break_on_hyphens=False,
    )
