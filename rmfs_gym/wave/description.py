"""`RMFS-Wave-v0`"""

from collections.abc import Sequence
from typing import ClassVar

from ..demand.history import resampled
from ..envs import Column, Description
from ..envs.rewards import Reward
from ..scenario import WaveScenario
from .batch import WaveBatch
from .camera import WaveCamera
from .graph import WaveGraph
from .recorder import WaveRecorder

ENERGY = Column("kJ", "energy_kj", 1, verb="uses", unit="kJ")
VISITS = Column("visits", "pod_visits", 1, verb="needs", unit="pod visits")
UNSERVED = Column(
    "unserved",
    "unserved_orders",
    2,
    note="kJ and visits include a price for unserved orders. trip_kj and trips leave it out.",
)
TUNING_ORDERS = 1000
"""The approximate number of orders in the longest episode that tuning plays."""


class WaveV0(Description):
    """Features use each SKU's popularity at the start of the episode, even if popularity drifts.

    This applies to `pod_popularity`, `storage_pod_popularity` and `storage_popular_near`.
    """

    id = "RMFS-Wave-v0"
    scenario_type = WaveScenario
    default_scenario = "wave-medium"
    batch_type = WaveBatch
    has_waves = True
    rewards: ClassVar = {
        "energy": {"energy_kj": -0.1},
        "visits": {"pod_visits": -1.0},
        "throughput": {"pod_visits": -1.0},  # without a clock, fewer visits stand for speed
        "balanced": {"energy_kj": -0.05, "pod_visits": -0.5},
    }
    measures: ClassVar = {
        "energy_kj": "The energy of all trips, plus a penalty per unserved order.",
        "kj_per_unit": "`energy_kj` per unit picked, including the penalty for unserved orders.",
        "pod_visits": (
            "The number of pod visits at stations, plus a penalty in visits per unserved order."
        ),
        "pile_on": "Units picked, divided by `pod_visits` (which includes the penalty).",
        "distance_m": "The total length of all trips.",
        "unserved_orders": (
            "Orders that a wave should have picked but did not, summed over the waves."
        ),
        "decision_ms": (
            "The policy's computing time per decision, when run on a batch of warehouses. For a "
            "planner, the time per wave."
        ),
        "gap": "The mean optimality gap between an optimisation model's plans and its bounds.",
        "trip_kj": "The energy of all trips, without the penalty for unserved orders.",
        "trips": "The number of pod visits at stations, without the penalty for unserved orders.",
    }
    # Waves have no clock, so fewer visits stand for speed.
    trade_off: ClassVar = {"pile_on": "Units per pod visit", "kj_per_unit": "kJ per unit"}
    plain_rules = ("pod-match/nearest/nearest", "fcfs/nearest/nearest")
    # Roughly Pod-Match, Pile-On and Nearest.
    first_weights: ClassVar = {
        "order_served": 1.0,
        "order_served_lines": 1.0,
        "order_missing_lines": -1.0,
        "order_price": -1.0,
        "pod_units": 1.0,
        "pod_backlog_orders": 1.0,
        "pod_lacking": 1.0,
        "pod_out": -1.0,
        "storage_detour": -1.0,
    }
    observers: ClassVar = {**Description.observers, "graph": WaveGraph}
    camera = WaveCamera
    recorder = WaveRecorder

    def columns(self, scenario: WaveScenario, reward: Reward) -> Sequence[Column]:
        return ENERGY, VISITS, UNSERVED, Column("gap %", "gap", 1, scale=100)

    def lead_column(self, scenario: WaveScenario, reward: Reward) -> Column:
        return VISITS if reward in ("visits", "throughput") else ENERGY

    def for_tuning(self, scenario: WaveScenario) -> WaveScenario:
        demand = resampled(scenario.demand, keeps_rhythm=False)
        waves = min(scenario.waves, TUNING_ORDERS // scenario.picking.wave_orders + 2)
        return scenario.model_copy(update={"demand": demand, "waves": waves})
