"""The features of `RMFS-Realtime-v0`. Version 1 shares the context, moves and allocations."""

import math
from bisect import bisect_left
from collections import Counter
from statistics import fmean

from rmfs_gym.realtime.model.events import Logged

from . import UNKNOWN, split
from .realtime_measures import arrival_times_s, measures_from_log
from .realtime_state import Warehouse

STAY = -1
RESCORING_S = 300
CHANGES_TO_SCORES = {Logged.ORDERED, Logged.ASSIGNED, Logged.DISPATCHED, Logged.PASSED_ON}
CHANGES_TO_SCORES |= {Logged.PUT}


class RealtimeV0:
    decisions = "order", "pod", "storage", "move", "fleet"
    pods_compared = 32

    def __init__(self, batch, seed):
        self.batch, self.scenario, self.seed = batch, batch.scenario, seed
        self.warehouse, self.phases, self.rescorings = None, {}, -1
        self.allocation = self.scenario.reallocation.fixed - 1

    def measures(self):
        return measures_from_log(self.batch, self.seed)

    def note_choice(self, choice):
        if self.warehouse.decision == "fleet":
            self.allocation = choice

    def features(self, ids):
        self.warehouse = self.warehouse or Warehouse(self.batch)
        self.warehouse.update()
        self.follow_history()
        context = self.context()
        describe = getattr(self, self.warehouse.decision)
        rows, stations = {}, self.warehouse.stations_of(ids)
        assert stations[0] == self.warehouse.station
        for station in reversed(dict.fromkeys(stations)):
            if len({*stations}) > 1:
                self.turn_to(station)
            own = (choice for choice, at in zip(ids, stations, strict=True) if at == station)
            rows |= {choice: {"valid": 1, **describe(choice)} for choice in own}
        return [rows[choice] for choice in ids], context

    def turn_to(self, station):
        self.warehouse.turn_to(station)

    def follow_history(self):
        clock = self.batch.state.arrivals[0]
        self.phases[float(clock["next_s"])] = clock["phase_ends_s"], clock["in_peak"]
        self.follow_scores()

    def popularity(self, sku):
        return self.batch.state.demand.popularity[sku]

    def follow_scores(self):
        """Scores are known if no stock and no demand has changed since they were last renewed."""
        now, pods = self.warehouse, range(len(self.warehouse.pods))
        rescorings, is_before_recheck = now.now_s // RESCORING_S, now.decision == "fleet"
        if rescorings > self.rescorings and not (
            is_before_recheck and now.now_s % RESCORING_S == 0
        ):
            self.rescorings, since_s = rescorings, rescorings * RESCORING_S
            self.top_speed = max(map(self.speed, pods))
            self.top_utility = max(1, *map(now.demanded, pods))
            if any(e.kind in CHANGES_TO_SCORES and e.time_s >= since_s for e in now.new_entries):
                self.top_speed = UNKNOWN
            self.scores = [self.score(pod) for pod in pods]
            self.mean_score = fmean(self.scores)
        if now.decision == "storage":
            self.scores[now.robot.pod] = self.score(now.robot.pod)

    def speed(self, pod):
        return sum(n * self.popularity(sku) for sku, n in self.warehouse.held[pod].items())

    def score(self, pod):
        return self.speed(pod) / self.top_speed + self.warehouse.demanded(pod) / self.top_utility

    def unless_sampled(self, skus):
        """1, unless one of the SKUs is on so many pods that only some of them are compared."""
        counts = (len(self.warehouse.holders[sku]) for sku in skus)
        return 1 if max(counts, default=0) <= self.pods_compared else UNKNOWN

    def order_basics(self, order):
        now, missing = self.warehouse, self.warehouse.shortfall(order)
        next_pod = now.held[now.queue[0].pod] if now.queue else Counter()
        return {
            "order_served": not missing,
            "order_on_next_pod": Counter(order.lines) <= next_pod,
            "order_missing_lines": len(missing) / 2,
            "order_scarcity": sum(now.scarcity(sku) for sku in order.lines if sku not in missing),
            "order_urgency": now.urgency(order),
            "order_overdue": now.now_s > order.due_s,
            "order_passed": min(now.passed(order), 1),
            "order_starving": now.passed(order) >= 1,
        }

    def order(self, choice):
        now = self.warehouse
        order = now.order_with_id(choice)
        missing = now.shortfall(order)
        open_lines = [sku for other in now.station_orders for sku in other.unreserved]
        holders, known = [now.holders[sku] for sku in missing], self.unless_sampled(missing)

        def mean_of_best(value):
            return fmean([max(map(value, pods)) for pods in holders] or [0])

        def other_lines(pod):
            return sum(sku in now.held[pod] for sku in [*missing, *open_lines]) - 1

        at_station = {sku for other in now.station_orders for sku in other.lines}
        return self.order_basics(order) | {
            "order_units": order.units / 4,
            "order_served_units": (order.units - missing.total()) / 4,
            "order_shared_lines": len(at_station & missing.keys()),
            "order_fetch_min": known * sum(min(map(now.out_s, pods)) for pods in holders) / 60,
            "order_pod_yield": known * mean_of_best(lambda p: 10 * now.demanded(p) / now.out_s(p)),
            "order_pod_shared": known * self.unless_sampled(open_lines) * mean_of_best(other_lines),
            "order_waited": math.log(1 + (now.now_s - order.arrival_s) / 3600),
        }

    def units_served(self, pod):
        """For each of the station's orders that the pod serves, as if it served no other."""
        now = self.warehouse
        served = {order: (order.unreserved & now.held[pod]).total() for order in now.station_orders}
        return {order: units for order, units in served.items() if units}

    def wait_at_station_s(self, pod):
        """Negative if the picker would wait for the pod."""
        now = self.warehouse
        drives_s = now.empty_drive_s(now.waypoint_of(pod)) + now.out_s(pod)
        arrival_s = now.now_s + drives_s + self.scenario.physics.lift_s
        if any(abs(robot.arrival_s - arrival_s) < 1e-3 for robot in now.queue):
            return UNKNOWN  # Rounding decides which of the two robots is first.
        return now.picker_free_s(r for r in now.queue if r.arrival_s < arrival_s) - arrival_s

    def pod_basics(self, pod):
        now, served = self.warehouse, self.units_served(pod)
        shares = {order: units / order.unreserved.total() for order, units in served.items()}
        age_s = sum(share * (now.now_s - order.assigned_s) for order, share in shares.items())
        passed = max(map(now.passed, served), default=0)
        first_due = min(served, key=lambda order: order.due_s, default=None)
        return {
            "pod_completes": sum(share == 1 for share in shares.values()) / 2,
            "pod_empty_min": now.empty_drive_s(now.waypoint_of(pod)) / 60,
            "pod_out_min": now.out_s(pod) / 60,
            "pod_back_min": now.map.back_s[now.station][now.pods[pod].location] / 60,
            "pod_queue_min": max(self.wait_at_station_s(pod), 0) / 60,
            "pod_urgency": now.urgency(first_due) if served else 0,
            "pod_age": math.log(1 + age_s / 60) / 2,
            "pod_passed": min(passed, 1),
            "pod_starving": passed >= 1,
        }

    def pod(self, pod):
        now = self.warehouse
        short = {order: now.shortfall(order) for order in now.waiting}
        completed = [order for order, units in short.items() if units and units <= now.held[pod]]
        return self.pod_basics(pod) | {
            "pod_units": sum(self.units_served(pod).values()) / 2,
            "pod_demanded": now.demanded(pod) / 8,
            "pod_backlog_orders": len(completed) / 4,
            "pod_backlog_units": sum(order.units for order in completed) / 4,
            "pod_backlog_urgency": sum(map(now.urgency, completed)),
            "pod_backlog_long": sum(len(order.lines) > 1 for order in completed) / 2,
            "pod_backlog_scarcity": sum(now.scarcity([*short[order]][-1]) for order in completed),
        }

    def storage(self, location):
        now = self.warehouse
        back_s, pod = now.map.back_s[now.station], now.robot.pod
        nearest_s = min(back_s[free] for free in now.free_locations())
        to_picking_min, demanded = now.map.to_picking_s[location] / 60, now.demanded(pod) / 8
        return {
            "storage_trip_min": back_s[location] / 60,
            "storage_detour_min": (back_s[location] - nearest_s) / 60,
            "storage_to_picking_min": to_picking_min,
            "storage_pod_demanded": demanded,
            "storage_pod_popularity": math.log(1 + 100 * sum(map(self.popularity, now.held[pod]))),
            "storage_demanded_min": to_picking_min * (demanded - 1),
            "storage_replenished": now.station >= now.map.pick_stations,
        }

    def move(self, choice):
        if choice == STAY:
            return {}
        now, floor = self.warehouse, self.warehouse.map
        pod, location = divmod(choice, len(floor.locations))
        score, start = self.scores[pod] - self.mean_score, now.waypoint_of(pod)
        nearer_s = floor.to_picking_s[now.pods[pod].location] - floor.to_picking_s[location]
        drives_s = now.empty_drive_s(start) + floor.estimate_s(start, floor.locations[location])
        return {
            "move_score": score,
            "move_nearer_min": nearer_s / 60,
            "move_sorting_min": 4 * score * nearer_s / 60,
            "move_drive_min": drives_s / 60,
        }

    def fleet(self, allocation):
        workers = self.scenario.reallocation.workers
        robots = self.scenario.fleet.robots - self.scenario.repositioning.robots
        pickers, pick_robots = split(allocation, workers, robots)
        return {
            "fleet_pickers": min(pickers, self.warehouse.map.pick_stations) / workers,
            "fleet_pick_robots": pick_robots / robots,
            "fleet_unchanged": (pickers, pick_robots) == split(self.allocation, workers, robots),
        }

    def context(self):
        now, scenario = self.warehouse, self.scenario
        shifts, slots = scenario.shifts, scenario.picking.order_slots
        places = scenario.picking.backlog + shifts.evening_orders + shifts.batch_orders
        is_daily = shifts.pause_h or len(scenario.demand.arrivals.daily_profile) > 1
        context = {f"is_{name}": now.decision == name for name in self.decisions} | {
            "backlog": len(now.waiting) / scenario.picking.backlog,
            "backlog_lines": fmean([len(order.lines) for order in now.waiting] or [0]) / 2,
            "overdue": self.overdue_orders() / (places + now.map.pick_stations * slots),
            "fill": now.used_slots.total() / (scenario.stock.pods * scenario.stock.pod_slots),
            "time_of_day": now.now_s / 3600 % 24 / 24 if is_daily else 0,
            "paused": now.is_paused(),
            "in_peak": self.in_peak(),
        }
        if 0 <= now.station < now.map.pick_stations:
            context |= {
                "station_orders": len(now.station_orders) / slots,
                "station_unreserved": sum(o.unreserved.total() for o in now.station_orders) / slots,
                "station_pods": len(now.queue) / 4,
                "station_reserved": sum(robot.units for robot in now.queue) / slots,
                "station_work_min": (now.picker_free_s(now.queue) - now.now_s) / 60 / 2,
            }
        return context | (self.fleet_context() if now.decision == "fleet" else {})

    def fleet_context(self):
        now, workers = self.warehouse, self.scenario.reallocation.workers
        lots = self.batch.state.status["lots"][0] + len(now.assigned_lots())
        unpromised = sum(now.held, Counter()) - now.demand
        sold_out = (sku for sku in range(len(now.unit_slots)) if sku not in unpromised)
        return {
            "fleet_orders": math.log(1 + len(now.orders) / workers) / 4,
            "fleet_lots": math.log(1 + lots / workers) / 4,
            "fleet_stockout": math.log(1 + 1000 * sum(map(self.popularity, sold_out))) / 2,
        }

    def overdue_orders(self):
        """As of the last recheck. The count is unknown if it depends on simultaneous events."""
        now, every_s = self.warehouse, self.scenario.fleet.recheck_s
        recheck_s = now.now_s // every_s * every_s
        surely_s = recheck_s - every_s * (recheck_s == now.now_s)
        orders = now.orders.values()
        most = sum(order.due_s < recheck_s >= order.entered_s for order in orders)
        fewest = sum(order.due_s < surely_s > order.entered_s for order in orders)
        return most if most == fewest else UNKNOWN

    def in_peak(self):
        return self.phase_of_arrival(0)

    def phase_of_arrival(self, back):
        """For the next order, or so many before it. Only phases seen at a decision are known."""
        if self.scenario.demand.arrivals.kind != "markov":
            return False
        times_s = arrival_times_s(self.scenario, self.seed)
        at = bisect_left(times_s, self.batch.state.arrivals["next_s"][0]) - back
        seen = (
            own for start_s, (end_s, own) in self.phases.items() if start_s <= times_s[at] < end_s
        )
        return at >= 0 and next(seen, UNKNOWN)
