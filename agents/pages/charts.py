"""The figures about measures."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from rmfs_gym.envs import Column
from rmfs_gym.view.palette import GREY

from ..evaluation.comparison import Comparison
from .drawing import add_legend, as_svg, canvas, label, looks

Looks = Mapping[str, dict[str, Any]]
Curve = list[dict[str, Any]]


@as_svg
def trade_off(comparisons: Sequence[Comparison], styles: Looks) -> Figure:
    """Plot a point per policy and comparison. Policies without a style are grey."""
    figure, axes = canvas(3.2)
    across, up = titles = comparisons[0].description.trade_off
    points: dict[str, list[list[float]]] = {name: [] for name in ("others", *styles)}
    for comparison in comparisons:
        for name in comparison.episodes:
            estimates = [*comparison.mean(name, across), *comparison.mean(name, up)]
            points[name if name in styles else "others"].append(estimates)
    handles = {}
    for name in filter(points.get, points):
        x, x_margin, y, y_margin = np.transpose(points[name])
        if name in styles:
            margins = np.nan_to_num(y_margin), np.nan_to_num(x_margin)
            handles[name] = axes.errorbar(x, y, *margins, ls="", ms=7, lw=1, **styles[name])[0]
        else:
            (handles[name],) = axes.plot(x, y, ".", color=GREY, alpha=0.45, ms=5, mew=0)
    axes.set(xlabel=titles[across], ylabel=titles[up])
    add_legend(figure, handles)
    return figure


@as_svg
def spread(comparison: Comparison, column: Column, styles: Looks) -> Figure:
    names = [name for name in styles if name in comparison.episodes]
    figure, axes = canvas(max(0.8 + 0.4 * len(names), 3.2))
    for row, name in enumerate(names):
        values = np.multiply(comparison.values(name, column.measure), column.scale)
        rows = row + np.linspace(-0.2, 0.2, len(values) + 2)[1:-1]
        axes.plot(values, rows, ls="", ms=4, mew=0, alpha=0.7, **styles[name])
        axes.plot(comparison.mean(name, column.measure).mean * column.scale, row, "k|", ms=20)
    axes.set_yticks(range(len(names)), [label(name) for name in names])
    axes.set(xlabel=column.title, ylim=(len(names) - 0.5, -0.5))
    return figure


@as_svg
def learning(curves: Mapping[str, Curve], column: Column, styles: Looks) -> Figure:
    figure, axes = canvas(3)
    handles, styles = {}, styles if curves.keys() <= styles.keys() else looks(curves)
    for name, points in curves.items():
        values = np.array([point.get(column.measure) for point in points], float) * column.scale
        (handles[name],) = axes.plot([p["steps"] for p in points], values, ms=5, **styles[name])
    low, high = axes.get_ylim()
    axes.set_ylim(min(low, 0.96 * high), high + 0.002 * abs(high))  # Do not zoom in on noise.
    axes.xaxis.set_major_formatter(EngFormatter(sep=""))
    axes.set(xlabel="Steps, with those of a head start", ylabel=column.title, xlim=(0, None))
    add_legend(figure, handles)
    return figure


@as_svg
def over_grid(comparisons: Mapping[str, Comparison], column: Column, styles: Looks) -> Figure:
    """Plot a measure's means, with a row for each point of a sweep."""
    figure, axes = canvas(max(0.8 + 0.27 * len(comparisons), 2.2))
    handles = {}
    for name, style in styles.items():
        rows = [
            (*np.multiply(comparison.mean(name, column.measure), column.scale), row)
            for row, comparison in enumerate(comparisons.values())
            if name in comparison.episodes
        ]
        means, margins, places = np.reshape(rows, (-1, 3)).T
        handles[name] = axes.errorbar(means, places, None, np.nan_to_num(margins), ls="", **style)[
            0
        ]
    axes.set_yticks(range(len(comparisons)), [label(point) for point in comparisons])
    axes.set(xlabel=column.title, ylim=(len(comparisons) - 0.5, -0.5))
    add_legend(figure, handles)
    return figure


@as_svg
def over_time(comparison: Comparison, rate: str, styles: Looks) -> Figure:
    """Plot a rate's mean over the seeds, up to the end of the shortest episode."""
    (figure, axes), handles = canvas(2.8), {}
    for name, style in styles.items():
        timelines = [episode.timeline for episode in comparison.episodes[name]]
        count = min(len(own["hours"]) for own in timelines)
        means = (
            np.mean([own[key][:count] for own in timelines], axis=0) for key in ("hours", rate)
        )
        (handles[name],) = axes.plot(*means, ms=3, lw=1, **style)
    title = rate.replace(" an hour", " per hour")  # The timeline's keys are released, so they stay.
    axes.set(xlabel="Hours, with the warm-up", ylabel=title, xlim=(0, None), ylim=(0, None))
    add_legend(figure, handles)
    return figure
