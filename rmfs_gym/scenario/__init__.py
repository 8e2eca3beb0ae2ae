"""The validated description of a warehouse, and the presets."""

from .base import Scenario
from .demand import Demand
from .loading import KINDS, PRESETS, Source, load_scenario
from .physics import Physics
from .realtime import RealtimeScenario
from .wave import WaveScenario

PodScenario = RealtimeScenario | WaveScenario
"""A scenario in which robots carry pods across a floor."""

__all__ = [
    "KINDS",
    "PRESETS",
    "Demand",
    "Physics",
    "PodScenario",
    "RealtimeScenario",
    "Scenario",
    "Source",
    "WaveScenario",
    "load_scenario",
]
