"""The features of the nodes in the graph of a real-time warehouse."""

from ...compiled import Float32, Record


class OrderNode(Record):
    is_assigned: Float32
    """1 if the order is at a station, and 0 if it waits in the backlog."""
    lines: Float32
    """Its lines that have units left to reserve, over 4. Only those lines are nodes."""
    urgency: Float32
    """As the feature `order_urgency`."""
    overdue: Float32
    """1 if it is overdue."""
    passed: Float32
    """As the feature `order_passed`."""


class LineNode(Record):
    units: Float32
    """Its units that are not reserved yet, over 2 mean lines."""
    work: Float32
    """The work of those units, over 2. The mean line has a work of 1."""
    scarcity: Float32
    """1 over the square root of the number of pods with its SKU, and 1 if there is none."""


class PodNode(Record):
    is_stored: Float32
    """1 if no robot has claimed the pod."""
    waiting_work: Float32
    """The work of all waiting orders of one line whose SKU it holds, over 8."""
    to_picking_min: Float32
    """The drive from its last location to the nearest pick station."""
    fill: Float32
    """The share of its space that is stocked, or promised to a lot."""


class StationNode(Record):
    is_involved: Float32
    """1 if the pending decision bears on the pods that this station gets for its orders. In real
    time that is the deciding station, if it is a pick station, and that of any candidate."""
    is_deciding: Float32
    """1 for the station of the pending decision."""
    is_picking: Float32
    """1 for a pick station, and 0 for a replenishment station."""
    is_open: Float32
    """1 if it takes new orders or lots."""
    is_absent: Float32
    """1 while its picker is away for a break or a closure."""
    orders: Float32
    """The share of its order slots that are in use."""
    robots: Float32
    """The robots that are there or under way, over 4."""


class RobotNode(Record):
    is_deciding: Float32
    """1 for the robot of a `pod`, `storage`, `move` or `charge` decision."""
    is_idle: Float32
    """1 if it has no trip."""
    is_charging: Float32
    """1 if it is on a charger, drives to one or waits for one."""
    is_failed: Float32
    """1 from its failure to the end of its repair."""
    busy_min: Float32
    """The minutes that it is still committed for, estimated."""
    units: Float32
    """The units that are reserved on its pod, over 4 mean lines."""
    charge: Float32
    """Its charge as a share of the capacity, and 1 without batteries."""
