"""`RMFS-Allocation-v0`"""

from collections.abc import Mapping, Sequence
from typing import ClassVar

from ..envs import Column, Description
from ..envs.rewards import Reward
from ..scenario.allocation import AllocationScenario
from ..view.gauges import Gauges
from ..view.scenes import clock
from .batch import LISTED, AllocationBatch
from .state import Rule

COST = Column("EUR/h", "cost_eur_h", 1, verb="costs", unit="EUR per hour")
EXACT = Column(
    "exact EUR/h",
    "exact_cost_eur_h",
    1,
    note="The exact cost is that of the long run. Episodes differ from it by their share of peaks.",
)


class AllocationGauges(Gauges):
    def readings(self, index: int) -> tuple[str, dict[str, tuple[int, int]]]:
        state, scenario = self.batch.state, self.batch.scenario
        status = state.status[index]
        own, time_s = (
            state.process.states[status["state"]],
            status["steps"] * state.settings["step_s"],
        )
        phase = "peak" if own["in_peak"] else "normal demand"
        return f"{clock(time_s)}, {phase}, {status['cost_eur']:,.2f} EUR", {
            "Orders without a pod": (own["waiting"], scenario.backlog),
            "Pods with an order": (own["picking"], scenario.pods),
            "Pods to replenish": (own["replenishing"], scenario.pods),
        }


class AllocationV0(Description):
    """[The model](allocation.md) has the states, the steps and the rules."""

    id = "RMFS-Allocation-v0"
    scenario_type = AllocationScenario
    default_scenario = "allocation-small"
    batch_type = AllocationBatch
    rewards: ClassVar = {"cost": {"cost_eur": -1.0}}
    measures: ClassVar = {
        "cost_eur_h": "The cost of open orders and lost sales.",
        "orders_per_hour": "Orders picked.",
        "exact_cost_eur_h": "The exact long-run cost, for a policy that depends only on the state.",
    }
    plain_rules = tuple(rule.label for rule in (Rule.OPTIMAL, *LISTED))
    first_weights: ClassVar = {"fleet_picks": 1.0, "fleet_drained_puts": 1.0}
    training: ClassVar = {
        "steps": 4_000_000,
        "ppo.head_start": 0.0,
        "ppo.envs": 512,
        "ppo.rollout_steps": 32,
        "ppo.minibatch": 512,
        "ppo.learning_rate": 0.003,
        "ppo.gamma": 0.995,
        "ppo.gae_lambda": 0.85,
        "ppo.entropy": 0.04,  # or it soon stops picking, to avoid stock-outs, for good
        "tuning.decisions_per_step": 50,
        "validation.episodes": 1,
    }
    camera = AllocationGauges

    def columns(self, scenario: AllocationScenario, reward: Reward) -> Sequence[Column]:
        return COST, EXACT, Column("orders/h", "orders_per_hour", 1, more_is_better=True)

    def for_tuning(self, scenario: AllocationScenario) -> AllocationScenario:
        cycles_h = 2 * (scenario.peak_h + scenario.normal_h)
        return scenario.model_copy(update={"measured_h": min(scenario.measured_h, cycles_h)})

    def score(self, reward: Reward, measures: Mapping[str, float], terms: Sequence[float]) -> float:
        if reward == "cost":
            return -measures.get(EXACT.measure, measures[COST.measure])
        return super().score(reward, measures, terms)
