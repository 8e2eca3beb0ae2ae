"""Well-sortedness, from Algorithm 6.1 of Merschformann's thesis. Lower is better."""

from typing import Any

import numpy as np

from ...compiled import NOBODY, Array
from ..model.packing import all_holdings


def well_sortedness(batch: Any, index: int) -> float:
    pods, (holders, held) = batch.pods[index], all_holdings(batch, index)
    speed = np.bincount(holders, held["units"] * batch.demand.popularity[held["sku"]], len(pods))
    scores = speed / (speed.max() or 1) + pods["demanded"] / (pods["demanded"].max() or 1)
    ranks = np.unique(batch.floor.locations["to_picking_s"].round(3), return_inverse=True)[1]
    is_stored = pods["robot"] == NOBODY
    return mean_rank_offset(ranks[pods["location"][is_stored]], scores[is_stored])


def mean_rank_offset(ranks: Array, scores: Array) -> float:
    """The mean rank difference over pod pairs in which the better-placed pod scores lower."""
    pairs = offsets = 0
    for rank in np.unique(ranks):
        is_behind = ranks > rank
        lower = np.searchsorted(np.sort(scores[ranks == rank]), scores[is_behind])
        pairs += int(lower.sum())
        offsets += int(lower @ (ranks[is_behind] - rank))
    return offsets / pairs if pairs else 0.0
