"""Gymnasium environments for robotic mobile fulfillment systems."""

from .demand import Order, OrderSampler
from .envs import register_environments
from .errors import InputError, InputWarning
from .scenario import load_scenario

__all__ = ["InputError", "InputWarning", "Order", "OrderSampler", "load_scenario"]

register_environments()
