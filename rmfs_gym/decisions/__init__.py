"""The protocol of every simulation: halt at a decision, list candidates, take an index."""

from .batch import Batch
from .rules import Named, Rules

__all__ = ["Batch", "Named", "Rules"]
