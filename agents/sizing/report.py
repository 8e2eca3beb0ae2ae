"""The result of a search for a fleet: as sentences, as files and as a page."""

import math
import shlex
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from rmfs_gym.view.palette import GREY, INK

from ..evaluation.orders import describe_replay
from ..evaluation.results import interval
from ..evaluation.verdict import LIMITS
from ..files import write_csv, write_json
from ..pages.drawing import Chart, add_legend, as_svg, canvas, looks
from ..pages.page import Section, Table, write_page
from ..provenance import provenance
from ..statistics import Estimate, finite
from .demand import demand_figures, describe_demand
from .fleets import Fleet
from .network import Analysis
from .search import Search
from .trials import Trials

FORMAT_VERSION = 1
MEASURES = ("units_per_hour", "turnover_s", "kj_per_unit", "station_idle")
MORE_REPLENISHMENT = "Raise fleet.replenishment_robots, or lower replenishment.put_s."


def answer_of(search: Search, implied: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """Run the search, and return what `--json` prints and the result in sentences.

    The dict is empty if no fleet keeps enough orders on time.
    """
    scenario = search.scenario
    figures = demand_figures(scenario)
    orders = [describe_demand(figures), *describe_replay(scenario)]
    if (answer := search.run()) is None:
        return {}, refusal(search) + orders
    search.trace_curves(answer)
    settings = implied | answer.settings(scenario)
    options = " ".join(f"--set {shlex.quote(f'{key}={value}')}" for key, value in settings.items())
    lines = [*sentences(search, answer), *orders, f"To evaluate this fleet: {options}"]
    return findings(search.trials, answer) | figures | {"settings": settings}, lines


def share(value: Estimate) -> str:
    return f"{value.mean:.1%} ± {100 * value.margin:.1f}"


def one_fewer(trials: Trials, answer: Fleet) -> Fleet | None:
    fewer = answer._replace(robots=answer.robots - 1)
    return fewer if fewer in trials.episodes else None


def sentences(search: Search, answer: Fleet) -> list[str]:
    trials = search.trials
    late = "late or lost" if trials.scenario.costs.lost_sales else "late"
    limit = LIMITS[trials.limit(answer) or "demand"].capitalize()
    lines = [f"{answer}: {share(trials.late_share(answer))} of the orders are {late}."]
    if own := trials.scenario.fleet.replenishment_robots:
        lines.append(f"Of those robots, {own} only {'replenishes' if own == 1 else 'replenish'}.")
    if fewer := one_fewer(trials, answer):
        added = trials.added_lateness(fewer, answer)
        lines.append(
            f"With one robot fewer it is {share(trials.late_share(fewer))}: "
            f"{100 * added.mean:+.1f} ± {100 * added.margin:.1f} points."
        )
        if trials.late_share(fewer).mean <= trials.promise:
            lines.append("That may keep the promise too. More --episodes would tell.")
    else:
        lines.append("This scenario cannot have fewer robots.")
    return [*lines, f"{limit} the limit.", *long_run_warning(search, answer)]


def long_run_warning(search: Search, answer: Fleet) -> list[str]:
    scenario, analysis = search.scenario, search.network.analyse(answer)
    if analysis.is_stable or scenario.demand.replay:
        return []
    side = "replenishment" if analysis.replenishment_use > 1 else "this fleet"
    return [
        f"By the queueing network, {side} falls behind in the long run: it can do about "
        f"{analysis.capacity_units_h:,.0f} of {analysis.demand_units_h:,.0f} units per hour. "
        f"To check that, raise measured_h from {scenario.measured_h:g}."
    ]


def refusal(search: Search) -> list[str]:
    """Explain why no fleet keeps enough orders on time, and what would help."""
    trials, scenario = search.trials, search.scenario
    best = min(trials.episodes, key=lambda f: (trials.falls_behind(f), trials.late_share(f).mean))
    late, limit = trials.late_share(best), trials.limit(best)
    room = "Draw more pick stations" if scenario.layout else "Raise floor.block_rows"
    room = (
        "Raise reallocation.workers and floor.block_rows" if scenario.reallocation.workers else room
    )
    if limit == "replenishment":
        cause = f"Replenishment is the limit. {MORE_REPLENISHMENT}"
    elif limit == "chargers":
        cause = "The chargers are the limit. Lower stock.pods, to make room for more."
    elif limit == "pickers" or best.pick_stations == trials.site.most_stations:
        cause = "The pickers are the limit" if limit == "pickers" else "Peaks are the limit"
        cause += f", and no more stations fit. {room}, or raise demand.due_s."
    else:
        cause = (
            "More stations do not help: orders wait for stock, for the end of a pause or for "
            "their trips. Raise demand.due_s and demand.priority_due_s, or try another --policy."
        )
    if trials.falls_behind(best):
        needed = f"{trials.least_orders_h:,.0f} orders per hour"
        return [f"No fleet keeps up with {needed}.", f"The best is {best}. {cause}"]
    kept = math.ceil(1000 * (late.mean + 2 * late.margin)) / 1000
    other = f" Or promise --late-share {kept:g}." if kept < 0.5 else ""
    return [
        f"No fleet keeps the late share to {trials.promise:.1%}.",
        f"The best, {best}, has {share(late)}. {cause}{other}",
    ]


def findings(trials: Trials, answer: Fleet) -> dict[str, Any]:
    late, fewer = trials.late_share(answer), one_fewer(trials, answer)
    return {
        "robots": answer.robots,
        "pick_stations": answer.pick_stations,
        "chargers": answer.chargers,
        "late_share": late.mean,
        "late_share_interval": [max(late.mean - late.margin, 0), late.mean + late.margin],
        "limit": trials.limit(answer),
        "late_share_with_one_robot_fewer": fewer and interval(trials.late_share(fewer)),
        "promise": trials.promise,
        "replenishment_robots": trials.scenario.fleet.replenishment_robots or 0,
        "pods": trials.scenario.stock.pods,
    }


def estimates(analysis: Analysis) -> dict[str, Any]:
    figures = {name: finite(float(value)) for name, value in analysis._asdict().items()}
    return figures | {"is_stable": bool(analysis.is_stable)}


def write_trials(trials: Trials, folder: Path) -> None:
    rows = (
        [*fleet, episode.seed, late, *(finite(episode.measures[name]) for name in MEASURES)]
        for fleet in sorted(trials.episodes)
        for episode, late in zip(trials.episodes[fleet], trials.late_shares(fleet), strict=True)
    )
    write_csv(folder / "episodes.csv", [*Fleet._fields, "seed", "late_share", *MEASURES], rows)


def write_sizing(
    search: Search, found: dict[str, Any], lines: list[str], subject: str, folder: Path
) -> None:
    """Write the files and the page. `found` is empty if no fleet keeps enough orders on time."""
    trials, scenario = search.trials, search.scenario.model_dump(mode="json")
    fleets = sorted(trials.episodes)
    write_trials(trials, folder)
    summary = {"version": FORMAT_VERSION, **provenance(), **found, "scenario": scenario}
    write_json(folder / "summary.json", summary)

    answer = Fleet(*(found[name] for name in Fleet._fields)) if found else None
    header = ["fleet", "late", "seeds", "turnover min", "pickers idle", "limit"]
    table = Table("", [header, *(row_of(trials, fleet) for fleet in fleets)], str(answer))
    caption = "With 95% intervals. The dashed line is the promise."
    caption += " Chargers are ample here." * bool(search.scenario.chargers)
    chart = Chart("late-share", caption, curves(search, answer))
    sections = [
        Section("Late orders by the size of the fleet", " ".join(lines[1:]), charts=[chart]),
        Section("All fleets that were tried", tables=[table]),
    ]
    write_page(folder, lines[0], subject, sections)


def row_of(trials: Trials, fleet: Fleet) -> list[str]:
    return [
        str(fleet),
        share(trials.late_share(fleet)),
        str(len(trials.episodes[fleet])),
        f"{trials.mean(fleet, 'turnover_s') / 60:.1f}",
        f"{trials.mean(fleet, 'station_idle'):.0%}",
        trials.limit(fleet) or "",
    ]


@as_svg
def curves(search: Search, answer: Fleet | None) -> Figure:
    """Plot late orders against robots. The scale is logarithmic above the allowed late share."""
    figure, axes = canvas(3.2)
    trials, points = search.trials, dict[str, list[tuple[float, ...]]]()
    for fleet in sorted(trials.episodes):
        if fleet == search.fleet(fleet.pick_stations, fleet.robots):
            name = f"{fleet.pick_stations} pick station{'s' * (fleet.pick_stations != 1)}"
            points.setdefault(name, []).append((fleet.robots, *trials.late_share(fleet)))
    handles = {
        name: axes.errorbar(*np.transpose(points[name]), ms=5, lw=1, **style)[0]
        for name, style in looks(points).items()
    }
    axes.axhline(trials.promise, color=GREY, ls="--")
    if answer:
        place = answer.robots, trials.late_share(answer).mean
        (handles["the answer"],) = axes.plot(*place, "o", ms=13, mfc="none", color=INK)
    axes.set_yscale("symlog", linthresh=max(trials.promise, 0.01))
    axes.set(xlabel="Robots", ylabel="Late orders", ylim=(0, 1.1))
    axes.set_yticks(
        [0, *(y for y in (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1) if y >= trials.promise / 3)]
    )
    axes.yaxis.set_major_formatter(PercentFormatter(1, 0))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    add_legend(figure, handles)
    return figure
