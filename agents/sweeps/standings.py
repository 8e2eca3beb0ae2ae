"""How each policy of a sweep fares over the whole grid, beside the baseline."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..evaluation.comparison import Comparison
from ..evaluation.verdict import lead_column, ranked


class Standing(NamedTuple):
    """Changes are shares of the baseline's value on the same point and seed."""

    wins: int
    points: int
    mean: float
    worst_tenth: float
    """The mean over the tenth of all episodes in which the change is least favourable."""


def standings(comparisons: Iterable[Comparison]) -> dict[str, Standing]:
    """The best first. Points that have another baseline or aim than the first are left out."""
    first, *others = comparisons
    column = lead_column(first)
    alike = [c for c in others if (c.baseline, lead_column(c)) == (first.baseline, column)]
    winners, changes = [ranked(c)[0] for c in (first, *alike)], dict[str, list[list[float]]]()
    for comparison in (first, *alike):
        bases = comparison.values(first.baseline, column.measure)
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


def standing_rows(found: dict[str, Standing], most: int) -> list[list[str]]:
    rows = [
        [name, f"{own.wins} of {own.points}", f"{own.mean:+.1%}", f"{own.worst_tenth:+.1%}"]
        for name, own in list(found.items())[:most]
    ]
    return [["policy", "best at", "mean change", "worst tenth"], *rows]
