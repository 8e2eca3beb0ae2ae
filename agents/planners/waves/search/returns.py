"""The cost of the way back: exactly for a plan, and as linear prices to search by.

Storing the pods is an assignment problem. Its dual gives each station a price for a return, and
each location a rent that a pod earns by leaving it. Whatever the prices, they never overstate the
true cost, so no better plan lies above the ceiling that they set.
"""

import numpy as np

from rmfs_gym.compiled import allocating_kernel, kernel

from .state import Search


@allocating_kernel
def store_exactly(search: Search, learning_rate: float) -> float:
    """The Hungarian method. Return the energy, and move the stations' prices toward its duals."""
    pods = search.fetched[: search.status.fetched]
    places, count = np.empty(len(search.locations), np.int64), 0
    for place, location in enumerate(search.locations):
        if location.is_free or search.pods[place].station >= 0:
            places[count] = place
            count += 1
    # Column `count` is where each augmenting path starts.
    prices, rents = np.zeros(len(pods)), np.zeros(count + 1)
    tenants, came_from = np.full(count + 1, -1), np.zeros(count, np.int64)
    slack, reached = np.empty(count), np.empty(count + 1, np.bool_)
    for newcomer in range(len(pods)):
        tenants[count], column, slack[:], reached[:] = newcomer, count, np.inf, False
        while tenants[column] >= 0:
            reached[column], row = True, tenants[column]
            back_kj, step, nearest = search.back_kj[search.pods[pods[row]].station], np.inf, 0
            for other in range(count):
                if not reached[other]:
                    reduced = back_kj[places[other]] + rents[other] - prices[row]
                    if reduced < slack[other]:
                        slack[other], came_from[other] = reduced, column
                    if slack[other] < step:
                        step, nearest = slack[other], other
            for other in range(count + 1):
                if reached[other]:
                    prices[tenants[other]] += step
                    rents[other] += step
                else:
                    slack[other] -= step
            column = nearest
        while column != count:
            tenants[column], column = tenants[came_from[column]], came_from[column]

    for number, station in enumerate(search.stations[: search.status.stations]):
        price_kj = np.inf
        for other in range(count):
            price_kj = min(price_kj, search.back_kj[number, places[other]] + rents[other])
        station.return_kj += learning_rate * (price_kj - station.return_kj)
    energy_kj = 0.0
    for other in range(count):
        if tenants[other] >= 0:
            energy_kj += search.back_kj[search.pods[pods[tenants[other]]].station, places[other]]
    return energy_kj


@kernel
def reprice(search: Search) -> float:
    """Update the pods' costs. Return the rent of the free locations, which every plan saves."""
    status, stations = search.status, search.stations[: search.status.stations]
    free_rent_kj = 0.0
    for place, location in enumerate(search.locations):
        location.rent_kj = 0.0
        for number, station in enumerate(stations):
            location.rent_kj = max(
                location.rent_kj, station.return_kj - search.back_kj[number, place]
            )
        free_rent_kj += location.rent_kj * location.is_free
    for pod in range(len(search.pods)):
        for number, station in enumerate(stations):
            back_kj = station.return_kj - search.locations[pod].rent_kj
            search.costs[pod, number] = search.base_costs[pod, number] + status.per_kj * back_kj
    status.cost = 0.0
    for pod in search.fetched[: status.fetched]:
        status.cost += search.costs[pod, search.pods[pod].station]
    return status.per_kj * free_rent_kj
