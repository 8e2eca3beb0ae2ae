"""Draw the action that each policy takes in each state, for an environment with few states."""

from collections.abc import Mapping

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from rmfs_gym.compiled import Array
from rmfs_gym.decisions.finite import StateMap

from .drawing import WIDTH_IN, as_svg, label


@as_svg
def policy_maps(layout: StateMap, tables: Mapping[str, Array]) -> Figure:
    """A row of panels for each policy."""
    figure = Figure((WIDTH_IN, 1.35 * len(tables) + 1.9), layout="constrained")
    grid = figure.subplots(len(tables), len(layout.panels), squeeze=False, sharex=True, sharey=True)
    choices = len(layout.choices)
    colours = mpl.colormaps["viridis"].resampled(choices)
    for row, (name, table) in zip(grid, tables.items(), strict=True):
        cells = np.full(layout.places.max(axis=0) + 1, np.nan)
        cells[tuple(layout.places.T)] = table
        for axes, panel, own in zip(row, layout.panels, cells, strict=True):
            picture = axes.imshow(
                own.T,
                colours,
                vmin=-0.5,
                vmax=choices - 0.5,
                origin="lower",
                aspect="auto",
                interpolation="none",
            )
            axes.set_title(f"{label(name)}, {panel}", fontsize=8)
            axes.grid(visible=False)
    for axes in grid[-1]:
        axes.set_xlabel(layout.across)
    figure.supylabel(layout.up, fontsize=9.5)
    bar = figure.colorbar(picture, ax=grid, location="bottom", aspect=40)
    bar.set_ticks(range(choices), labels=layout.choices, rotation=40, ha="right", fontsize=8)
    return figure
