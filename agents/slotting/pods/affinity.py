"""How much two SKUs gain from sharing a pod."""

import numpy as np
from scipy import sparse

from rmfs_gym.compiled import Array
from rmfs_gym.formats.order_file import OrderFile

MOST_PARTNERS = 12
"""The most partners per order line. In a longer order, they are chosen at random."""


def affinities(history: OrderFile, orders: int, skus: int, seed: int) -> sparse.csr_array:
    """SKU affinities from the first `orders` orders.

    Each line shares a weight of about 1 among its partners.
    """
    starts = history.starts[: orders + 1]
    order_of = np.repeat(np.arange(orders), np.diff(starts))
    shuffled = np.argsort(order_of + np.random.default_rng(seed).random(len(order_of)) / 2)
    lines, sizes, first = history.skus[shuffled], np.diff(starts)[order_of], starts[order_of]
    weights = sparse.csr_array((skus, skus), dtype=np.float32)
    for apart in range(1, MOST_PARTNERS // 2 + 1):
        at: Array = np.flatnonzero(sizes > apart)
        partners = first[at] + (at - first[at] + apart) % sizes[at]
        shares = 1 / np.minimum(sizes[at] - 1, MOST_PARTNERS // 2).astype(np.float32)
        weights += sparse.csr_array((shares, (lines[at], lines[partners])), shape=weights.shape)
    weights = (weights + weights.T) / 2
    weights.sort_indices()
    return weights
