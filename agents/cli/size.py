"""`rmfs size`"""

import json
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from rmfs_gym import InputError
from rmfs_gym.errors import warn
from rmfs_gym.scenario import RealtimeScenario
from rmfs_gym.scenario.loading import keys_given

from ..claims import claim_folder, release_if_unused
from ..evaluation.orders import describe_replay
from ..progress import console
from ..sizing import demand, fleets, report
from ..sizing.calibration import calibrate
from ..sizing.case import files, planning, words
from ..sizing.case.designs import Terms
from ..sizing.case.planning import Wishes
from ..sizing.case.prices import read_prices
from ..sizing.case.storage import POD_LITRES
from ..sizing.implied import with_implied_settings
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

MOST_YEARS = 20
POLICY_HELP = "Any policy that evaluate takes."
ESTIMATE_HELP = (
    "Size nothing, and print the queueing network's figures for the scenario's own fleet."
)
COSTS_HELP = (
    "A file of prices, as in examples/costs.yaml. This option and each of the next make a business "
    "case, which also sizes the floor and the replenishment, and checks the fleet in traffic."
)
STOCK_HELP = "Size the pods and the floor for the demand of so many days."
LITRES_HELP = f"The space in a pod, for orders that give volumes.  [default: {POD_LITRES:.0f}]"
PEAK_HELP = "Size for a day with so many times the mean demand."
GROWTH_HELP = "The growth of the demand per year, as in 0.1 for 10%."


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
    costs: Annotated[Path | None, Option(help=COSTS_HELP)] = None,
    days_of_stock: Annotated[float | None, Option(help=STOCK_HELP)] = None,
    pod_litres: Annotated[float | None, Option(help=LITRES_HELP)] = None,
    peak: Annotated[float | None, Option(help=PEAK_HELP)] = None,
    growth: Annotated[float | None, Option(help=GROWTH_HELP)] = None,
    years: Annotated[int | None, Option(help="The years of that growth to size for.")] = None,
) -> None:
    if not 0 <= late_share < 1:
        raise InputError(
            f"--late-share is from 0 to below 1, as in 0.05 for 5%, not {late_share:g}."
        )
    check_range("--episodes", episodes, FIRST_SEEDS, 10_000)
    wishes = Wishes(days_of_stock, pod_litres, peak, growth, years)
    check_wishes(wishes)
    is_case = costs is not None or any(own is not None for own in wishes)
    if is_case and estimate:
        raise InputError("--estimate sizes nothing, so it makes no business case. Leave it out.")
    prices = read_prices(costs) if costs else None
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
    chosen = keys_given(scenario or given, assignments(changes))
    warehouse, implied = with_implied_settings(given, chosen, late_share, estimate, is_case)
    if is_case:
        planning.check_settings(warehouse, wishes, chosen)
    played = name.resolve(env, warehouse, aim)()
    if is_case:
        own_traffic = planning.traffic_for(warehouse, bool(traffic) or "traffic" in chosen)
        keeps_floor = planning.keeps_floor(warehouse, chosen)
        terms = Terms(played, late_share, episodes, own_traffic, keeps_floor, prices)
        return print_business_case(warehouse, wishes, terms, policy, implied, as_json, out)
    network = Network(warehouse, calibrate(played, warehouse))
    if estimate:
        return print_estimates(network, as_json)
    search = Search(Trials(played, warehouse, late_share, episodes), network)
    print_fleet(search, policy, implied, as_json, out)


def check_wishes(wishes: Wishes) -> None:
    check_range("--days-of-stock", wishes.days_of_stock, 0.1, 3650)
    check_range("--pod-litres", wishes.pod_litres, 1, 100_000)
    check_range("--peak", wishes.peak, 1, 100)
    check_range("--years", wishes.years, 1, MOST_YEARS)
    if wishes.growth is not None and not -0.5 <= wishes.growth <= 2:
        raise InputError(
            f"--growth is from -0.5 to 2, as in 0.1 for 10% per year, not {wishes.growth:g}."
        )
    if (wishes.growth is None) != (wishes.years is None):
        raise InputError("--growth and --years go together, as in --growth 0.1 --years 5.")
    if wishes.pod_litres and not wishes.days_of_stock:
        raise InputError("--pod-litres is for sizing the pods. Add --days-of-stock.")


def print_business_case(
    scenario: RealtimeScenario,
    wishes: Wishes,
    terms: Terms,
    policy: str,
    implied: dict[str, Any],
    as_json: bool,
    out: Path | None,
) -> None:
    """Make and print a business case. Ctrl-C in the future years keeps all finished designs."""
    folder = claim_folder(out, "results", f"{scenario.name}-size")
    try:
        case = planning.make_case(scenario, wishes, terms)
        try:
            planning.add_years(case)
        finally:
            found = files.write_case(case, policy, implied, folder)
            where = f"Results are in {folder}. Open report.html there."
            lines = [*words.printed(case), "", words.how_to_evaluate(folder, policy), where]
            print(json.dumps(found, indent=2) if as_json else "\n".join(lines))
    finally:
        release_if_unused(folder)


def print_estimates(network: Network, as_json: bool) -> None:
    if network.scenario.is_disrupted:
        warn(
            "The estimate leaves out failures, breaks and closures. Without --estimate they count."
        )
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


def print_fleet(
    search: Search, policy: str, implied: dict[str, Any], as_json: bool, out: Path | None
) -> None:
    """Find and print the smallest fleet. The report is written even if no fleet is enough."""
    name, promise = search.scenario.name, search.trials.promise
    folder = claim_folder(out, "results", f"{name}-size")
    subject = f"{name} under {policy}, with at most {promise:.1%} of the orders late"
    try:
        found, lines = report.answer_of(search, implied)
        report.write_sizing(search, found, lines, subject, folder)
    finally:
        release_if_unused(folder)
    where = f"Results are in {folder}. Open report.html there."
    if not found:
        raise InputError(f"{' '.join(lines)} {where}")
    print(json.dumps(found, indent=2) if as_json else "\n".join([subject, "", *lines, where]))
