"""How a robot moves, and what that costs."""

from .section import NotNegative, Positive, Section


class Physics(Section):
    speed_m_s: Positive = 1.5
    """Top speed."""
    acceleration_m_s2: Positive = 0.5
    """Acceleration and braking."""
    turn_s: NotNegative = 0.625
    """A quarter turn, made at rest."""
    lift_s: NotNegative = 3.0
    """Lifting a pod, or setting it down."""
    loaded_kj_s: NotNegative = 0.4
    """Power while driving or turning with a pod."""
    unloaded_kj_s: NotNegative = 0.16
    """Power while driving or turning without one."""
    lift_kj: NotNegative = 0.8
    """Lifting a pod, or setting it down."""
