"""A scenario's numbers, as the record that kernels read."""

import math
from typing import Any

from ...compiled import zeros
from ...demand import DemandModel
from ...floor import Floor
from ...floor.traffic.ticking import PLANNERS
from ...scenario import RealtimeScenario
from ..model.state import Allocations, IdleMoves, Restocking, Settings
from .batteries import battery_settings
from .capacity import most_order_units
from .timetable import disruption_settings

HOUR_S = 3600


def build_settings(
    scenario: RealtimeScenario,
    floor: Floor,
    demand: DemandModel,
    allocations: Allocations,
    **version: bool,
) -> Any:
    stock, replenishment, fleet = scenario.stock, scenario.replenishment, scenario.fleet
    moves, reallocation = scenario.repositioning, scenario.reallocation
    sections = (replenishment, stock, scenario.picking, scenario.shifts, moves, scenario.costs)
    values = {name: value for section in sections for name, value in section}
    pause_from_h, pause_until_h = scenario.shifts.pause_h or (0, 0)
    numbers = (reallocation.fixed, *reallocation.demand_dependent, *reallocation.cost_dependent)
    roles = ("fixed", "off_peak", "in_peak", "picking_dearer", "replenishing_dearer")
    # The way to the next pod is taken to be half as long as the way to a station.
    round_s = 1.5 * floor.trips["out_s"] + floor.trips["back_s"] + 2 * scenario.physics.lift_s
    warmup_s = scenario.measured_from_h * HOUR_S
    return zeros(
        Settings,
        **{name: value for name, value in values.items() if name in Settings.fields}
        | {
            role: allocations.table["same_as"][n - 1]
            for role, n in zip(roles, numbers, strict=True)
        }
        | {"redraw_sold_out": stock.redraw_sold_out and scenario.demand.orders is None},
        **version,
        **battery_settings(scenario, floor),
        **disruption_settings(scenario),
        any_station=fleet.dispatch == "any-station",
        warmup_s=warmup_s,
        horizon_s=demand.basket_times_s.max(initial=warmup_s) + scenario.measured_h * HOUR_S,
        most_order_units=most_order_units(stock) if scenario.demand.orders else 2**62,
        starving_seniority=scenario.picking.patience * scenario.picking.backlog,
        recheck_s=fleet.recheck_s,
        replenishment_robots=fleet.replenishment_robots or 0,
        moving_robots=moves.robots,
        timed_robots=fleet.robots - (fleet.replenishment_robots or 0) - moves.robots,
        between_stations=fleet.between_stations,
        batch_s=scenario.shifts.batch_every_h * HOUR_S,
        switch_s=scenario.switch.at_h * HOUR_S if scenario.switch.rules else math.inf,
        has_traffic=scenario.traffic != "free",
        is_ticking=scenario.traffic in PLANNERS,
        same_storey=fleet.same_storey and len(floor.roads.stops) > 0,
        fewest_unit_slots=stock.unit_slots[0],
        most_unit_slots=stock.unit_slots[1],
        restocking=Restocking[replenishment.kind.upper()],
        delivery_s=replenishment.delivery_h % 24 * HOUR_S,
        lot_backlog=replenishment.backlog,
        lot_batch=replenishment.batch,
        is_slotted=replenishment.restock == "slotted",
        lot_slots=min(scenario.lot_slots, stock.pod_slots),
        fewest_lot_units=replenishment.lot_units[0],
        most_lot_units=replenishment.lot_units[1],
        station_slots=replenishment.station_pods * stock.pod_slots,
        pause_from_s=pause_from_h % 24 * HOUR_S,
        pause_until_s=pause_until_h % 24 * HOUR_S,
        idle_moves=IdleMoves[moves.idle_robots.upper().replace("-", "_")],
        workers=reallocation.workers or 0,
        reallocate_s=reallocation.every_s,
        stockout_exponent=reallocation.stockout_exponent,
        pick_trip_s=round_s[: floor.pick_stations].mean(),
        put_trip_s=round_s[floor.pick_stations :].mean(),
    )
