"""Picking in waves: the simulation, a wave as a planning problem, and the plan checker."""

from .batch import WaveBatch
from .checker import InvalidPlan, Price, check_plan, check_sequence
from .problem import Geometry, Plan, Problem

__all__ = [
    "Geometry",
    "InvalidPlan",
    "Plan",
    "Price",
    "Problem",
    "WaveBatch",
    "check_plan",
    "check_sequence",
]
