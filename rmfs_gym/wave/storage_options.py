"""The `storage` decision: where is the next pod set down?"""

from ..compiled import kernel
from ..decisions.turn import add_option, draw_option
from ..rules import Decision
from ..rules.classes import class_of
from .state import Warehouse


@kernel
def gather_locations(warehouse: Warehouse) -> None:
    """Offer every free location, including those that this wave has vacated."""
    status = warehouse.status
    pod = warehouse.pods[warehouse.fetched[status.returned]]
    status.station, warehouse.turn.decision = pod.station, Decision.STORAGE
    for location in warehouse.free[: status.free_locations]:
        option = add_option(warehouse, location)
        option.travel_s = warehouse.floor.trips[pod.station, location].back_s
        option.to_picking_s = warehouse.floor.locations[location].to_picking_s
        option.is_home = location == pod.home
        option.in_class = class_of(warehouse.site.share_nearer[location]) == pod.storage_class
        option.heuristic = -option.travel_s
    draw_option(warehouse)
