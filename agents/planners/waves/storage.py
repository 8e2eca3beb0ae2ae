"""Where the fetched pods go, once orders and pods have their stations."""

from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from rmfs_gym.compiled import Array
from rmfs_gym.wave import Plan, Problem


def store_nearest(problem: Problem, plan: Plan) -> Plan:
    """The stations take turns, and each pod goes to the nearest location that is still free."""
    if (geometry := problem.geometry) is None:
        return plan
    free, locations = geometry.available([pod for pod, _ in plan.visits]).tolist(), {}
    for pod, station in sorted(plan.visits, key=lambda visit: plan.pods[visit[1]].index(visit[0])):
        locations[pod] = free.pop(geometry.back_kj[station, free].argmin())
    return replace(plan, locations=locations)


def store_best(problem: Problem, plan: Plan, uses: Array | None = None) -> Plan:
    """Store the pods for the least energy. `uses` charges each pod for later round trips."""
    if (geometry := problem.geometry) is None or not plan.visits:
        return plan
    pods, stations = np.array(plan.visits).T
    free = geometry.available(pods.tolist())
    costs = geometry.back_kj[np.ix_(stations, free)]
    if uses is not None:
        costs = costs + np.outer(uses[pods], geometry.round_trip_kj[free])
    places = free[linear_sum_assignment(costs)[1]]
    return replace(plan, locations=dict(zip(pods.tolist(), places.tolist(), strict=True)))
