"""Run events until the agent has a decision to take. Rules take all others on the way."""

from ..compiled import NOBODY, Array, entry_point, kernel, overwrite
from ..compiled.preloading import load_whole
from ..decisions.buffers import RolloutBuffers
from ..decisions.commands import command_loop
from ..decisions.turn import position_of
from ..rules import Decision
from ..rules.classes import classify_pods
from ..rules.preferences import preference
from .choices.agent_options import (
    WAIT,
    add_agent_options,
    fetch_for_backlog,
    may_wait,
    offer_backlog,
)
from .choices.charge import gather_chargers, is_asked, take_charge
from .choices.dispatch import gather_pods, has_candidate_for, spans_stations
from .choices.fleet import gather_allocations
from .choices.move import gather_moves, is_legal_move, make_move
from .choices.order import HOUR_S, offer_free_slot
from .choices.own_rules import add_own_choice
from .choices.restock import gather_restocking, restock_pod, takes_lot
from .choices.storage import gather_locations
from .model.batteries import settle_all
from .model.downtime import count_downtime
from .model.entities import Phase, Stage
from .model.events import EventKind, Logged, log_change, next_event, schedule
from .model.ledger import book_open_orders, book_passing_over, book_time
from .model.parts import CORE, part
from .model.state import IdleMoves, Warehouse
from .model.waiting import can_start
from .observers.idleness import sample_pickers
from .observers.observation import observe_v0
from .observers.v1.observation import observe_v1
from .operations.absences import change_absences
from .operations.backlog import admit_orders, count_open_orders, end_if_all_done
from .operations.charging import plug_in
from .operations.driving import count_all_legs, locate, park_if_idle
from .operations.failures import fail_or_repair, waits_for_repair
from .operations.fleet import allocate_robots
from .operations.futures import begin_rollout, resample_future
from .operations.passing import pass_pod_on
from .operations.picking import assign_order, end_wait, keep_slots_empty
from .operations.replenishment import assign_lots
from .operations.shifts import change_shift, deliver, follow_timetable
from .operations.sorting import SURVEY_S, is_sorting, score_all_pods
from .operations.stations import finish_unit, put_lot, take_unit
from .operations.ticks import handle_tick
from .operations.trips import (
    fetch_for_lots,
    fetch_pod,
    lift_pod,
    reach_station,
    return_pod,
    set_pod_down,
)
from .setup.opening import open_warehouse


@kernel
def load_tables(warehouse: Warehouse) -> None:
    shared = warehouse.orders, warehouse.lines, warehouse.skus, warehouse.pods
    load_whole((*shared, warehouse.pod_scores, warehouse.prices, warehouse.observation))


@kernel
def is_legal(warehouse: Warehouse, choice: int) -> bool:
    if warehouse.turn.decision == Decision.STORAGE:
        return 0 <= choice < len(warehouse.occupant) and warehouse.occupant[choice] == NOBODY
    if warehouse.turn.decision == Decision.ORDER:
        if choice == WAIT:
            return may_wait(warehouse)
        is_order = 0 <= choice < len(warehouse.orders)
        is_waiting = is_order and warehouse.orders[choice].stage == Stage.WAITING
        return is_waiting and can_start(warehouse, choice)
    if warehouse.turn.decision == Decision.MOVE:
        return is_legal_move(warehouse, choice)
    if warehouse.turn.decision == Decision.RESTOCK:
        return takes_lot(warehouse, choice)
    return position_of(warehouse, choice) != NOBODY  # all pods and the rest are options


