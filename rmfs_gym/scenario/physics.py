"""How a robot moves, and how much energy it uses."""

from .section import NotNegative, Positive, Section


class Physics(Section):
    speed_m_s: Positive = 1.5
    """A robot's top speed."""
    acceleration_m_s2: Positive = 0.5
    """A robot's rate of acceleration and of braking."""
    turn_s: NotNegative = 0.625
    """The time for a quarter turn. Robots stop to turn."""
    lift_s: NotNegative = 3.0
    """The time to lift a pod, or to set it down."""
    loaded_kj_s: NotNegative = 0.4
    """Power while driving or turning with a pod."""
    unloaded_kj_s: NotNegative = 0.16
    """Power while driving or turning without a pod."""
    lift_kj: NotNegative = 0.8
    """The energy to lift a pod, or to set it down."""
