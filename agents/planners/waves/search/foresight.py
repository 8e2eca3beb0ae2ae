"""The value of storing each pod near a station, for future waves."""

import numpy as np

from rmfs_gym.compiled import Array
from rmfs_gym.wave import Geometry, Problem

from ..task import Task

# On validation seeds of wave-medium, 0.3 and 1 average uses did about equally well.
AVERAGE_USES = 0.5
FULL_HORIZON_WAVES = 4
NEAR_QUANTILE = 0.25
TRADE_CHANCE = 0.25


def later_uses(problem: Problem, task: Task) -> Array | None:
    """For each pod, the later round trips that its location is charged for.

    The number grows with the square of the pod's SKUs that a wave is expected to order, because a
    plan takes the best pods and not a fair share of all.
    """
    if not (task.outlook and task.per_kj and problem.geometry):
        return None
    merit = np.array([task.outlook.chances[list(pod)].sum() for pod in problem.pods]) ** 2
    return AVERAGE_USES * min(task.outlook.waves / FULL_HORIZON_WAVES, 1) * merit / merit.mean()


def gains_of_moving(geometry: Geometry, uses: Array) -> Array:
    """Each pod's later saving in kJ if it is fetched now.

    Once fetched, a far pod in demand can trade places with a near one that is not.
    """
    trips_kj = geometry.round_trip_kj[geometry.locations]
    farther_kj = trips_kj - np.quantile(trips_kj, NEAR_QUANTILE)
    return TRADE_CHANCE * (uses - np.average(uses, weights=uses)) * farther_kj
