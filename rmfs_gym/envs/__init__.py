"""The registry of environments, and their Gymnasium adapters. They hold no warehouse logic."""

from .columns import Column
from .description import Description
from .registry import ENVIRONMENTS, description_for, description_of, make_batch, register

__all__ = [
    "ENVIRONMENTS",
    "Column",
    "Description",
    "description_for",
    "description_of",
    "make_batch",
    "register",
]
