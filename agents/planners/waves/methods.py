"""The planners by name."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from rmfs_gym import InputError
from rmfs_gym.wave import Plan, Problem, check_plan

from .feasibility import check_supply
from .integrated import integrated, oracle, stochastic
from .matheuristic import matheuristic
from .scenarios import SCENARIOS
from .search import search
from .stepwise import pio, spb
from .task import Task
from .two_phase import fewest_visits, ilp

MOST_VARIABLES = 100_000
ABSENT_WEIGHT = 0.005
"""The weight in the size limit of a variable known to be zero, which still takes some memory."""


@dataclass(frozen=True)
class Method:
    about: str
    solve: Callable[[Problem, Task], Plan]
    seconds: float = 60.0
    """The default time limit per wave, in seconds."""
    is_model: bool = True
    placements: Callable[[int], float] = lambda later_waves: 0
    """Given the number of later waves: the model's variables per pod, location and station."""
    one_station_at_a_time: bool = False
    uses_all_cores: bool = False
    knows_future: bool = False

    def check_size(self, problem: Problem, later_waves: int) -> None:
        locations = problem.geometry.out_kj.shape[1] if problem.geometry else 0
        placed = int(len(problem.pods) * locations * self.placements(later_waves))
        shares = sum(map(len, problem.pods)) * problem.shared
        stations = 1 if self.one_station_at_a_time else problem.stations
        variables = (len(problem.orders) + len(problem.pods) + placed + shares) * stations
        if self.is_model and variables > MOST_VARIABLES:
            raise InputError(
                f"This model would have about {variables:,} variables, and the limit is "
                f"{MOST_VARIABLES:,}. Use search, which has none."
            )

    def plan(self, problem: Problem, task: Task) -> Plan:
        """A plan that has passed the checker."""
        if problem.shared and not self.is_model:
            raise InputError("search gives each pod to one station. Use ilp or pio to share pods.")
        check_supply(problem)
        self.check_size(problem, task.outlook.waves if task.outlook else 0)
        nothing: list[list[int]] = [[]] * problem.stations
        plan = self.solve(problem, task) if problem.wave_orders else Plan(nothing, nothing)
        check_plan(problem, plan)
        return plan


METHODS = {
    "search": Method("our own local search over all three decisions", search, 1.0, is_model=False),
    "ilp": Method("the cheapest way to bring the pods; then nearest storage", ilp),
    "fewest-visits": Method("the fewest pods; then nearest storage", fewest_visits),
    "spb": Method(
        "ilp for one station after another; then for all, on those pods",
        spb,
        one_station_at_a_time=True,
    ),
    "pio": Method("ilp with whole numbers for one station after another; then as spb", pio),
    "pio-2": Method("pio with two stations per round", partial(pio, stations_per_round=2)),
    "integrated": Method(
        "the cheapest wave, storage included", integrated, placements=lambda _: ABSENT_WEIGHT
    ),
    "stochastic": Method(
        "the cheapest wave and, on average, the next",
        stochastic,
        placements=lambda later_waves: 1 + SCENARIOS if later_waves else ABSENT_WEIGHT,
    ),
    "matheuristic": Method(
        "the best of many ilp plans, repositioned for the next", matheuristic, uses_all_cores=True
    ),
    "oracle": Method(
        "the cheapest episode, knowing all its orders",
        oracle,
        knows_future=True,
        placements=lambda later_waves: 2 * later_waves or ABSENT_WEIGHT,
    ),
}
