"""Generate the floor of Merschformann's thesis.

The floor has blocks of storage locations inside a ring road, between two halls.
"""

from collections import Counter
from itertools import chain

import numpy as np

from ..compiled import Array
from ..scenario.blocks import BAY_M, BlockFloor, Side
from .graph import Graph, Heading, Plan, stacked

ROW_PITCH = 3
"""The cells from one east-west aisle to the next: the aisle, and a block two locations deep."""
BUFFER_PITCH = 6
INWARD_AND_ALONG = {
    "west": (Heading.EAST, Heading.SOUTH),
    "east": (Heading.WEST, Heading.NORTH),
    "north": (Heading.SOUTH, Heading.EAST),
    "south": (Heading.NORTH, Heading.WEST),
}


def draw_blocks(floor: BlockFloor) -> Graph:
    if floor.storeys == 1:
        return draw_storey(floor, 0).graph()
    graphs, stops = [], []
    for storey in range(floor.storeys):
        cells = add_lifts(plan := draw_storey(floor, storey), floor)
        graphs.append(graph := plan.graph())
        stops.append(np.array([((graph.x_m == x) & (graph.y_m == y)).argmax() for x, y in cells]))
    return stacked(graphs, stops, floor.ride_s)


def add_lifts(plan: Plan, floor: BlockFloor) -> list[tuple[int, int]]:
    """Add lifts in bays beside the ring road, north and south in turn. Return their cells."""
    plan.widen(north=1, south=1)
    west, width = floor.buffer_m + floor.hall_m, floor.block_columns * (floor.block_width + 1)
    cells = []
    for side, count in enumerate(((floor.lifts + 1) // 2, floor.lifts // 2)):
        exits = plan.exits[west : west + width + 1]
        east, south, north = (
            (h + 2 * side) % 4 for h in (Heading.EAST, Heading.SOUTH, Heading.NORTH)
        )
        exits = exits[::-1, ::-1] if side else exits
        for lift in range(count):
            x = (2 * lift + 1) * width // (2 * count) - BAY_M // 2
            exits[x, 1, north] = exits[x : x + 3, 0, east] = exits[x + 3, 0, south] = True
            cells.append(
                (west + width - x - 2, plan.exits.shape[1] - 1) if side else (west + x + 2, 0)
            )
    return cells


def draw_storey(floor: BlockFloor, storey: int) -> Plan:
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

    add_stations(plan, floor, floor.sides_of(storey))
    return plan


def add_stations(plan: Plan, floor: BlockFloor, sides: list[list[Side]]) -> None:
    """Add the stations in the middle of their sides.

    The north and the south side get a hall only if they have stations.
    """
    depth, west, counts = floor.buffer_m, floor.buffer_m + floor.hall_m, Counter(chain(*sides))
    north, south = (west * (side in counts) for side in ("north", "south"))
    rows, width = slice(north, north + plan.exits.shape[1]), len(plan.exits) - 2 * west
    plan.widen(north, south)
    x, y = np.indices(plan.is_location.shape)
    cells: dict[Side, list[tuple[int, int]]] = {}
    for side, count in counts.items():
        # Each side is drawn like the west: the first axis leads inward, the second along the wall.
        if side in ("east", "west"):
            exits, xs, ys = (own[:, rows] for own in (plan.exits, x, y))
            starts = range(ROW_PITCH, floor.block_rows * ROW_PITCH, BUFFER_PITCH)
        else:
            exits, xs, ys = (own[west:-west].swapaxes(0, 1) for own in (plan.exits, x, y))
            starts = range(1, width - ROW_PITCH, BUFFER_PITCH)
        step = -1 if side in ("east", "south") else 1
        exits, xs, ys, headings = exits[::step], xs[::step], ys[::step], INWARD_AND_ALONG[side]
        if side in ("north", "south"):
            add_hall(exits[depth : west + 1], headings[0])
        first, cells[side] = (len(starts) - count) // 2, []
        for start in starts[first : first + count]:
            bay = slice(start, start + ROW_PITCH + 1)
            add_buffer(exits[:depth, bay][:, ::step], *headings)
            cells[side].append((xs[0, bay][::step][-1], ys[0, bay][::step][-1]))
    for own, stations in zip(sides, (plan.pick_stations, plan.replenishment_stations), strict=True):
        stations += [cells[side].pop(0) for side in own]


def add_hall(exits: Array, inward: Heading) -> None:
    """Add a hall in the north or south, like those in the east and west.

    The hall's last row is the ring road.
    """
    for first, heading in enumerate((Heading.SOUTH, Heading.NORTH)):
        exits[: -1 if heading == inward else None, first::2, heading] = True
    exits[0, :, Heading.EAST] = exits[1, :, Heading.WEST] = True


def add_buffer(exits: Array, inward: Heading, along: Heading) -> None:
    """Draw a winding queue with a short cut along the wall, the station, and its way out."""
    exits[1:, [0, 2], (inward + 2) % len(Heading)] = True
    exits[:-1, 1, inward] = exits[:, 3, inward] = True
    exits[0, :3, along] = exits[-1, 1, along] = True
