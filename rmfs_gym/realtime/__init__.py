"""The event-driven simulation of a warehouse that picks orders as they come."""

from .simulation import RealtimeBatch

__all__ = ["RealtimeBatch"]
