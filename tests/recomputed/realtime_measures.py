"""The measures of a real-time episode, from its event log."""

import math
from collections import deque
from functools import lru_cache
from itertools import count, permutations
from statistics import fmean
from types import SimpleNamespace

from recount import held_by_pods

from rmfs_gym import OrderSampler
from rmfs_gym.compiled import NOBODY
from rmfs_gym.realtime.model.events import Logged

from . import between, ratio, records
from .realtime_driving import driving_measures
from .realtime_idleness import idle_shares
from .realtime_state import Map, Warehouse

MOST_ORDERS = 1500


@lru_cache(maxsize=1)
def sampled_orders(scenario, seed):
    return OrderSampler(scenario.demand, seed).sample(MOST_ORDERS)


@lru_cache(maxsize=1)
def arrival_times_s(scenario, seed):
    return [order.arrival_s for order in sampled_orders(scenario, seed)]


class Log:
    """The entries of an ended episode, and its measured time."""

    def __init__(self, batch, seed):
        self.batch, self.scenario, self.seed = batch, batch.scenario, seed
        self.entries, self.map = records(batch.log(0)), Map(batch)
        demand = self.scenario.demand
        self.start_s = 0 if demand.replay or demand.total_orders else self.scenario.warmup_h * 3600
        self.end_s = float(batch.state.status["now_s"][0])
        self.measured_s = self.end_s - self.start_s
        self.orders = sampled_orders(self.scenario, seed)

    def measured(self, *kinds):
        return [e for e in self.entries if e.kind in kinds and e.time_s >= self.start_s]

    def overlap_s(self, from_s, until_s):
        return max(min(until_s, self.end_s) - max(from_s, self.start_s), 0)


def measures_from_log(batch, seed):
    log = Log(batch, seed)
    hours, floor, scenario = log.measured_s / 3600, log.map, batch.scenario
    units, puts = len(log.measured(Logged.TAKEN)), len(log.measured(Logged.PUT))
    visits, driving = pod_visits(log), driving_measures(log)
    pause_s = log.overlap_s(*(3600 * hour for hour in scenario.shifts.pause_h or (0, 0)))
    lost, station_s = lost_time(log), floor.pick_stations * log.measured_s
    picker_s = station_s * (1 - lost["break_share"] - lost["closure_share"])
    picker_s -= floor.pick_stations * pause_s
    measures = {
        "units_per_hour": units / hours,
        "pod_visits": visits,
        "pile_on": ratio(units, visits),
        "station_idle": max(1 - units * scenario.picking.handle_s / picker_s, 0),
        "puts": puts,
        "handled_per_hour": (units + puts) / hours,
        "moves": sum(entry.station == NOBODY for entry in log.measured(Logged.LIFTED)),
        "well_sortedness": well_sortedness(batch),
    }
    return measures | lost | driving | order_measures(log) | idle_shares(log)


def lost_time(log):
    """Repairs come from the log, and breaks and closures from the scenario."""
    failed_s, repair_s, shifts = {}, 0, log.scenario.shifts
    for entry in log.entries:
        if entry.kind == Logged.FAILED:
            failed_s[entry.robot] = entry.time_s
        elif entry.kind == Logged.REPAIRED:
            repair_s += log.overlap_s(failed_s.pop(entry.robot), entry.time_s)
    repair_s += sum(log.overlap_s(since_s, log.end_s) for since_s in failed_s.values())
    break_s, closure_s = sum(log.overlap_s(3600 * a, 3600 * b) for a, b in shifts.breaks), 0
    for own in shifts.closures:
        closure_s += log.overlap_s(3600 * own.from_h, 3600 * own.to_h)
        for begin, end in (*shifts.breaks, shifts.pause_h or (0, 0)):
            closure_s -= log.overlap_s(3600 * max(begin, own.from_h), 3600 * min(end, own.to_h))
    return {
        "failures": len(log.measured(Logged.FAILED)),
        "repair_share": repair_s / log.measured_s / log.scenario.fleet.robots,
        "break_share": break_s / log.measured_s,
        "closure_share": closure_s / log.measured_s / log.map.pick_stations,
    }


def pod_visits(log):
    station_of, visits = {}, 0
    for entry in log.entries:
        if entry.kind == Logged.ARRIVED:
            station_of[entry.robot] = entry.station
        elif entry.kind in (Logged.LEFT, Logged.PASSED_ON) and entry.robot in station_of:
            is_picked = station_of.pop(entry.robot) < log.map.pick_stations
            visits += is_picked and entry.time_s >= log.start_s
    return visits


