"""The validated description of a warehouse, and the presets."""

from .demand import Demand
from .loading import PRESETS, SCENARIO_KEYS, Scenario, Source, load_scenario
from .physics import Physics
from .realtime import RealtimeScenario

__all__ = [
    "PRESETS",
    "SCENARIO_KEYS",
    "Demand",
    "Physics",
    "RealtimeScenario",
    "Scenario",
    "Source",
    "load_scenario",
]
