"""Estimate, before any of it is done, the work of `rmfs batch` that no time limit can shorten."""

from typing import NamedTuple

import numpy as np

from rmfs_gym.cobots.sources import OrderBook
from rmfs_gym.compiled import Array
from rmfs_gym.formats.shelves import ShelfFloor

# The seconds of one core, as measured on 3,000 and on 15,000 orders and shelves.
WAYPOINT_S = 1.4e-7
"""Seconds per waypoint, in a shortest-path search from one shelf."""
STOCK_ROW_S, WAITING_ORDER_S = 3e-8, 1e-8
"""Seconds per stock row and per other order, each time the first plan places an order."""
ORDER_S = 4e-4
"""Seconds to pack one order and write it out."""


class Overhead(NamedTuple):
    distances_s: float
    rest_s: float
    """Seconds for the first plan, the check and the output."""


def overhead_of(floor: ShelfFloor, stock: Array, demand: OrderBook) -> Overhead:
    """Estimate the overhead. `stock` has rows of shelf, SKU and units."""
    shelves, orders = stock[np.isin(stock[:, 1], demand.lines[:, 0]), 0], len(demand.orders)
    distances_s = WAYPOINT_S * len(np.unique(floor.fronts[shelves])) * len(np.unique(floor.edges))
    first_plan_s = orders * (STOCK_ROW_S * len(shelves) + WAITING_ORDER_S * orders)
    # The checker searches the floor again, about half as far.
    return Overhead(distances_s, first_plan_s + distances_s / 2 + ORDER_S * orders)
