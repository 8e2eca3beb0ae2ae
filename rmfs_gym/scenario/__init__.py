"""The validated description of a warehouse, and the presets."""

from .demand import Demand
from .loading import PRESETS, Scenario, Source, load_scenario
from .physics import Physics
from .realtime import RealtimeScenario

__all__ = [
    "PRESETS",
    "Demand",
    "Physics",
    "RealtimeScenario",
    "Scenario",
    "Source",
    "load_scenario",
]
