"""Book each reward term at the decision that commits it, and correct it when the outcome is known.

So at any time, what has been booked equals what has happened plus the open commitments.
"""

import math

from ...compiled import kernel
from .batteries import spend
from .entities import Order
from .prices import units_per_line
from .state import UNPRICED, WORK, Term, Warehouse
from .waiting import due_by

TURNOVER_BINS = 3500
BINS_PER_E_FOLD = 200
"""The histogram of turnover times has bins of 0.5%, from 1 s to 460 days."""


@kernel
def is_timed(warehouse: Warehouse, robot: int) -> bool:
    """Whether the robot's time counts in the reward. That of a robot that never picks does not."""
    return robot < warehouse.settings.timed_robots


@kernel
def book_time(warehouse: Warehouse, number: int, until_s: float) -> None:
    robot = warehouse.robots[number]
    if is_timed(warehouse, number):
        warehouse.unreported[Term.ROBOT_S] += until_s - robot.booked_until_s
    robot.booked_until_s = until_s


@kernel
def book_units(warehouse: Warehouse, line: int, units: int) -> None:
    if not warehouse.settings.is_v1:
        warehouse.unreported[Term.UNITS] += units
        return
    work = units * warehouse.prices[line] * units_per_line(warehouse)
    warehouse.unreported[UNPRICED] += units
    warehouse.unreported[WORK] += work
    warehouse.totals.work += work


@kernel
def book_energy(warehouse: Warehouse, number: int, energy_kj: float) -> None:
    warehouse.unreported[Term.ENERGY_KJ] += energy_kj
    warehouse.robots[number].open_kj += energy_kj


@kernel
def realise_stage(warehouse: Warehouse, number: int, lift_kj: float) -> None:
    """Book a finished stage of a trip as spent.

    With traffic, the energy of the free route was only an estimate, and is taken back.
    """
    robot = warehouse.robots[number]
    robot.open_kj -= robot.stage_kj + lift_kj
    if warehouse.settings.has_traffic:
        warehouse.unreported[Term.ENERGY_KJ] -= robot.stage_kj
        spend(warehouse, number, lift_kj)
    else:
        spend(warehouse, number, robot.stage_kj + lift_kj)
        warehouse.totals.distance_m += robot.stage_m


@kernel
def count_trip(warehouse: Warehouse, trip_s: float, trip_m: float) -> None:
    warehouse.totals.trips += 1
    warehouse.totals.trip_s += trip_s
    warehouse.totals.trip_m += trip_m


@kernel
def book_cost(warehouse: Warehouse, cost_eur: float) -> None:
    warehouse.unreported[Term.COST_EUR] += cost_eur
    warehouse.totals.cost_eur += cost_eur


@kernel
def book_waiting(warehouse: Warehouse, outside_s: float) -> None:
    """Book the cost of open orders since the last booking, and of a wait outside the backlog."""
    status = warehouse.status
    waited_s = status.open_orders * (status.now_s - status.costed_s) + outside_s
    book_cost(warehouse, waited_s * warehouse.settings.waiting_eur_s)
    status.costed_s = status.now_s


@kernel
def book_lateness(warehouse: Warehouse, order: Order) -> None:
    """Charge an overdue order while it waits, so that leaving it open for ever saves nothing."""
    now_s = warehouse.status.now_s
    if now_s > order.due_s:
        warehouse.unreported[Term.LATE_ORDERS] += not order.late
        warehouse.unreported[Term.OVERDUE_S] += now_s - order.charged_until_s
        warehouse.totals.overdue_s += now_s - order.charged_until_s
        warehouse.status.overdue_orders += not order.late
        order.late, order.charged_until_s = True, now_s


@kernel
def book_open_orders(warehouse: Warehouse) -> None:
    book_waiting(warehouse, 0.0)
    for at in warehouse.by_due[: due_by(warehouse, warehouse.status.now_s)]:
        book_lateness(warehouse, warehouse.orders[at])
    for number, station in enumerate(warehouse.stations[: warehouse.floor.pick_stations]):
        for at in warehouse.station_orders[number, : station.orders]:
            book_lateness(warehouse, warehouse.orders[at])


@kernel
def book_passing_over(warehouse: Warehouse, served_seniority: int) -> None:
    """Count a decision that passes over a starving order.

    It is booked at the decision, since the wait of one order in a hundred is too faint a signal.
    """
    if served_seniority < warehouse.settings.starving_seniority <= warehouse.status.seniority:
        warehouse.unreported[Term.PASSED_OVER] += 1
        warehouse.totals.passed_over += 1


@kernel
def count_completion(warehouse: Warehouse, order: Order) -> None:
    totals, now_s = warehouse.totals, warehouse.status.now_s
    book_lateness(warehouse, order)
    count_turnover(warehouse, now_s - order.arrival_s)
    count_shipment(warehouse, order)
    book_waiting(warehouse, 0.0)
    warehouse.status.open_orders -= 1
    warehouse.status.overdue_orders -= order.late
    totals.orders += 1
    totals.late_orders += order.late
    totals.turnover_s += now_s - order.arrival_s
    totals.offset_s += now_s - order.due_s


@kernel
def count_left_open(warehouse: Warehouse, order: Order) -> None:
    """At the horizon, an open order counts as late if it is overdue, and at its present age."""
    status = warehouse.status
    book_lateness(warehouse, order)
    count_turnover(warehouse, status.now_s - order.arrival_s)
    count_shipment(warehouse, order)
    status.oldest_open_s = max(status.oldest_open_s, status.now_s - order.arrival_s)
    warehouse.totals.late_orders += order.late


@kernel
def count_turnover(warehouse: Warehouse, turnover_s: float) -> None:
    at = int(math.log(max(turnover_s, 1.0)) * BINS_PER_E_FOLD)
    warehouse.turnovers[min(at, TURNOVER_BINS - 1)] += 1


@kernel
def count_shipment(warehouse: Warehouse, order: Order) -> None:
    """Count an order for its cut-off, if its lorry leaves in the measured time."""
    settings = warehouse.settings
    if len(warehouse.shipments) and settings.warmup_s < order.due_s <= settings.horizon_s:
        warehouse.shipments[order.cutoff].orders += 1
        warehouse.shipments[order.cutoff].on_time += warehouse.status.now_s < order.due_s
