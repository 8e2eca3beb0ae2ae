"""The thesis's well-sortedness (Algorithm 6.1). Lower is better."""

from typing import Any

import numpy as np

from ...compiled import NOBODY, Array


def well_sortedness(batch: Any, slot: int) -> float:
    pods, holdings = batch.pods[slot], batch.holdings[slot]
    is_held = np.arange(holdings.shape[1]) < batch.pod_stock["skus"][slot, :, None]
    speed = (holdings["units"] * batch.demand.popularity[holdings["sku"]] * is_held).sum(axis=1)
    scores = speed / (speed.max() or 1) + pods["demanded"] / (pods["demanded"].max() or 1)
    ranks = np.unique(batch.floor.locations["to_picking_s"].round(3), return_inverse=True)[1]
    is_stored = pods["robot"] == NOBODY
    return mean_rank_offset(ranks[pods["location"][is_stored]], scores[is_stored])


def mean_rank_offset(ranks: Array, scores: Array) -> float:
    """Over the pairs in which the pod with the better location has the lower score."""
    pairs = offsets = 0
    for rank in np.unique(ranks):
        is_behind = ranks > rank
        lower = np.searchsorted(np.sort(scores[ranks == rank]), scores[is_behind])
        pairs += int(lower.sum())
        offsets += int(lower @ (ranks[is_behind] - rank))
    return offsets / pairs if pairs else 0.0
