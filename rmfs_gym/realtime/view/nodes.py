"""The features of the nodes in the graph of a real-time warehouse."""

from ...compiled import Float32, Record


class OrderNode(Record):
    is_assigned: Float32
    """1 if the order is at a station, and 0 if it waits in the backlog."""
    lines: Float32
    """The order's lines that have units left to reserve, over 4. Only those lines are nodes."""
    urgency: Float32
    """How close the order is to its due time, as in the feature `order_urgency`."""
    overdue: Float32
    """1 if the order is overdue."""
    passed: Float32
    """The orders that have arrived since this one did, itself included, as a share of the number at
    which it counts as starving. Capped at 1, like the feature `order_passed`."""


class LineNode(Record):
    units: Float32
    """The line's units that are not reserved yet, over twice the mean units per line."""
    work: Float32
    """The work of the line's unreserved units, over 2. The mean line has a work of 1."""
    scarcity: Float32
    """1 over the square root of the number of pods that hold the line's SKU, or 1 if none does."""


class PodNode(Record):
    is_stored: Float32
    """1 if no robot has claimed the pod."""
    waiting_work: Float32
    """The work of all waiting single-line orders whose SKU the pod holds, over 8."""
    to_picking_min: Float32
    """The travel time from the pod's last location to the nearest pick station, in minutes."""
    fill: Float32
    """The share of the pod's space that is stocked, or promised to a replenishment lot."""


class StationNode(Record):
    is_involved: Float32
    """1 if the pending decision affects which pods this station gets for its orders. In real time
    that holds for the deciding station, if it is a pick station, and for the station of any
    candidate."""
    is_deciding: Float32
    """1 for the station of the pending decision."""
    is_picking: Float32
    """1 for a pick station, and 0 for a replenishment station."""
    is_open: Float32
    """1 if the station takes new orders or replenishment lots."""
    is_absent: Float32
    """1 while the station's picker is away for a break or a closure."""
    orders: Float32
    """The share of the station's order slots that are in use."""
    robots: Float32
    """The number of robots at the station or on their way to it, over 4."""


class RobotNode(Record):
    is_deciding: Float32
    """1 for the robot of a `pod`, `storage`, `move` or `charge` decision."""
    is_idle: Float32
    """1 if the robot has no trip."""
    is_charging: Float32
    """1 if the robot is on a charger, drives to one or waits for one."""
    is_failed: Float32
    """1 from the robot's failure to the end of its repair."""
    busy_min: Float32
    """The estimated minutes for which the robot is still committed."""
    units: Float32
    """The units that are reserved on the robot's pod, over 4 times the mean units per line."""
    charge: Float32
    """The robot's charge as a share of its battery's capacity, or 1 without batteries."""
