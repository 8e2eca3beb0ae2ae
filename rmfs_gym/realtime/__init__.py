"""The event-driven simulation of a warehouse that picks orders as they come."""

from .batch import RealtimeBatch

__all__ = ["RealtimeBatch"]
