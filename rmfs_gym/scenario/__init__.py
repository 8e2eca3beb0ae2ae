"""The validated description of a warehouse, and the presets."""

from .demand import Demand
from .loading import KINDS, PRESETS, SCENARIO_KEYS, Scenario, Source, load_scenario, on_part
from .physics import Physics
from .realtime import RealtimeScenario
from .wave import WaveScenario

__all__ = [
    "KINDS",
    "PRESETS",
    "SCENARIO_KEYS",
    "Demand",
    "Physics",
    "RealtimeScenario",
    "Scenario",
    "Source",
    "WaveScenario",
    "load_scenario",
    "on_part",
]
