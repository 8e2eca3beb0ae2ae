"""The features of `RMFS-Realtime-v1`."""

import math
from collections import Counter, defaultdict
from functools import cache
from statistics import fmean

from rmfs_gym.compiled import NOBODY
from rmfs_gym.realtime.model.entities import Phase

from . import UNKNOWN, clamp, records
from .realtime_v0 import RealtimeV0
from .realtime_work import PodValues, Prices

WAIT = WORK = -1
AWAY = Phase.QUEUED, Phase.DOCKING, Phase.CHARGING


@cache
def mean_wait_for_lorry_s(lorries):
    hours = ((n + 0.5) / 1000 for n in range(24_000))
    return 3600 * fmean(next(ship for by, ship in lorries if hour <= by) - hour for hour in hours)


class RealtimeV1(RealtimeV0):
    """For up to 64 pods and 127 SKUs. With more, the simulation compares only some of them."""

    decisions = (*RealtimeV0.decisions, "restock", "charge")

    def __init__(self, batch, seed):
        super().__init__(batch, seed)
        self.prices, self.ready, self.best_values = None, Counter(), Counter()
        self.stored_pods, self.usual_waiting, self.usual_popularity = 0, 0, 0
        self.lots_per_pod = self.scenario.stock.pod_slots / self.scenario.lot_slots

    def popularity(self, sku):
        return self.prices.popularity(sku)

    def in_peak(self):
        return self.phase_of_arrival(1)

    def follow_history(self):
        now = self.warehouse
        self.prices = self.prices or Prices(now)
        self.prices.update()
        super().follow_history()
        is_picking = now.decision in ("order", "pod", "storage")
        is_picking &= now.station < now.map.pick_stations
        self.values = PodValues(now, self.prices) if is_picking else None

    def turn_to(self, station):
        super().turn_to(station)
        self.values = PodValues(self.warehouse, self.prices)

    def note_choice(self, choice):
        """While a station keeps slots empty, its robots compare pods without any decision."""
        super().note_choice(choice)
        now = self.warehouse
        if self.values:
            keeps_waiting = now.decision == "storage" and now.stations[now.station].waits
            known = UNKNOWN if keeps_waiting or choice == WAIT else 1
            self.ready[now.station] = known * (self.values.ready_next + self.values.ready_later)
            self.best_values[now.station] = known * self.values.best_value

    def in_lines(self, units):
        return units / self.prices.units_per_line

    def order(self, choice):
        now, values, load = self.warehouse, self.values, self.load
        if choice == WAIT:
            free = 1 - len(now.station_orders) / self.scenario.picking.order_slots
            return {"order_waits": 1, "order_waits_slots": free, "order_lull_waits": load["lull"]}
        order = now.order_with_id(choice)
        lines, missing = Counter(order.lines), [*now.shortfall(order)][:16]
        served = lines & now.under_way
        on_next_pod = lines & now.held[now.queue[0].pod] if now.queue else {}

        def of_best_pods(measure):
            return [values.of_best_pod([sku], measure) for sku in missing] or [0]

        row = self.order_basics(order) | {
            "order_units": self.in_lines(order.units) / 4,
            "order_served_units": self.in_lines(served.total()) / 4,
            "order_work": self.prices.work(order, lines) / 4,
            "order_served_work": self.prices.work(order, served) / 2,
            "order_next_work": self.prices.work(order, on_next_pod) / 2,
            "order_shared_lines": sum(sku in values.open_units for sku in missing),
            "order_regret": sum(map(values.regret, missing)),
            "order_pod_open": fmean(of_best_pods(values.open)) / 2,
            "order_pod_closing": fmean(of_best_pods(values.closing)),
            "order_fetch_min": sum(of_best_pods(now.out_s)) / 60,
            "order_missing_scarcity": sum(map(now.scarcity, missing)),
            "order_last_units": sum(units == now.under_way[sku] for sku, units in lines.items()),
        }
        return row | {
            "order_crowded_in_time": load["crowding"] * (not row["order_overdue"]),
            "order_crowded_lines": load["crowding"] * row["order_missing_lines"],
            "order_crowded_passed": load["crowding"] * row["order_passed"],
            "order_crowded_starving": load["crowding"] * row["order_starving"],
            "order_bulk_served_units": load["bulk"] * row["order_served_units"],
            "order_bulk_lines": load["bulk"] * row["order_missing_lines"],
            "order_bulk_shared": load["bulk"] * row["order_shared_lines"],
            "order_bulk_scarcity": load["bulk"] * row["order_scarcity"],
        }

    def pod(self, pod):
        now, units = self.warehouse, sum(self.units_served(pod).values())
        row = self.pod_basics(pod) | {
            "pod_for_backlog": not units,
            "pod_units": self.in_lines(units) / 2,
            "pod_work": self.values.open(pod) / 2,
            "pod_scarcity": sum(map(now.scarcity, now.held[pod] & self.values.open_units)),
            "pod_skus": len(now.held[pod]) / self.lots_per_pod,
            "pod_idle_min": max(-self.wait_at_station_s(pod), 0) / 60,
        }
        return row | {
            **self.backlog_served(pod),
            "pod_crowded_completes": self.load["crowding"] * row["pod_completes"],
            "pod_bulk_units": self.load["bulk"] * row["pod_units"],
        }

    def backlog_served(self, pod):
        now, row = self.warehouse, Counter()
        for order in now.waiting:
            short = now.shortfall(order)
            brought, still_short = short & now.held[pod], short - now.held[pod]
            work = self.prices.work(order, brought)
            if still_short:
                row["pod_opening_work" if len(still_short) == 1 else "pod_other_work"] += work / 4
                continue
            row["pod_single_work" if len(order.lines) == 1 else "pod_closing_work"] += work / 2
            row["pod_backlog_units"] += self.in_lines(brought.total()) / 4
            row["pod_backlog_orders"] += len(brought) / 4
            row["pod_backlog_scarcity"] += sum(map(now.scarcity, brought))
            row["pod_backlog_urgency"] += len(brought) * now.urgency(order)
        return row

    def storage(self, location):
        now, floor = self.warehouse, self.warehouse.map
        trip_min = floor.back_s[now.station][location] / 60
        open_stations = (n for n in range(floor.pick_stations) if not now.stations[n].closed)
        times_s = [floor.out_s[station][location] for station in open_stations]
        to_picking_min = min(times_s, default=floor.to_picking_s[location]) / 60
        row = {
            "storage_trip_min": trip_min,
            "storage_to_picking_min": to_picking_min,
            "storage_waiting_min": to_picking_min * self.carried["pod_waiting"],
            "storage_popular_min": to_picking_min * self.carried["pod_popularity"],
            "storage_restocked_min": to_picking_min * (now.station >= floor.pick_stations),
            "storage_lull_min": self.load["lull"] * trip_min,
        }
        if self.values and any(now.holders[sku] for sku in self.values.wanted_skus):
            row["storage_next_min"] = self.values.of_best_pod(
                self.values.wanted_skus,
                lambda pod: floor.estimate_s(floor.locations[location], now.waypoint_of(pod)) / 60,
            )
        return row

    def next_lot(self):
        state = self.batch.state
        return records(state.lots[0])[state.status["first_lot"][0]]

    def share_of_pod(self, lot):
        return lot.units * self.warehouse.unit_slots[lot.sku] / self.scenario.stock.pod_slots

    def restock(self, pod):
        now, lot = self.warehouse, self.next_lot()
        due = [other for other in now.assigned_lots() if other.pod == pod]
        last_station = self.batch.state.pod_stock["lots_station"][0, pod]
        seen = [other for other in now.lots_at(last_station) if other.pod == pod] if due else []
        room = 1 - now.used_slots[pod] / self.scenario.stock.pod_slots
        room -= sum(map(self.share_of_pod, due))
        row = {
            "restock_due": bool(due),
            "restock_left": room - self.share_of_pod(lot),
            "restock_holds_sku": lot.sku in [*now.held[pod], *(other.sku for other in seen)],
        }
        if not due:
            row |= {
                "restock_trip_min": now.out_s(pod) / 60,
                "restock_room": room,
                "restock_skus": len(now.held[pod]) / self.lots_per_pod,
                "restock_to_picking_min": now.map.to_picking_s[now.pods[pod].location] / 60,
            }
        return row

    def charge(self, charger):
        if charger == WORK:
            return {}
        now, pause_h = self.warehouse, self.scenario.shifts.pause_h
        levels = [own.charge_kj / self.scenario.battery.capacity_kj for own in now.batteries]
        level = levels[now.robot_number]
        hours = 24 - (now.now_s - 3600 * pause_h[0]) / 3600 % 24 if pause_h else math.inf
        row = {
            "charge_no_work": not self.has_work(),
            "charge_lasts": fmean(levels) - min(hours / 10, 1),
        }
        if now.robot.phase == Phase.CHARGING:
            lead = level - min(levels)
            return row | {"charge_stays": 1, "charge_stays_level": level, "charge_stays_lead": lead}
        others = [n for n in range(len(levels)) if n != now.robot_number]
        away = [n for n in others if now.robots[n].phase in AWAY]
        return row | {
            "charge_goes": 1,
            "charge_goes_level": level,
            "charge_goes_emptier": fmean(
                [levels[n] < level for n in others if n not in {*away, *now.failed}] or [0]
            ),
            "charge_goes_ahead": min(sum(now.batteries[n].charger == charger for n in away), 2),
            "charge_drive_min": now.empty_drive_s(now.map.chargers[charger]) / 60,
        }

    def has_work(self):
        now, station = self.warehouse, self.warehouse.robot.assigned_station
        if station == NOBODY:
            return True
        if now.is_paused() or now.is_within(now.closures_of(station), lead_s=300):
            return False
        if station >= now.map.pick_stations:
            return any(now.pods[lot.pod].robot == NOBODY for lot in now.lots_at(station))
        orders = now.orders_at(station)
        is_full = len(orders) == self.scenario.picking.order_slots
        return any(order.unreserved for order in orders) or is_full or now.stations[station].waits

    def context(self):
        now, self.load = self.warehouse, self.load_features()
        context = super().context() | self.load | self.other_stations()
        context["work_per_visit"] = self.prices.work_per_visit() / 5
        if self.values:
            context |= self.station_outlook() | self.pods_under_way()
        if now.decision == "storage":
            self.carried = self.carried_pod()
            context |= self.carried
        if now.decision == "restock":
            context["lot_space"] = 4 * self.share_of_pod(self.next_lot())
            context["lots_queued"] = min(self.batch.state.status["lots"][0] / 8, 2)
        return context

    def load_features(self):
        now, demand = self.warehouse, self.scenario.demand
        turnover_s = len(now.orders) * now.now_s / (now.completed + 20)
        shares = demand.priority_share, 1 - demand.priority_share
        allowed_s = fmean((demand.priority_due_s, demand.due_s), shares)
        if demand.cutoffs:
            lorries = [(o.order_by_h + d, o.ship_by_h + d) for d in (0, 24) for o in demand.cutoffs]
            allowed_s = mean_wait_for_lorry_s(tuple(lorries))
        few_orders = min(100, self.scenario.picking.backlog / 2)
        return {
            "crowding": clamp((turnover_s / allowed_s - 0.55) / (1.05 - 0.55), 0, 1),
            "bulk": clamp(math.log(self.prices.units_per_line / 1.5, 12 / 1.5), 0, 1),
            "lull": clamp(1 - len(now.waiting) / few_orders, 0, 1),
        }

    def other_stations(self):
        now, slots = self.warehouse, self.scenario.picking.order_slots
        others = [n for n in range(now.map.pick_stations) if n != now.station]
        if self.scenario.fleet.dispatch != "station":  # Each `pod` decision renews them all.
            self.ready = self.best_values = defaultdict(lambda: UNKNOWN)
        return {
            "others_ready": fmean([self.ready[n] for n in others] or [0]) / 4,
            "others_best_value": fmean([self.best_values[n] for n in others] or [0]) / 4,
            "others_orders": fmean([len(now.orders_at(n)) for n in others] or [0]) / slots,
        }

    def station_outlook(self):
        now, values = self.warehouse, self.values
        own = [robot for robot in now.robots if robot.assigned_station == now.station]
        free_s = min((robot.booked_until_s for robot in own), default=math.inf)
        return {
            "station_open_lines": len(values.open_units) / self.scenario.picking.order_slots,
            "station_ready_next": values.ready_next / 4,
            "station_ready_later": values.ready_later / 4,
            "station_closing": values.one_line_short / 16,
            "station_best_value": values.best_value / 4,
            "next_robot_min": clamp((free_s - now.now_s) / 60, 0, 3),
        }

    def pods_under_way(self):
        now = self.warehouse
        if not now.queue:
            return {}
        first, *later = now.queue
        is_handling = now.now_s < now.unit_handled_s() - 1e-9
        if self.scenario.picking.variation:
            is_handling = now.stations[now.station].is_handling
        in_hand = now.last_taken[now.station].order if is_handling else NOBODY
        last_picks = sum(
            order.units - order.taken.total() == units and order.number != in_hand
            for order, _, units in first.reserved
        )
        later_picks = sum(not order.unreserved for robot in later for order, _, _ in robot.reserved)
        return {
            "next_pod_units": self.in_lines(first.units) / 4,
            "next_pod_completes": last_picks / 4,
            "next_pod_min": max(first.arrival_s - now.now_s, 0) / 60,
            "later_pod_completes": later_picks / 4,
        }

    def carried_pod(self):
        """What is usual is a mean over the pods stored so far, which forgets from the 200th on."""
        now, pod = self.warehouse, self.warehouse.robot.pod
        waiting, share = self.prices.waiting_work(pod), sum(map(self.popularity, now.held[pod]))
        popularity = math.log2(1 + share / (self.lots_per_pod / len(now.unit_slots)))
        self.stored_pods += 1
        weight = 1 / min(self.stored_pods, 200)
        self.usual_waiting = (1 - weight) * self.usual_waiting + weight * waiting
        self.usual_popularity = (1 - weight) * self.usual_popularity + weight * popularity
        return {
            "pod_waiting": (waiting - self.usual_waiting) / (self.usual_waiting + 2),
            "pod_popularity": popularity - self.usual_popularity,
        }
