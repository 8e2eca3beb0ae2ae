"""The pictures of a business case."""

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from rmfs_gym.floor import floor_of
from rmfs_gym.scenario import RealtimeScenario
from rmfs_gym.view.legs import points_of
from rmfs_gym.view.palette import BLUE, FLOOR, GREY, INK, SERIES, SKY, VERMILION

from ...pages.drawing import WIDTH_IN, add_legend, as_svg, canvas, label
from ...pages.floor_charts import edges_m
from .days import FileDays
from .money import Account

THOUSANDS = "{x:,.0f}"


@as_svg
def floor_plan(scenario: RealtimeScenario) -> Figure:
    floor = floor_of(scenario)
    x_m, y_m = edges_m(floor, "x_m"), edges_m(floor, "y_m")
    figure, axes = canvas(min(WIDTH_IN * np.ptp(y_m) / np.ptp(x_m), 4.2) + 0.5)
    cells, grid = (
        np.asarray(floor.roads.waypoints),
        np.full(floor.roads.waypoint_at.T.shape, np.nan),
    )
    grid[cells["row"], cells["column"]] = 0
    locations = cells[floor.locations["waypoint"]]
    grid[locations["row"], locations["column"]] = 1
    colours = ListedColormap(["#e4e4e1", SKY])
    axes.pcolormesh(x_m, y_m, grid, cmap=colours, vmin=0, vmax=1, rasterized=True)
    handles = {"Locations for pods": axes.plot([], "s", color=SKY)[0]}
    marked = {
        "Pick stations": (floor.stations[: floor.pick_stations], "s", INK),
        "Replenishment stations": (floor.stations[floor.pick_stations :], "^", VERMILION),
        "Chargers": (floor.chargers["waypoint"], "o", FLOOR["charger"]),
    }
    for name, (waypoints, marker, colour) in marked.items():
        if len(waypoints):
            points = points_of(floor, waypoints).T
            (handles[name],) = axes.plot(*points, marker, color=colour, ms=6, clip_on=False)
    axes.set(aspect="equal", ylim=(y_m[-1], y_m[0]), xlabel="Metres", ylabel="Metres")
    axes.grid(visible=False)
    add_legend(figure, handles)
    return figure


@as_svg
def yearly_costs(account: Account) -> Figure:
    figure, axes = canvas(2.2)
    parts = account.running | {"Write-off": account.write_off}
    starts = np.cumsum([0, *parts.values()])
    handles = {
        name: axes.barh(0, cost, 0.6, start, color=colour, ec="white")
        for (name, cost), start, colour in zip(parts.items(), starts, SERIES, strict=False)
    }
    axes.barh(1, account.manual_cost, 0.6, color=GREY)
    axes.set_yticks([0, 1], ["With robots", "Manual, today"])
    axes.set(xlabel=label(f"{account.prices.currency or 'Cost'} per year"), ylim=(1.5, -0.5))
    axes.xaxis.set(major_locator=MaxNLocator(4), major_formatter=StrMethodFormatter(THOUSANDS))
    axes.grid(axis="y", visible=False)
    add_legend(figure, handles, 3)
    return figure


@as_svg
def cash(account: Account) -> Figure:
    figure, axes = canvas(2.6)
    years = np.array([0, account.prices.life_years])
    axes.plot(years, account.saving * years - account.investment, color=BLUE)
    axes.axhline(0, color=INK, lw=1)
    if (payback := account.payback_years) is not None and payback <= years[1]:
        axes.plot(payback, 0, "o", color=BLUE)
    axes.set(xlabel="Years", ylabel=label(account.prices.currency), xlim=years)
    axes.yaxis.set_major_formatter(StrMethodFormatter(THOUSANDS))
    return figure


@as_svg
def units_by_day(days: FileDays, peak: float) -> Figure:
    figure, axes = canvas(2.6)
    dates = np.array(days.dates, "M8[D]")
    axes.bar(dates, days.units / days.units.mean(), color=SKY)
    handles = {"The design is sized for this": axes.axhline(peak, color=INK, ls="--")}
    locator = AutoDateLocator(minticks=2, maxticks=7)
    axes.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
    axes.set(ylabel="Units, over a mean day's")
    add_legend(figure, handles)
    return figure
