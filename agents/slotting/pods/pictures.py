"""The two pictures of a slotting for pods."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from rmfs_gym.formats.order_file import OrderFile
from rmfs_gym.realtime.batch import RealtimeBatch
from rmfs_gym.realtime.model.packing import all_holdings
from rmfs_gym.scenario import RealtimeScenario

from ...pages.drawing import Chart
from ...statistics import Estimate
from ..charts import Points, curves
from .scenarios import changed

MOST_ORDERS, MOST_LINES = 2000, 8


def visits_chart(points: Points) -> Chart:
    caption = "With a larger budget, the lots are smaller and each SKU is on more pods."
    svg = curves(points, "Puts to stock the pods", "Pod visits per 100 units")
    return Chart("curve", caption, svg)


def togetherness_chart(
    scenarios: Mapping[str, RealtimeScenario], history: OrderFile, first: int
) -> Chart:
    """Chart how many of an order's lines its best pod holds, for the orders from `first` on."""
    points = {name: on_best_pod(own, history, first) for name, own in scenarios.items()}
    caption = f"At the start of an episode. Longer orders count among those of {MOST_LINES} lines."
    svg = curves(points, "Lines of an order", "Of those, on its best pod")
    return Chart("together", caption, svg)


def on_best_pod(
    scenario: RealtimeScenario, history: OrderFile, first: int
) -> list[tuple[float, Estimate]]:
    batch = RealtimeBatch(changed(scenario, {"warmup_h": 0}), decisions=["order"])
    batch.reset([0])
    pods, holdings = all_holdings(batch.state, 0)
    shape = batch.state.skus.shape[1], scenario.stock.pods
    held = sparse.csr_array((np.ones(len(pods)), (holdings["sku"], pods)), shape)
    starts = history.starts[first : first + MOST_ORDERS + 1]
    skus, sizes = history.skus[starts[0] : starts[-1]], np.diff(starts)
    lines = np.ones(len(skus)), skus, starts - starts[0]
    most = (sparse.csr_array(lines, (len(sizes), shape[0])) @ held).max(axis=1).toarray().ravel()
    sizes = np.minimum(sizes, MOST_LINES)
    return [(size, Estimate(most[sizes == size].mean(), 0)) for size in np.unique(sizes)]
