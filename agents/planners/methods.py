"""The planners by name."""

from collections.abc import Callable
from dataclasses import dataclass

from rmfs_gym import InputError
from rmfs_gym.wave import Plan, Problem, check_plan

from .feasibility import check_supply
from .integrated import integrated, oracle, stochastic
from .matheuristic import matheuristic
from .scenarios import SCENARIOS
from .search import search
from .task import Task
from .two_phase import fewest_visits, ilp

MOST_VARIABLES = 100_000


@dataclass(frozen=True)
class Method:
    about: str
    solve: Callable[[Problem, Task], Plan]
    seconds: float = 60.0
    """Its time limit for a wave, unless another is given."""
    is_model: bool = True
    placements: Callable[[int], int] = lambda later_waves: 0
    """How often its model has a variable for every pod, location and station."""

    def check_size(self, problem: Problem, later_waves: int) -> None:
        locations = problem.geometry.out_kj.shape[1] if problem.geometry else 0
        placed = len(problem.pods) * locations * self.placements(later_waves)
        variables = (len(problem.orders) + len(problem.pods) + placed) * problem.stations
        if self.is_model and variables > MOST_VARIABLES:
            raise InputError(
                f"This model would have about {variables:,} variables, and the limit is "
                f"{MOST_VARIABLES:,}. Use search, which has none."
            )

    def plan(self, problem: Problem, task: Task) -> Plan:
        """A plan that has passed the checker."""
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
    "integrated": Method("the cheapest wave, storage included", integrated),
    "stochastic": Method(
        "the cheapest wave and, on average, the next",
        stochastic,
        placements=lambda later_waves: (1 + SCENARIOS) * (later_waves > 0),
    ),
    "matheuristic": Method("the best of many ilp plans, repositioned for the next", matheuristic),
    "oracle": Method(
        "the cheapest episode, knowing all its orders",
        oracle,
        placements=lambda later_waves: 2 * later_waves,
    ),
}
