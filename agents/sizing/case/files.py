"""A business case as JSON, as CSV files, and as a scenario that can be evaluated."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import yaml

from rmfs_gym.scenario.loading import with_files

from ...evaluation.results import interval
from ...files import write_atomically, write_csv, write_json
from ...provenance import provenance
from ...statistics import finite
from ..demand import demand_figures
from ..report import FORMAT_VERSION, findings, write_trials
from .designs import Choice, Design
from .money import sensitivities
from .page import write_report
from .planning import BusinessCase
from .words import MOST_SENSITIVE


def write_case(
    case: BusinessCase, policy: str, implied: dict[str, Any], folder: Path
) -> dict[str, Any]:
    """Write the files and the report. Return what `--json` prints."""
    design, figures = case.design, figures_of(case)
    found = findings(design.search.trials, design.fleet) | figures
    found["settings"] = implied | design.settings
    scenario = with_files(
        design.scenario.model_dump(mode="json"), lambda path: Path(path).absolute()
    )
    summary = {"version": FORMAT_VERSION, **provenance(), **found, "scenario": scenario}
    write_json(folder / "summary.json", summary)
    write_atomically(folder / "scenario.yaml", yaml.safe_dump(scenario, sort_keys=False))
    write_csv(folder / "figures.csv", ["figure", "value"], map(list, flattened(figures)))
    write_trials(design.search.trials, folder)
    files = ["figures.csv", "summary.json", "scenario.yaml", "episodes.csv"]
    if (storage := case.storage) and (goods := case.goods):
        litres = [None] * len(goods.names) if goods.litres is None else goods.litres.tolist()
        amounts = (
            own.round(4).tolist()
            for own in (storage.units_per_day, storage.units, storage.pod_shares)
        )
        header = ["sku", "units_per_day", "units_in_stock", "full_pods", "litres_per_unit"]
        write_csv(
            folder / "stock.csv", header, map(list, zip(goods.names, *amounts, litres, strict=True))
        )
        files.insert(1, "stock.csv")
    write_report(case, policy, folder, files)
    return found


def figures_of(case: BusinessCase) -> dict[str, Any]:
    figures = of_choice(case, case.choice) | {"peak": case.design.peak}
    for name, design in (("mean_day", case.mean_day), ("next_best", case.choice.next_best)):
        figures |= {name: of_design(case, design)} if design else {}
    if dates := case.file_days:
        at = dates.busiest
        figures["busiest_day"] = {
            "date": str(dates.dates[at]),
            "orders": int(dates.orders[at]),
            "units": int(dates.units[at]),
            "peak": dates.peak,
        }
    figures["days"] = [
        {
            "day": name,
            "orders": day.orders,
            "late_share": interval(day.late_share),
            "turnover_s": finite(day.turnover_s),
            "turnover_p99_s": finite(day.slowest_s),
        }
        for name, day in case.days.items()
    ]
    if account := case.account():
        figures["prices"] = asdict(account.prices)
        figures["running_costs"] = {name.lower(): cost for name, cost in account.running.items()}
        figures["sensitivities"] = [
            {
                "assumption": own.assumption,
                "lower": own.lower.figures(),
                "higher": own.higher.figures(),
            }
            for own in sensitivities(account)[:MOST_SENSITIVE]
        ]
    if case.years:
        figures["years"] = [
            {"year": year} | ({"error": own} if isinstance(own, str) else of_choice(case, own))
            for year, own in enumerate(case.years, start=1)
        ]
    return figures


def of_choice(case: BusinessCase, choice: Choice) -> dict[str, Any]:
    short = {
        f"{noun.replace(' ', '_')}s": needs - has for noun, (has, needs) in choice.shortages.items()
    }
    fit = {"fits": not short, "short": short} if case.terms.keeps_floor else {}
    return of_design(case, choice.best) | fit


def of_design(case: BusinessCase, design: Design) -> dict[str, Any]:
    account = case.account(design)
    return {
        **design.quantities._asdict(),
        "replenishment_robots": design.replenishment_robots,
        "robots_without_traffic": design.free_robots,
        "locations": design.locations,
        "late_share": design.late_share.mean,
        **demand_figures(design.scenario),
        **(account.figures() if account else {}),
    }


def flattened(value: Any, name: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each nested value with its dotted name. The entries of a list count from 1."""
    if not isinstance(value, dict | list):
        yield name.removeprefix("."), value
        return
    for key, own in value.items() if isinstance(value, dict) else enumerate(value, start=1):
        yield from flattened(own, f"{name}.{key}")
