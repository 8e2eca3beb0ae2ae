"""From a problem to the arrays of a search, with a first assignment of the orders."""

import math
from typing import Any

import numpy as np

from rmfs_gym.compiled import NOBODY, Array, zeros
from rmfs_gym.wave import Problem
from rmfs_gym.wave.building import ANY_IMBALANCE

from ..allocation import by_sku, useful_pods
from ..task import Task
from .foresight import gains_of_moving
from .state import Cell, Line, Location, Order, Pod, Search, Shortage, Sku, Station, Status

LONG_AGO = -(10**6)


def build_search(problem: Problem, task: Task, uses: Array | None) -> tuple[Any, Array]:
    """Return the search's state, and the problem's numbers of the pods that it includes."""
    known, stations = np.flatnonzero(useful_pods(problem)), problem.stations
    numbers = {sku: number for number, sku in enumerate(by_sku(problem.orders))}
    plenty = None if problem.finite else len(problem.orders)
    orders = [
        {numbers[k]: n if problem.finite else 1 for k, n in o.items()} for o in problem.orders
    ]
    pods = [
        {numbers[k]: plenty or n for k, n in problem.pods[pod].items() if k in numbers}
        for pod in known.tolist()
    ]
    wanted, held = by_sku(orders), by_sku(pods)
    lines = np.array([line for content in orders + pods for line in content.items()])
    line_starts, line_counts = stretches(orders + pods)
    holders = [index[sku] for index in (held, wanted) for sku in range(len(numbers))]
    starts, counts = (part.reshape(2, -1) for part in stretches(holders))
    base_costs, back_kj, locations = travel(problem, task, known, uses)

    own = slice(len(orders))
    fields: dict[str, Any] = {
        "status": first_status(problem, task),
        "orders": zeros(
            Order,
            len(orders),
            first_line=line_starts[own],
            lines=line_counts[own],
            station=first_stations(problem),
            required=[order in problem.required for order in range(len(orders))],
            moved=LONG_AGO,
        ),
        "pods": zeros(
            Pod,
            len(pods),
            first_line=line_starts[len(orders) :],
            lines=line_counts[len(orders) :],
            station=NOBODY,
            next_face=face_rings(problem, known),
            moved=LONG_AGO,
        ),
        "lines": zeros(Line, len(lines), sku=lines[:, 0], units=lines[:, 1]),
        "skus": zeros(
            Sku,
            len(numbers),
            first_pod=starts[0],
            pods=counts[0],
            first_order=starts[1],
            orders=counts[1],
        ),
        "holders": np.array([holder for group in holders for holder in group], np.int32),
        "cells": zeros(Cell, stations + 1, len(numbers)),
        "shortages": zeros(Shortage, stations * len(numbers)),
        "stations": zeros(Station, stations + 1),
        "members": np.zeros((stations + 1, len(orders)), np.int32),
        "fetched": np.zeros(len(pods), np.int32),
        "cluster": np.zeros(len(pods) + len(orders), np.int32),
        "base_costs": base_costs,
        "costs": base_costs,
        "back_kj": back_kj,
        "locations": locations,
    }
    fields["cells"]["weight"][:stations] = 1
    fields = {name: np.array([array]) for name, array in fields.items()}
    return Search(**fields), known


def stretches(groups: list[dict[int, int]]) -> tuple[Array, Array]:
    counts = np.array([len(group) for group in groups])
    return np.cumsum(counts) - counts, counts


def face_rings(problem: Problem, known: Array) -> Array:
    numbers, rings = {pod: n for n, pod in enumerate(known.tolist())}, np.arange(len(known))
    for faces in problem.faces:
        ring = [numbers[face] for face in faces if face in numbers]
        rings[ring] = ring[1:] + ring[:1]
    return rings


def first_status(problem: Problem, task: Task) -> Any:
    balance = problem.balance_lines
    per_kj = task.per_kj if problem.geometry else 0.0
    busy_stations = math.ceil(problem.wave_orders / problem.station_orders)
    return zeros(
        Status,
        stations=problem.stations,
        station_orders=problem.station_orders,
        balance_lines=ANY_IMBALANCE if balance is None else balance,
        per_kj=per_kj,
        key=task.seed,
        ceiling=math.inf,
        best_cost=math.inf,
        lowest_cost=-math.inf if per_kj else busy_stations * task.per_visit,
    )


def first_stations(problem: Problem) -> Array:
    """The initial assignment: choose the required orders, and then the smallest.

    From the largest down, each goes to the station with the fewest lines.
    """
    sizes = [len(order) for order in problem.orders]
    chosen = sorted(range(len(sizes)), key=lambda o: (o not in problem.required, sizes[o]))
    chosen = sorted(chosen[: problem.wave_orders], key=sizes.__getitem__)
    stations, loads = np.full(len(sizes), problem.stations), np.zeros((problem.stations, 2), int)
    for order in reversed(chosen):
        stations[order] = np.lexsort((*loads.T, loads[:, 0] == problem.station_orders))[0]
        loads[stations[order]] += 1, sizes[order]
    return stations


def travel(problem: Problem, task: Task, known: Array, uses: Array | None) -> tuple[Any, ...]:
    """The costs without the return trip, the return trip's energy, and the relevant locations.

    The pods' own locations come first.
    """
    costs = np.full((len(known), problem.stations), task.per_visit)
    if not (task.per_kj and (geometry := problem.geometry)):
        return costs, np.zeros((problem.stations, 0)), zeros(Location, 0)
    homes = geometry.locations[known]
    costs += task.per_kj * geometry.out_kj.T[homes]
    if uses is not None:
        costs -= task.per_kj * gains_of_moving(geometry, uses)[known, None]
    free = geometry.available([])
    near = free[np.unique(np.argsort(geometry.back_kj[:, free], axis=1)[:, : len(known)])]
    places = np.concatenate([homes, near])
    locations = zeros(Location, len(places), is_free=np.arange(len(places)) >= len(known))
    return costs, np.ascontiguousarray(geometry.back_kj[:, places]), locations
