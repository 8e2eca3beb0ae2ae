"""How each policy of a sweep does over the whole grid, compared with the baseline."""

import math
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ..evaluation.comparison import Comparison
from ..evaluation.verdict import clear_winner


class Standing(NamedTuple):
    """A policy's results over the grid.

    Changes are relative to the baseline's value on the same point and seed.
    """

    wins: int
    """Grid points at which the policy leads the runner-up by more than the 95% interval."""
    points: int
    mean: float
    worst_tenth: float
    """The mean over the tenth of all episodes in which the change is least favourable."""


def alike(comparisons: Iterable[Comparison]) -> list[Comparison]:
    """The comparisons that share the most common baseline and main measure.

    A failed job can leave a point with another baseline.
    """
    groups: dict[object, list[Comparison]] = {}
    for comparison in comparisons:
        groups.setdefault((comparison.baseline, comparison.lead_column), []).append(comparison)
    return max(groups.values(), key=len)


def standings(comparisons: Iterable[Comparison]) -> dict[str, Standing]:
    """Each policy's standing, with the best policy first."""
    counted = alike(comparisons)
    column, winners = counted[0].lead_column, [clear_winner(c) for c in counted]
    changes: dict[str, list[list[float]]] = {}
    for comparison in counted:
        bases = comparison.values(comparison.baseline, column.measure)
        for name in comparison.episodes:
            pairs = zip(comparison.values(name, column.measure), bases, strict=True)
            own = [value / base - 1 for value, base in pairs if base > 0 and not math.isnan(value)]
            changes.setdefault(name, []).append(own)

    found = {}
    for name, by_point in changes.items():
        if ordered := sorted((change for own in by_point for change in own), key=column.merit):
            worst = float(np.mean(ordered[: math.ceil(len(ordered) / 10)]))
            found[name] = Standing(
                winners.count(name), len(by_point), float(np.mean(ordered)), worst
            )
    return dict(sorted(found.items(), key=lambda item: -column.merit(item[1].mean)))


def standing_rows(found: Mapping[str, Standing], most: int) -> list[list[str]]:
    rows = [
        [name, f"{own.wins} of {own.points}", f"{own.mean:+.1%}", f"{own.worst_tenth:+.1%}"]
        for name, own in list(found.items())[:most]
    ]
    return [["policy", "clearly best at", "mean change", "worst tenth"], *rows]


def standings_note(comparisons: Collection[Comparison]) -> str:
    first, *_ = counted = alike(comparisons)
    return (
        f"Changes in {first.lead_column.title} from {first.baseline}, paired by point and seed, "
        f"over {len(counted):,} of {len(comparisons):,} points."
    )
