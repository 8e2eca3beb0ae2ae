"""Generate the floor of Silva et al.: aisles lined with locations, and stations to the south."""

from ..scenario.wave import AisleFloor
from .graph import Graph, Heading, Plan

AISLE_PITCH = 3
"""The cells from one aisle to the next: the aisle, and a location on either side."""


def draw_aisles(floor: AisleFloor) -> Graph:
    width, front = AISLE_PITCH * floor.aisles, (floor.cross_aisles + 1) * (floor.block_rows + 1)
    plan = Plan(width, front + floor.buffer_m + 1)
    plan.is_location[:, :front] = True
    for aisle, x in enumerate(range(1, width, AISLE_PITCH)):
        plan.is_location[x] = False
        plan.exits[x, :front, Heading.SOUTH if aisle % 2 else Heading.NORTH] = True
    for aisle, y in enumerate(range(0, front, floor.block_rows + 1)):
        plan.is_location[:, y] = False
        # The back aisle is two-way, or the corners could not be reached.
        plan.exits[1:-2, y, Heading.EAST] = aisle == 0 or aisle % 2 == 1
        plan.exits[2:-1, y, Heading.WEST] = aisle % 2 == 0
    plan.exits[:, front:] = True
    plan.exits[:, front, Heading.NORTH] = plan.exits[:, front - 1, Heading.NORTH]
    for station in range(floor.stations):
        plan.pick_stations.append(((2 * station + 1) * width // (2 * floor.stations), -1))
    return plan.graph(doors=(Heading.EAST, Heading.WEST))
