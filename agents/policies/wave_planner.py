"""A method of planning waves as a policy."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from pydantic import Field

from rmfs_gym import InputError, OrderSampler, WaveV0
from rmfs_gym.envs.rewards import Reward
from rmfs_gym.scenario import WaveScenario
from rmfs_gym.scenario.section import Section
from rmfs_gym.seeds import FOLLOWING_SEEDS
from rmfs_gym.wave import Plan, Problem, WaveBatch
from rmfs_gym.wave.state import Term

from ..interruption import in_threads
from ..planners.limits import Infeasible, OutOfTime
from ..planners.waves.methods import METHODS
from ..planners.waves.task import Outlook, Task
from ..progress import console
from .wave_policy import T, WavePolicy


class PlannerOptions(Section):
    seconds: float | None = Field(None, gt=0, le=1e6)
    """Time limit of the planner, in seconds per wave."""
    look_ahead: bool = True
    """Whether the planner may take future waves into account."""
    storage: str | None = None
    """A policy that takes the `storage` decisions in place of the planner."""


class PlannerPolicy(WavePolicy):
    def __init__(
        self, name: str, options: PlannerOptions, scenario: WaveScenario, reward: Reward
    ) -> None:
        super().__init__()
        self.name, self.method, self.options = name, METHODS[name], options
        costs = -WaveV0().reward_weights(reward)[[Term.ENERGY_KJ, Term.POD_VISITS]]
        if costs.min() < 0 or not costs.any():
            raise InputError("A planner needs a reward with a cost on energy_kj or on pod_visits.")
        self.per_kj, self.per_visit = (costs / costs.max()).tolist()
        batch = WaveBatch(scenario)
        batch.reset([0])
        self.method.check_size(batch.problem(0), (scenario.waves - 1) * options.look_ahead)

    def plan_all(self, work: Callable[[int], T], indexes: list[int]) -> list[T]:
        """Plan the warehouses in parallel, unless the method uses all cores itself."""
        return (
            super().plan_all(work, indexes)
            if self.method.uses_all_cores
            else in_threads(work, indexes)
        )

    def plan(self, batch: WaveBatch, index: int, problem: Problem) -> Plan:
        """Plan one wave. If that fails, postpone as few orders as it takes to find a plan."""
        wave = int(batch.wave[index])
        seed = int(np.random.default_rng([self.seeds[index], wave]).integers(len(FOLLOWING_SEEDS)))
        outlook = self.outlook(batch, index, FOLLOWING_SEEDS[seed])
        seconds = self.options.seconds or self.method.seconds
        while True:
            try:
                task = Task(seconds, self.per_kj, self.per_visit, seed, outlook)
                return self.method.plan(problem, task)
            except (Infeasible, OutOfTime) as reason:
                where = f"{self.name}, seed {self.seeds[index]}, wave {wave + 1}"
                if isinstance(reason, OutOfTime) and self.method.is_model:
                    raise OutOfTime(f"{where}: {reason}") from None
                console.print(f"{where}: {reason} An order moves to the next wave.")
                problem = replace(problem, wave_orders=problem.wave_orders - 1)

    def outlook(self, batch: WaveBatch, index: int, seed: int) -> Outlook | None:
        """What the planner may know of later waves, or None if it has none to consider."""
        scenario, count = batch.scenario, batch.scenario.picking.wave_orders
        waves = scenario.waves - 1 - int(batch.wave[index])
        if not (waves and self.options.look_ahead):
            return None
        sampler = OrderSampler(scenario.on_part("training").demand, seed)
        lines = count * batch.state.orders[index]["lines"][batch.waiting(index)].mean()
        chances = 1 - (1 - batch.state.demand.popularity) ** lines
        arrivals = []
        if self.method.knows_future:
            real = OrderSampler(scenario.demand, self.seeds[index]).sample(
                batch.state.orders.shape[1]
            )
            later = [order.lines for order in real[batch.state.status["drawn_orders"][index] :]]
            arrivals = [later[wave * count : (wave + 1) * count] for wave in range(waves)]
        return Outlook(
            waves, count, chances, lambda: [o.lines for o in sampler.sample(count)], arrivals
        )