def all_orders(log):
    """With their times. Those that still queue outside the backlog enter at the end."""
    scenario, shifts, orders, waiting = log.scenario, log.scenario.shifts, {}, 0
    sampled, numbers = log.orders, count()
    arrivals = deque(arrival_times_s(scenario, log.seed) * scenario.demand.has_arrivals)
    arrivals += [0] * (scenario.demand.total_orders or 0)
    lorries = [(3600 * own.order_by_h, 3600 * own.ship_by_h) for own in scenario.demand.cutoffs]
    lorries += [(by_s + 86_400, ship_s + 86_400) for by_s, ship_s in lorries]
    every_s, room = shifts.batch_every_h * 3600, scenario.picking.backlog
    room += shifts.evening_orders + shifts.batch_orders
    batched = deque(s * every_s for s in range(1, 100) for _ in range(shifts.batch_orders))

    def enter(time_s, is_batched):
        number, queue = next(numbers), batched if is_batched else arrivals
        arrival_s = queue.popleft() if queue else time_s
        due_s = arrival_s + sampled[number].due_s - sampled[number].arrival_s
        due_s = next((ship_s for by_s, ship_s in lorries if arrival_s <= by_s), due_s)
        orders[number] = SimpleNamespace(
            arrival_s=arrival_s, entered_s=time_s, due_s=due_s, done_s=None
        )
        return number

    for entry in log.entries:
        is_batched = batched and batched[0] <= entry.time_s and waiting < room
        if entry.kind == Logged.LOST:
            del orders[enter(entry.time_s, is_batched)]
        elif entry.kind == Logged.ORDERED and entry.order not in orders:
            assert enter(entry.time_s, is_batched) == entry.order
            waiting += 1
        elif entry.kind == Logged.ASSIGNED:
            waiting -= 1
        elif entry.kind == Logged.COMPLETED:
            orders[entry.order].done_s = entry.time_s
    for queue in (batched, arrivals):
        while queue and queue[0] < log.end_s:
            enter(log.end_s, queue is batched)
    return orders.values()


def order_measures(log):
    orders, costs, hours = all_orders(log), log.scenario.costs, log.measured_s / 3600
    done = [order for order in orders if order.done_s and order.done_s >= log.start_s]
    left = [order for order in orders if order.done_s is None]
    turnovers_s = [order.done_s - order.arrival_s for order in done]
    ages_s = [log.end_s - order.arrival_s for order in left]
    ranked_s = sorted(turnovers_s + ages_s)
    overdue = sum(order.due_s < log.end_s for order in left)
    late = sum(order.done_s > order.due_s for order in done) + overdue
    # A wait outside the backlog is charged as a whole when the order enters.
    waited_s = sum(o.entered_s - o.arrival_s for o in orders if o.entered_s >= log.start_s)
    waited_s += sum(log.overlap_s(o.entered_s, o.done_s or log.end_s) for o in orders)
    lost = len(log.measured(Logged.LOST))
    p99_s = ranked_s[math.ceil(0.99 * len(ranked_s)) - 1] if ranked_s else math.nan
    is_finished = done and not left
    shipped = {"makespan_s": max(order.done_s for order in done) if is_finished else math.nan}
    horizon_s = log.batch.state.settings["horizon_s"]
    for number, cutoff in enumerate(log.scenario.demand.cutoffs, start=1):
        due_s = 3600 * cutoff.ship_by_h
        own = [o for o in orders if o.due_s == due_s and log.start_s < due_s <= horizon_s]
        on_time = sum((order.done_s or math.inf) <= due_s for order in own)
        shipped[f"on_time_share_{number}"] = ratio(on_time, len(own))
    return shipped | {
        "orders_per_hour": len(done) / hours,
        "picked_orders": len(done),
        "unserved_orders": len(log.orders) - len(done) if log.scenario.demand.replay else lost,
        "turnover_s": ratio(sum(turnovers_s), len(done)),
        "offset_s": ratio(sum(order.done_s - order.due_s for order in done), len(done)),
        "turnover_p99_s": between(0.995 * p99_s, 1.005 * p99_s),
        "oldest_open_s": max(ages_s, default=0),
        "late_share": ratio(late, len(done) + overdue),
        "cost_eur_h": (waited_s * costs.waiting_eur_s + lost * costs.lost_order_eur) / hours,
    }


def well_sortedness(batch):
    """The mean difference in rank of the pairs in which the worse pod has the better location."""
    end, popularity = Warehouse(batch), batch.state.demand.popularity.tolist()
    end.update()
    speeds = [sum(n * popularity[sku] for sku, n in held.items()) for held in held_by_pods(batch)]
    utilities = [end.demanded(pod) for pod in range(len(speeds))]
    times_s = [round(time_s, 3) for time_s in end.map.to_picking_s]
    ranks = {time_s: rank for rank, time_s in enumerate(sorted(set(times_s)))}
    stored = [
        (ranks[times_s[pod.location]], speed / max(speeds) + utility / max(1, *utilities))
        for pod, speed, utility in zip(end.pods, speeds, utilities, strict=True)
        if pod.robot == NOBODY
    ]
    pairs = permutations(stored, 2)
    return fmean(
        [far - near for (near, low), (far, high) in pairs if near < far and low < high] or [0]
    )
