"""The holdings of all pods lie in one table, which is little longer than they need.

A pod that outgrows its stretch borrows a place from the nearest pod with one to spare. When the
table is nearly full, the warehouse stalls, and its batch makes the table longer.
"""

from typing import Any

import numpy as np

from ...compiled import Array, kernel
from .state import Warehouse

USABLE_SHARE = 0.95
"""The share of the table that may be in use. Beyond it, a spare place would be hard to find."""
SPARE_COPIES = 4
"""A SKU's slice of `copies` has room for half as many entries again as it holds, plus this many."""


def copies_for(holdings: int, skus: int) -> int:
    """The longest that the table of copies can get."""
    return holdings * 3 // 2 + SPARE_COPIES * skus


@kernel
def is_nearly_full(warehouse: Warehouse) -> bool:
    return warehouse.status.holdings + 1 >= USABLE_SHARE * len(warehouse.holdings)


@kernel
def share_out_places(warehouse: Warehouse) -> None:
    """Divide the table of holdings evenly among the pods, which must be empty."""
    for pod, stock in enumerate(warehouse.pod_stock):
        stock.first_holding = pod * len(warehouse.holdings) // len(warehouse.pods)


@kernel
def has_place(warehouse: Warehouse, pod: int) -> bool:
    stocks = warehouse.pod_stock
    end = stocks[pod + 1].first_holding if pod + 1 < len(stocks) else len(warehouse.holdings)
    return stocks[pod].first_holding + stocks[pod].skus < end


@kernel
def make_place(warehouse: Warehouse, pod: int) -> None:
    """Give the pod a place from the nearest pod with one to spare, shifting those between."""
    stocks, holdings = warehouse.pod_stock, warehouse.holdings
    for apart in range(len(stocks)):
        if pod + apart < len(stocks) and has_place(warehouse, pod + apart):
            for later in range(pod + apart, pod, -1):
                first = stocks[later].first_holding
                for at in range(first + stocks[later].skus, first, -1):
                    holdings[at] = holdings[at - 1]
                stocks[later].first_holding += 1
            return
        if pod - apart >= 0 and has_place(warehouse, pod - apart):
            for earlier in range(pod - apart + 1, pod + 1):
                first = stocks[earlier].first_holding
                for at in range(first, first + stocks[earlier].skus):
                    holdings[at - 1] = holdings[at]
                stocks[earlier].first_holding -= 1
            return


def all_holdings(batch: Any, index: int) -> tuple[Array, Array]:
    """For Python: the pod of each holding of a warehouse, and the holdings, pod by pod."""
    stocks = batch.pod_stock[index]
    pods = np.repeat(np.arange(len(stocks)), stocks["skus"])
    gaps = stocks["first_holding"] - stocks["skus"].cumsum() + stocks["skus"]
    return pods, batch.holdings[index, np.arange(len(pods)) + gaps[pods]]
