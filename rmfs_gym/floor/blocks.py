"""Generate the floor of the thesis: blocks of locations inside a ring road, between two halls."""

from ..compiled import Array
from ..scenario.realtime import BlockFloor
from .graph import Graph, Heading, Plan

ROW_PITCH = 3
"""An aisle, and a block two locations deep."""


def draw_blocks(floor: BlockFloor) -> Graph:
    buffer, west = floor.buffer_m, floor.buffer_m + floor.hall_m
    east = west + floor.block_columns * (floor.block_width + 1)
    south = floor.block_rows * ROW_PITCH
    plan = Plan(east + west + 1, south + 1)

    # A hall's rows alternate in direction, and it has a lane each way along the buffers.
    for hall in (plan.exits[buffer : west + 1], plan.exits[east:-buffer]):
        hall[:, ::2, Heading.EAST] = hall[:, 1::2, Heading.WEST] = True
    plan.exits[[buffer, -buffer - 2], :, Heading.NORTH] = True
    plan.exits[[buffer + 1, -buffer - 1], :, Heading.SOUTH] = True

    # Aisles alternate too, but the last of each kind always closes the ring road.
    plan.is_location[west:east, :south] = True
    plan.exits[west, south, Heading.EAST] = False
    for aisle, y in enumerate(range(0, south + 1, ROW_PITCH)):
        plan.is_location[:, y] = False
        if aisle % 2 or y == south:
            plan.exits[west + 1 : east + 1, y, Heading.WEST] = True
        else:
            plan.exits[west:east, y, Heading.EAST] = True
    for aisle, x in enumerate(range(west, east + 1, floor.block_width + 1)):
        plan.is_location[x, :] = False
        plan.exits[x, :, Heading.SOUTH if aisle % 2 or x == east else Heading.NORTH] = True

    for y in middle_rows(floor, floor.pick_stations):
        add_buffer(plan.exits[: -buffer - 1 : -1, y : y + ROW_PITCH + 1][:, ::-1], turned=2)
        plan.pick_stations.append((-1, y))
    for y in middle_rows(floor, floor.replenishment_stations):
        add_buffer(plan.exits[:buffer, y : y + ROW_PITCH + 1], turned=0)
        plan.replenishment_stations.append((0, y + ROW_PITCH))
    return plan.graph()


def middle_rows(floor: BlockFloor, stations: int) -> range:
    """Where buffers begin. Each spans a row of blocks, from a westbound to an eastbound aisle."""
    rows = range(ROW_PITCH, floor.block_rows * ROW_PITCH, 2 * ROW_PITCH)
    first = (len(rows) - stations) // 2
    return rows[first : first + stations]


def add_buffer(exits: Array, turned: int) -> None:
    """A winding queue with a short cut along the wall, and then the station and its way out.

    It is drawn as in the west. One in the east is turned by two quarters.
    """
    east, south, west = ((heading + turned) % len(Heading) for heading in range(3))
    exits[1:, [0, 2], west] = True
    exits[:-1, 1, east] = exits[:, 3, east] = True
    exits[0, :3, south] = exits[-1, 1, south] = True
