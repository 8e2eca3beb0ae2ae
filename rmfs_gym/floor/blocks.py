"""Generate the floor of the thesis: blocks of locations inside a ring road, between two halls."""

from ..scenario.realtime import BlockFloor
from .graph import Graph, Heading, Plan

ROW_PITCH = 3
"""An aisle, and a block two locations deep."""


def draw_blocks(floor: BlockFloor) -> Graph:
    west = floor.buffer_m + floor.hall_m
    east = west + floor.block_columns * (floor.block_width + 1)
    south = floor.block_rows * ROW_PITCH
    plan = Plan(east + west + 1, south + 1)

    plan.is_location[west:east, :south] = True
    # Aisles alternate, but the last of each kind always closes the ring road.
    for aisle, y in enumerate(range(0, south + 1, ROW_PITCH)):
        heading = Heading.EAST if aisle % 2 or y == south else Heading.WEST
        plan.is_location[:, y] = False
        plan.exits[west : east + 1, y, heading] = True
    for aisle, x in enumerate(range(west, east + 1, floor.block_width + 1)):
        heading = Heading.NORTH if aisle % 2 or x == east else Heading.SOUTH
        plan.is_location[x, :] = False
        plan.exits[x, :, heading] = True

    plan.exits[floor.buffer_m : west] = plan.exits[east + 1 : -floor.buffer_m] = True
    plan.exits[west, :, Heading.WEST] = plan.exits[east, :, Heading.EAST] = True
    plan.exits[floor.buffer_m, :, Heading.WEST] = False
    plan.exits[-floor.buffer_m - 1, :, Heading.EAST] = False

    # Each station faces an aisle that runs toward it, as near the middle as there is one.
    eastbound = range(ROW_PITCH, south + 1, 2 * ROW_PITCH)
    first = (len(eastbound) - floor.pick_stations) // 2
    for y in eastbound[first : first + floor.pick_stations]:
        add_pick_station(plan, y, floor.buffer_m)
    westbound = range(0, south, 2 * ROW_PITCH)
    first = (len(westbound) - floor.replenishment_stations + 1) // 2
    for y in westbound[first : first + floor.replenishment_stations]:
        add_replenishment_station(plan, y, floor.buffer_m)
    return plan.graph()


def add_pick_station(plan: Plan, y: int, buffer_m: int) -> None:
    """A lane in along row y, and a lane out beside it."""
    plan.exits[-buffer_m - 1 : -1, y, Heading.EAST] = True
    plan.exits[-1, y, Heading.NORTH] = True
    plan.exits[-buffer_m:, y - 1, Heading.WEST] = True
    plan.pick_stations.append((-1, y))


def add_replenishment_station(plan: Plan, y: int, buffer_m: int) -> None:
    plan.exits[1 : buffer_m + 1, y, Heading.WEST] = True
    plan.exits[0, y, Heading.SOUTH] = True
    plan.exits[:buffer_m, y + 1, Heading.EAST] = True
    plan.replenishment_stations.append((0, y))
