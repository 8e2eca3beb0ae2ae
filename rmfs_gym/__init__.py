"""Gymnasium environments for robotic mobile fulfillment systems."""

from .allocation.description import AllocationV0
from .cobots.description import CobotsV0
from .demand import Order, OrderSampler
from .envs import register
from .errors import InputError, InputWarning
from .multi_agent import aec_env, parallel_env
from .realtime.description import RealtimeV0, RealtimeV1
from .rules.own import rule
from .scenario import load_scenario
from .wave.description import WaveV0

__all__ = [
    "InputError",
    "InputWarning",
    "Order",
    "OrderSampler",
    "aec_env",
    "load_scenario",
    "parallel_env",
    "rule",
]

register(RealtimeV0())
register(WaveV0())
register(RealtimeV1())
register(AllocationV0())
register(CobotsV0())
