"""Why pickers have no pod, from the event log."""

import math
from collections import Counter, defaultdict, deque

from recount import stock_of

from rmfs_gym.realtime.model.events import Logged

from . import between


def is_disturbed(scenario):
    """Whether a picker's state between two entries of the log is unknown, or the end is early."""
    return scenario.is_disrupted or scenario.picking.variation or scenario.demand.total_orders


def idle_shares(log):
    """Sampled at each recheck.

    The log does not say which stations are closed, nor which events precede the recheck at 0 s.
    """
    names = [f"idle_for_{cause}" for cause in ("robots", "stock", "orders", "chargers")]
    if log.scenario.reallocation.workers or is_disturbed(log.scenario):
        return dict.fromkeys(names)
    pickers, entries, causes = Pickers(log), deque(log.entries), Counter()
    begin_s, end_s = (3600 * hour for hour in log.scenario.shifts.pause_h or (0, 0))
    ends_at_recheck = log.scenario.demand.replay and len(log.measured(Logged.COMPLETED)) == len(
        log.orders
    )
    for time_s in range(
        0, math.ceil(log.end_s) + ends_at_recheck, int(log.scenario.fleet.recheck_s)
    ):
        while entries and entries[0].time_s < time_s:
            pickers.follow(entries.popleft())
        if time_s >= log.start_s and not begin_s <= time_s < end_s:
            causes.update(
                pickers.cause(n, time_s) if time_s else None for n in range(log.map.pick_stations)
            )
    samples = causes.total()
    return {
        name: between(causes[name] / samples, (causes[name] + causes[None]) / samples)
        for name in names
    }


class Pickers:
    """What the pickers have before them, entry by entry."""

    def __init__(self, log):
        self.scenario, self.waiting, self.queued_robots = log.scenario, {}, 0
        self.orders, self.station_of, self.handled_s = Counter(), {}, defaultdict(float)
        self.unclaimed = Counter()
        for (_, sku), units in stock_of(log.batch).items():
            self.unclaimed[sku] += units
        for entry in log.entries:
            self.unclaimed[entry.sku] += {Logged.TAKEN: 1, Logged.PUT: -entry.units}.get(
                entry.kind, 0
            )

    def follow(self, entry):
        picking = self.scenario.picking
        match entry.kind:
            case Logged.ORDERED:
                self.waiting.setdefault(entry.order, Counter())[entry.sku] = entry.units
            case Logged.ASSIGNED:
                self.unclaimed.subtract(self.waiting.pop(entry.order))
                self.orders[entry.station] += 1
            case Logged.COMPLETED:
                self.orders[entry.station] -= 1
            case Logged.PUT:
                self.unclaimed[entry.sku] += entry.units
            case Logged.TAKEN:
                self.handled_s[entry.station] = entry.time_s + picking.handle_s - picking.pick_s
            case Logged.ARRIVED:
                self.station_of[entry.robot] = entry.station
            case Logged.LEFT | Logged.PASSED_ON:
                self.station_of.pop(entry.robot, None)
            case Logged.QUEUED | Logged.CALLED:
                self.queued_robots += 1 if entry.kind == Logged.QUEUED else -1

    def cause(self, station, time_s):
        if station in self.station_of.values() or time_s < self.handled_s[station]:
            return "busy"
        is_full = self.orders[station] == self.scenario.picking.order_slots
        if is_full or any(lines <= self.unclaimed for lines in self.waiting.values()):
            return "idle_for_chargers" if self.queued_robots else "idle_for_robots"
        # A constant backlog is empty only while `stock.pause_orders_below` holds orders back.
        lacks_orders = self.scenario.demand.has_arrivals and not self.waiting
        return "idle_for_orders" if lacks_orders else "idle_for_stock"
