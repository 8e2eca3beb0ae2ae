"""Charts of recorded episodes: where energy and time go, and maps of the floor."""

from collections.abc import Mapping

import numpy as np
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from rmfs_gym.compiled import Array
from rmfs_gym.floor import Floor
from rmfs_gym.view.accounts import USES
from rmfs_gym.view.frames import cell_m
from rmfs_gym.view.legs import points_of
from rmfs_gym.view.palette import (
    BLUE,
    BROWN,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    SAND,
    SKY,
    VERMILION,
    YELLOW,
)
from rmfs_gym.view.trace import Trace

from .drawing import WIDTH_IN, add_legend, as_svg, canvas, label

MOST_ROBOTS = 12
HUES = ORANGE, BLUE, SKY, PURPLE, INK, GREEN, YELLOW, VERMILION, BROWN, SAND, GREY, GREY
COLOURS = dict(zip(USES, HUES, strict=True))


@as_svg
def shares(amounts: Mapping[str, Mapping[str, float]], unit: str) -> Figure:
    """A bar for each policy, split by use."""
    figure, axes = canvas(0.9 + 0.42 * len(amounts))
    handles, ends = {}, np.zeros(len(amounts))
    for use in USES:
        widths = np.array([uses.get(use, 0.0) for uses in amounts.values()])
        if widths.any():
            rows = range(len(amounts))
            handles[use] = axes.barh(rows, widths, 0.65, ends, color=COLOURS[use], ec="white")
            ends += widths
    axes.set_yticks(range(len(amounts)), [label(name) for name in amounts])
    axes.set(xlabel=unit, ylim=(len(amounts) - 0.5, -0.5))
    axes.grid(axis="y", visible=False)
    if handles:
        add_legend(figure, handles, 3)
    return figure


@as_svg
def charges(traces: Mapping[str, Trace]) -> Figure:
    """A panel for each policy, with a line for each robot."""
    figure = Figure((WIDTH_IN, 0.6 + 1.15 * len(traces)), layout="constrained")
    panels = figure.subplots(len(traces), squeeze=False, sharex=True).ravel()
    for axes, (name, trace) in zip(panels, traces.items(), strict=True):
        times_s, shares = map(np.array, zip(*trace.charges, strict=True))
        axes.plot(times_s / 3600, 100 * shares[:, :MOST_ROBOTS], color=BLUE, lw=1)
        axes.set(ylim=(0, 103), ylabel="Charge, %")
        axes.set_title(label(name), fontsize=9)
    axes.set_xlabel("Hours into the episode")
    return figure


@as_svg
def heatmaps(
    floor: Floor, waypoints: Array, values: Mapping[str, Array], unit: str, gamma: float
) -> Figure:
    """A map for each policy, all on one scale. A gamma below 1 spreads the low values out."""
    x_m, y_m = (edges_m(floor, axis) for axis in ("x_m", "y_m"))
    columns = 1 if len(values) * np.ptp(y_m) < np.ptp(x_m) else min(len(values), 2)
    rows = -(-len(values) // columns)
    height_in = min(WIDTH_IN / columns * np.ptp(y_m) / np.ptp(x_m), 3.2) + 0.3
    figure = Figure((WIDTH_IN, rows * height_in + 0.7), layout="constrained")
    panels = figure.subplots(rows, columns, squeeze=False).ravel()
    scale = PowerNorm(gamma, 0, np.percentile(list(values.values()), 99.5) or 1)
    cells = np.asarray(floor.roads.waypoints)[waypoints]
    for axes, (name, own) in zip(panels, values.items(), strict=False):
        grid = np.full(floor.roads.waypoint_at.T.shape, np.nan)
        grid[cells["row"], cells["column"]] = own
        mesh = axes.pcolormesh(x_m, y_m, grid, norm=scale, cmap="YlGnBu", rasterized=True)
        stations = points_of(floor, floor.stations[: floor.pick_stations])
        axes.plot(*stations.T, "s", color=INK, ms=4, clip_on=False)
        axes.set(aspect="equal", ylim=(y_m[-1], y_m[0]))
        axes.set_title(label(name), fontsize=9)
    for axes in panels:
        axes.set_axis_off()
    figure.colorbar(mesh, ax=panels, location="bottom", label=unit, extend="max", aspect=40)
    return figure


def edges_m(floor: Floor, axis: str) -> Array:
    """The cell boundaries between the columns of waypoints, or between their rows."""
    centres_m, half_m = np.unique(floor.roads.waypoints[axis]), cell_m(floor) / 2
    return np.r_[
        centres_m[0] - half_m, (centres_m[1:] + centres_m[:-1]) / 2, centres_m[-1] + half_m
    ]
