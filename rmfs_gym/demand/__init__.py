"""Order samplers, arrival processes and order histories."""

from .model import DemandModel, build_demand
from .sampler import Order, OrderSampler

__all__ = ["DemandModel", "Order", "OrderSampler", "build_demand"]
