"""The splits of workers and robots between which the `fleet` decision chooses."""

from itertools import product

from ...compiled import zeros
from ...floor import Floor
from ...scenario import RealtimeScenario
from ..model.entities import Allocation
from ..model.state import Allocations

PERCENTS = [(0, 0), *product((45, 60, 75), repeat=2), (100, 100)]
"""Of the workers and the robots, those that pick: a1 to a11 of the thesis's Table 5.5."""


def build_allocations(scenario: RealtimeScenario, floor: Floor) -> Allocations:
    workers = scenario.reallocation.workers or 0
    robots = scenario.fleet.robots - scenario.repositioning.robots
    splits = [(part(workers, w), part(robots, r)) for w, r in PERCENTS]
    put_stations = len(floor.stations) - floor.pick_stations
    table = zeros(
        Allocation,
        len(splits),
        same_as=[splits.index(split) for split in splits],
        pickers=[min(pickers, floor.pick_stations) for pickers, _ in splits],
        putters=[min(workers - pickers, put_stations) for pickers, _ in splits],
        pick_robots=[picking for _, picking in splits],
        put_robots=[robots - picking for _, picking in splits],
    )
    return Allocations(table)


def part(whole: int, percent: int) -> int:
    """Rounded down, but a mixed split leaves something to each side."""
    return max(whole * percent // 100, min(percent, 1, whole))