@part(CORE)
def carry_out(warehouse: Warehouse, choice: int) -> None:
    turn, status = warehouse.turn, warehouse.status
    if turn.decision == Decision.ORDER and choice == WAIT:
        book_passing_over(warehouse, 0)
        keep_slots_empty(warehouse, status.station)
    elif turn.decision == Decision.ORDER:
        book_passing_over(warehouse, status.drawn_orders - warehouse.orders[choice].number)
        assign_order(warehouse, choice, status.station)
    elif turn.decision == Decision.POD:
        option = warehouse.options[warehouse.pods[choice].option]
        status.station = warehouse.robots[status.robot].assigned_station = option.station
        book_passing_over(warehouse, option.seniority)
        if option.units == 0:
            fetch_for_backlog(warehouse, status.robot, option)
        fetch_pod(warehouse, status.robot, choice)
        end_wait(warehouse, status.station)
    elif turn.decision == Decision.STORAGE:
        return_pod(warehouse, status.robot, choice)
    elif turn.decision == Decision.MOVE:
        make_move(warehouse, status.robot, choice)
    elif turn.decision == Decision.FLEET:
        status.allocation = choice
        allocate_robots(warehouse)
    elif turn.decision == Decision.RESTOCK:
        restock_pod(warehouse, choice)
    elif turn.decision == Decision.CHARGE:
        take_charge(warehouse, status.robot, choice)


@kernel
def observe(warehouse: Warehouse) -> None:
    """Observe each candidate pod for its own station, with the first candidate's as the context."""
    if spans_stations(warehouse):
        warehouse.observation[:], first = 0, warehouse.options[warehouse.candidates[0]].station
        for station in range(warehouse.floor.pick_stations):
            if station != first and has_candidate_for(warehouse, station):
                warehouse.status.station = station
                observe_station(warehouse)
        warehouse.status.station = first
    observe_station(warehouse)


@kernel
def observe_station(warehouse: Warehouse) -> None:
    if warehouse.settings.is_v1:
        observe_v1(warehouse)
    else:
        observe_v0(warehouse)


@part(CORE)
def handle_next_event(warehouse: Warehouse) -> None:
    """Handle the next event. If it calls for a decision, the options are gathered."""
    kind, subject = next_event(warehouse)
    if warehouse.status.failed_robots and waits_for_repair(warehouse, kind, subject):
        return
    if kind == EventKind.ROBOT:
        move_on(warehouse, subject)
    elif kind == EventKind.TAKEN or kind == EventKind.PUT:
        served = (
            take_unit(warehouse, subject)
            if kind == EventKind.TAKEN
            else put_lot(warehouse, subject)
        )
        may_go_on = warehouse.settings.between_stations
        if served != NOBODY and not (may_go_on and pass_pod_on(warehouse, served)):
            gather_locations(warehouse, served)
    elif kind == EventKind.HANDLED:
        finish_unit(warehouse, subject)
    elif kind == EventKind.SLOTS:
        warehouse.status.slots_due = False
        offer_free_slot(warehouse)
    elif kind == EventKind.ARRIVAL:
        warehouse.status.arrival_due = False
        admit_orders(warehouse)
    elif kind == EventKind.RECHECK:
        recheck(warehouse)
    elif kind == EventKind.SHIFT:
        change_shift(warehouse)
    elif kind == EventKind.DELIVERY:
        deliver(warehouse)
    elif kind == EventKind.REALLOCATION:
        next_s = warehouse.status.now_s + warehouse.settings.reallocate_s
        schedule(warehouse, next_s, EventKind.REALLOCATION, NOBODY)
        gather_allocations(warehouse)
    elif kind == EventKind.TICK:
        handle_tick(warehouse)
    elif kind == EventKind.LOTS:
        warehouse.status.lots_due = False
        gather_restocking(warehouse)
    elif kind == EventKind.BREAKDOWN:
        fail_or_repair(warehouse, subject)
    elif kind == EventKind.ABSENCE:
        change_absences(warehouse)
    elif kind == EventKind.WARMED_UP:
        count_downtime(warehouse)
        count_all_legs(warehouse)
        settle_all(warehouse)
        book_open_orders(warehouse)
        overwrite(warehouse.warmup_totals, warehouse.totals)
        warehouse.turnovers[:] = 0
        log_change(warehouse, Logged.WARMED_UP, NOBODY)
    elif kind == EventKind.HORIZON:
        count_all_legs(warehouse)
        settle_all(warehouse)
        count_downtime(warehouse)
        count_open_orders(warehouse)
        for robot in range(len(warehouse.robots) * (warehouse.demand.settings.total_orders > 0)):
            book_time(warehouse, robot, warehouse.status.now_s)  # so the return is the makespan
        log_change(warehouse, Logged.ENDED, NOBODY)
        warehouse.turn.ended = True
    if warehouse.turn.options and warehouse.own_rules[warehouse.turn.decision]:
        add_own_choice(warehouse)


