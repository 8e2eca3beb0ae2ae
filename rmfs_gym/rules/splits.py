"""The splits of workers and robots between picking and replenishment."""

from itertools import product

PERCENTS = [(0, 0), *product((45, 60, 75), repeat=2), (100, 100)]
"""The percentages of workers and of robots that pick, for the allocations a1 to a11 in Table 5.5 of
Merschformann's thesis."""


def splits_of(workers: int, robots: int) -> list[tuple[int, int]]:
    """The numbers of workers and robots that pick, for each allocation."""
    return [(part(workers, w), part(robots, r)) for w, r in PERCENTS]


def part(whole: int, percent: int) -> int:
    """A percentage of `whole`, rounded down. A mixed split leaves at least one on each side."""
    return max(whole * percent // 100, min(percent, 1, whole))
