"""A robot's position and timing along a straight leg."""

import math

from ...compiled import NOBODY, kernel
from ..roads import RIDE, Robotics, leg_s


@kernel
def top_speed_m_s(physics: Robotics, length_m: float) -> float:
    return min(physics.speed_m_s, math.sqrt(physics.acceleration_m_s2 * length_m))


@kernel
def passing_s(physics: Robotics, length_m: float, at_m: float) -> float:
    """The time from a leg's departure until the robot has driven `at_m` metres of it."""
    speed, acceleration = top_speed_m_s(physics, length_m), physics.acceleration_m_s2
    ramp_m = speed * speed / (2 * acceleration)
    if at_m <= ramp_m:
        return math.sqrt(2 * at_m / acceleration)
    if at_m < length_m - ramp_m:
        return (at_m + ramp_m) / speed
    return leg_s(physics, length_m) - math.sqrt(2 * max(length_m - at_m, 0.0) / acceleration)


@kernel
def covered_m(physics: Robotics, length_m: float, since_s: float) -> float:
    """How far the robot has come, this long after its departure."""
    speed, acceleration = top_speed_m_s(physics, length_m), physics.acceleration_m_s2
    ramp_s, left_s = speed / acceleration, leg_s(physics, length_m) - since_s
    if since_s <= ramp_s:
        return acceleration * max(since_s, 0.0) ** 2 / 2
    if left_s <= ramp_s:
        return length_m - acceleration * max(left_s, 0.0) ** 2 / 2
    return speed * (since_s - ramp_s / 2)


@kernel
def braking_s(physics: Robotics, length_m: float) -> float:
    """The time from departure until the robot brakes. Until then, the leg's length can change."""
    return leg_s(physics, length_m) - top_speed_m_s(physics, length_m) / physics.acceleration_m_s2


@kernel
def turning_s(physics: Robotics, facing: int, heading: int) -> float:
    if facing in (NOBODY, RIDE, heading) or heading == RIDE:
        return 0.0
    return physics.turn_s * (2 - (heading - facing) % 2)
