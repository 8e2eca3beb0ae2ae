"""Play policies on the same seeds, and compare them."""

from .comparison import Comparison, evaluate

__all__ = ["Comparison", "evaluate"]
