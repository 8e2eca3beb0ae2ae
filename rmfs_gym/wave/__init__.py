"""Picking in waves: the simulation, a wave as a planning problem, and the plan checker."""

from .checker import InvalidPlan, Price, check_plan, check_sequence
from .problem import Geometry, Plan, Problem
from .simulation import WaveBatch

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