@kernel
def move_on(warehouse: Warehouse, number: int) -> None:
    robot = warehouse.robots[number]
    if robot.phase == Phase.FETCHING:
        lift_pod(warehouse, number)
    elif robot.phase == Phase.DELIVERING:
        reach_station(warehouse, number)
    elif robot.phase == Phase.RETURNING:
        set_pod_down(warehouse, number)
    elif robot.phase == Phase.IDLE:
        look_for_work(warehouse, number)
    elif robot.phase == Phase.DOCKING:
        plug_in(warehouse, number)
    elif robot.phase == Phase.CHARGING:
        gather_chargers(warehouse, number)


@kernel
def look_for_work(warehouse: Warehouse, number: int) -> None:
    robot, status = warehouse.robots[number], warehouse.status
    robot.woken = False
    book_time(warehouse, number, status.now_s)
    locate(warehouse, number)
    if robot.is_failed:
        return
    if warehouse.settings.has_batteries and is_asked(warehouse, number):
        gather_chargers(warehouse, number)
        return
    if robot.assigned_station != NOBODY and not status.paused:
        if robot.assigned_station < warehouse.floor.pick_stations:
            gather_pods(warehouse, number)
            offer_backlog(warehouse)
        else:
            fetch_for_lots(warehouse, number)
    if warehouse.turn.options or robot.phase != Phase.IDLE:
        return
    when = warehouse.settings.idle_moves
    may_move = when == IdleMoves.ALWAYS or (when == IdleMoves.IN_PAUSE and status.paused)
    if (may_move or robot.assigned_station == NOBODY) and status.now_s >= robot.stays_until_s:
        gather_moves(warehouse, number)
    else:
        park_if_idle(warehouse, number)


@kernel
def recheck(warehouse: Warehouse) -> None:
    status = warehouse.status
    status.rechecks += 1
    schedule(warehouse, status.rechecks * warehouse.settings.recheck_s, EventKind.RECHECK, NOBODY)
    if status.now_s - status.classified_s >= HOUR_S:
        status.classified_s = status.now_s
        classify_pods(warehouse.pod_stock)
    if is_sorting(warehouse) and status.now_s - status.surveyed_s >= SURVEY_S:
        score_all_pods(warehouse)
    settle_all(warehouse)
    follow_timetable(warehouse)
    sample_pickers(warehouse)
    book_open_orders(warehouse)
    admit_orders(warehouse)
    end_if_all_done(warehouse)
    assign_lots(warehouse)
    allocate_robots(warehouse)


@kernel
def deciding_station(warehouse: Warehouse) -> int:
    """The station of the pending decision. All replenishment stations count as one."""
    return min(warehouse.status.station, warehouse.floor.pick_stations)


execute_all = command_loop(
    load_tables,
    open_warehouse,
    handle_next_event,
    observe,
    is_legal,
    carry_out,
    preference,
    add_agent_options,
    begin_rollout,
    resample_future,
    deciding_station,
    part,
)


@entry_point
def step_warehouses(
    batch: Warehouse, buffers: RolloutBuffers, counters: Array, thread: int
) -> None:
    execute_all(batch, buffers, counters, thread)
