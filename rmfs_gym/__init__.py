"""Gymnasium environments for robotic mobile fulfillment systems."""

from .demand import Order, OrderSampler
from .envs import register_environments
from .errors import InputError
from .scenario import load_scenario

__all__ = ["InputError", "Order", "OrderSampler", "load_scenario"]

register_environments()
