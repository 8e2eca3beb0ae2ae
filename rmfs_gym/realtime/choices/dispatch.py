"""Which stations a free robot fetches pods for: its own, or with `fleet.dispatch` any.

A pod is always one option. Among several stations, it is for the one at which it does the most per
second of its round trip, the wait at the station included.
"""

from ...compiled import NOBODY, kernel
from ...decisions.turn import draw_option
from ...rules import Decision
from ..model.parts import DISPATCH, part
from ..model.state import Warehouse
from ..operations.stations import worker_free_s
from .pod import add_pods_for


@kernel
def gather_pods(warehouse: Warehouse, robot: int) -> None:
    status, turn, station = (
        warehouse.status,
        warehouse.turn,
        warehouse.robots[robot].assigned_station,
    )
    status.robot, status.station, turn.decision = robot, station, Decision.POD
    if warehouse.settings.any_station:
        add_pods_for_all(warehouse)
    elif not warehouse.stations[station].winds_down:
        add_pods_for(warehouse)
    status.seniority = 0
    for option in warehouse.options[: turn.options]:
        status.seniority = max(status.seniority, option.seniority)
    draw_option(warehouse)


@kernel
def spans_stations(warehouse: Warehouse) -> bool:
    """Whether the options of the pending decision may be for different stations."""
    return warehouse.settings.any_station and warehouse.turn.decision == Decision.POD


@kernel
def has_candidate_for(warehouse: Warehouse, station: int) -> bool:
    found = False
    for position in warehouse.candidates[: warehouse.turn.candidates]:
        found |= warehouse.options[position].station == station
    return found


@part(DISPATCH)
def add_pods_for_all(warehouse: Warehouse) -> None:
    status = warehouse.status
    for number, station in enumerate(warehouse.stations[: warehouse.floor.pick_stations]):
        if not station.winds_down:
            status.station, status.first_option = number, warehouse.turn.options
            add_pods_for(warehouse)
            discount_waits(warehouse, status.first_option)
            keep_best_stations(warehouse, status.first_option)
    status.first_option = 0


@kernel
def discount_waits(warehouse: Warehouse, first: int) -> None:
    """Add the expected wait at the station to the round trip, or robots would crowd at one."""
    status = warehouse.status
    for option in warehouse.options[first : warehouse.turn.options]:
        arrival_s = status.now_s + option.travel_s
        wait_s = max(worker_free_s(warehouse, status.station, arrival_s) - arrival_s, 0.0)
        back_s = warehouse.floor.trips[status.station, warehouse.pods[option.id].location].back_s
        option.heuristic *= (option.travel_s + back_s) / (option.travel_s + back_s + wait_s)


@kernel
def keep_best_stations(warehouse: Warehouse, first: int) -> None:
    """Merge the options from `first` on into the earlier ones."""
    options, kept = warehouse.options, first
    for position in range(first):
        pod = warehouse.pods[options[position].id]
        later = pod.option
        if first <= later < warehouse.turn.options and options[later].id == options[position].id:
            if options[later].heuristic > options[position].heuristic:
                options[position] = options[later]
            options[later].id = NOBODY
        pod.option = position
    for option in options[first : warehouse.turn.options]:
        if option.id != NOBODY:
            warehouse.pods[option.id].option, options[kept], kept = kept, option, kept + 1
    warehouse.turn.options = kept
