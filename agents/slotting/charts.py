"""The pictures of slottings."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import LogFormatter, MaxNLocator

from rmfs_gym.aisles.settings import Zones
from rmfs_gym.aisles.zones import Sizes, all_three, geometry_of, ranked_rows
from rmfs_gym.compiled import Array
from rmfs_gym.view.palette import DEMAND, FLOOR, INK

from ..pages.drawing import add_legend, as_svg, canvas, looks
from ..statistics import Estimate
from .aisles.storage import Problem

Points = Mapping[str, Sequence[tuple[float, Estimate]]]


def racks(x_m: Array, y_m: Array, width_m: float, depth_m: float) -> PolyCollection:
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (width_m / 2, depth_m / 2)
    shapes = list(np.c_[x_m, y_m][:, None] + corners)
    return PolyCollection(shapes, linewidths=0, antialiaseds=False, rasterized=True)


def from_above(axes: Axes, shelves: PolyCollection) -> None:
    axes.add_collection(shelves)
    axes.plot(0, 0, "^", color=INK, ms=9, clip_on=False)
    axes.set(xlabel="Metres across the aisles", ylabel="Metres along them")
    axes.grid(False)


@as_svg
def slot_map(problem: Problem, slot_of: Array) -> Figure:
    (figure, axes), aisles = canvas(3.8), problem.aisles
    aisle, row, side = np.indices((aisles.count, aisles.rows, 2)).reshape(3, -1)
    picks = np.bincount(slot_of, problem.frequencies, aisles.slots)
    x_m, y_m = (aisle + 0.64 * (side - 0.5)) * aisles.pitch_m, (row + 1) * aisles.row_m
    shelves = racks(x_m, y_m, 0.32 * aisles.pitch_m, 0.9 * aisles.row_m)
    colours = ListedColormap(DEMAND).with_extremes(bad=FLOOR["aisle"])
    shelves.set(array=picks, cmap=colours, norm=LogNorm(1, max(picks.max(), 2)))
    from_above(axes, shelves)
    bar = figure.colorbar(shelves, label="Picks", format=LogFormatter())
    bar.ax.yaxis.set_minor_formatter(LogFormatter(minor_thresholds=(1.5, 1)))
    return figure


@as_svg
def zone_map(zones: Zones, sizes: Sizes) -> Figure:
    (figure, axes), (geometry, _) = canvas(3.6), geometry_of(zones)
    aisle, block, row = ranked_rows(zones)
    y_m = block * geometry["block_m"] + geometry["first_m"] + row * geometry["row_m"]
    shelves = racks(aisle * zones.pitch_m, y_m, 0.6 * zones.pitch_m, geometry["row_m"])
    zone = np.searchsorted(np.cumsum(sizes), 100 * (np.arange(len(row)) + 0.5) / len(row))
    colours = DEMAND[-1], DEMAND[3], DEMAND[0]
    shelves.set(array=zone, cmap=ListedColormap(colours), clim=(0, 2))
    from_above(axes, shelves)
    shares = zip("ABC", all_three(sizes), colours, strict=True)
    patches = {f"{name}, {round(size, 1):g}%": Patch(color=c) for name, size, c in shares}
    add_legend(figure, patches, 3)
    return figure


@as_svg
def curves(points: Points, across: str, up: str) -> Figure:
    (figure, axes), handles = canvas(3), {}
    for name, style in looks(points).items():
        x, y, margin = np.transpose([(at, *value) for at, value in points[name]])
        handles[name] = axes.errorbar(x, y, np.nan_to_num(margin), ms=5, lw=1.2, **style)[0]
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.set(xlabel=across, ylabel=up, ylim=(0, None))
    add_legend(figure, handles)
    return figure
