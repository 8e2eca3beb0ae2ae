"""`rmfs size`"""

import json
import shlex
from typing import Annotated, Any

from typer import Option

from rmfs_gym import InputError, load_scenario
from rmfs_gym.errors import warn
from rmfs_gym.scenario import RealtimeScenario
from rmfs_gym.scenario.loading import keys_given

from ..evaluation.orders import describe_replay
from ..files import claim_folder, release_if_unused
from ..progress import console
from ..sizing import demand, fleets, report
from ..sizing.calibration import calibrate
from ..sizing.network import Network
from ..sizing.search import Search
from ..sizing.trials import FIRST_SEEDS, Trials
from .options import (
    JsonOption,
    LayoutOption,
    OrdersOption,
    OutOption,
    ScenarioOption,
    SetOption,
    TrafficOption,
    assignments,
    check_range,
    setting_for,
)

POLICY_HELP = "Any that evaluate takes."
ESTIMATE_HELP = (
    "Size nothing, and print the queueing network's figures for the scenario's own fleet."
)


def size(
    scenario: ScenarioOption = None,
    orders: OrdersOption = None,
    layout: LayoutOption = None,
    policy: Annotated[str, Option(help=POLICY_HELP)] = "pod-match/nearest/nearest",
    late_share: Annotated[float, Option(help="The share of the orders that may be late.")] = 0.05,
    episodes: Annotated[int, Option(help="The most seeds for one fleet.")] = 64,
    traffic: TrafficOption = None,
    changes: SetOption = None,
    estimate: Annotated[bool, Option("--estimate", help=ESTIMATE_HELP)] = False,
    as_json: JsonOption = False,
    out: OutOption = None,
) -> None:
    if not 0 <= late_share < 1:
        raise InputError(
            f"--late-share is from 0 to below 1, as in 0.05 for 5%, not {late_share:g}."
        )
    check_range("--episodes", episodes, FIRST_SEEDS, 10_000)
    (name,), env, given, aim = setting_for(
        [policy],
        None,
        scenario,
        None,
        changes,
        is_tested=False,
        orders=orders,
        layout=layout,
        traffic=traffic,
    )
    implied = demand.implied_demand(fleets.in_real_time(given))
    warehouse = fleets.in_real_time(load_scenario(given, implied))
    if not estimate:
        demand.check_arrivals(warehouse)
        implied |= demand.implied_hours(
            warehouse, keys_given(scenario or given, assignments(changes))
        )
        warehouse = fleets.in_real_time(load_scenario(given, implied))
    if "demand.volume" in implied:
        console.print("The orders come at the file's own rate for a day. demand.volume scales it.")
    if "measured_h" in implied:
        console.print("A whole day is measured, since the scenario's hours would miss some orders.")
    played = name.resolve(env, warehouse, aim)()
    network = Network(warehouse, calibrate(played, warehouse))
    if estimate and warehouse.is_disrupted:
        warn(
            "The estimate leaves out failures, breaks and closures. Without --estimate they count."
        )
    if estimate:
        return print_estimates(network, as_json)

    search = Search(Trials(played, warehouse, late_share, episodes), network)
    folder = claim_folder(out, "results", f"{warehouse.name}-size")
    subject = f"{warehouse.name} under {policy}, with at most {late_share:.1%} of the orders late"
    try:
        found, lines = answer_of(search, warehouse, implied)
        report.write_sizing(search, found, lines, subject, folder)
    finally:
        release_if_unused(folder)
    where = f"Results are in {folder}. Open report.html there."
    if not found:
        raise InputError(f"{' '.join(lines)} {where}")
    print(json.dumps(found, indent=2) if as_json else "\n".join([subject, "", *lines, where]))


def answer_of(
    search: Search, scenario: RealtimeScenario, implied: dict[str, Any]
) -> tuple[dict[str, Any], list[str]]:
    figures = demand.demand_figures(scenario)
    orders = [demand.describe_demand(figures), *describe_replay(scenario)]
    if (answer := search.run()) is None:
        return {}, report.refusal(search) + orders
    search.trace_curves(answer)
    settings = implied | answer.settings(scenario)
    options = " ".join(f"--set {shlex.quote(f'{key}={value}')}" for key, value in settings.items())
    lines = [*report.sentences(search, answer), *orders, f"To evaluate this fleet: {options}"]
    return report.findings(search.trials, answer) | figures | {"settings": settings}, lines


def print_estimates(network: Network, as_json: bool) -> None:
    figures = report.estimates(network.analyse(fleets.own_fleet(network.scenario)))
    if own := demand.demand_figures(network.scenario).get("file_units_h"):
        capacity, planned, *rest = figures.items()
        figures = dict([capacity, planned, ("file_units_h", own), *rest])
    for line in describe_replay(network.scenario):
        console.print(line)
    if as_json:
        return print(json.dumps(figures, indent=2))
    for name, value in figures.items():
        shown = f"{value:,.2f}" if isinstance(value, float) else str(value).lower()
        print(f"{name:<20}{'unbounded' if value is None else shown}")
