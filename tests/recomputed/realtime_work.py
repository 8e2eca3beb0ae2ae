"""Version 1's popularity, work and value of pods, as `docs/realtime.md` defines them."""

import math
from collections import Counter
from functools import cache

import pytest

from rmfs_gym.realtime.model.events import Logged

from . import UNKNOWN, clamp


class Prices:
    """Follows the event log, from the first decision on. Work is counted in mean lines."""

    def __init__(self, warehouse):
        self.warehouse, self.skus = warehouse, len(warehouse.unit_slots)
        self.counts = [len(warehouse.holders[sku]) + 0.5 for sku in range(self.skus)]
        self.lines = self.units = self.raw_prices = self.rewarded_work = self.reserved_work = 0
        self.of_unit = {}

    @property
    def units_per_line(self):
        return self.units / self.lines if self.lines else 1

    def popularity(self, sku):
        return self.counts[sku] / self.all_counts

    def work(self, order, units):
        """Of these units of an order, by SKU."""
        return sum(self.of_unit[order.number, sku] * count for sku, count in units.items())

    def update(self):
        scales, self.all_counts = [self.units_per_line], sum(self.counts)
        for entry in self.warehouse.new_entries:
            if entry.kind == Logged.ORDERED:
                self.price_line(entry)
                scales.append(self.units_per_line)
        self.check_reward(scales)

    def price_line(self, line):
        self.counts[line.sku] += (1 + 1 / (8 * self.skus)) ** self.lines
        self.all_counts = sum(self.counts)
        rarity = min((self.popularity(line.sku) * self.skus) ** -0.5, 4)
        price = 0.2 * line.units + rarity**1.4
        self.lines, self.units = self.lines + 1, self.units + line.units
        self.raw_prices += price
        self.of_unit[line.order, line.sku] = price / (self.raw_prices / self.lines) / line.units

    def check_reward(self, scales):
        """The reward counts work in mean units, by one of the scales since the last decision."""
        now, before = self.warehouse, self.reserved_work
        orders = now.orders.values()
        self.reserved_work = sum(self.work(o, Counter(o.lines) - o.unreserved) for o in orders)
        work = self.reserved_work - before + sum(self.work(o, o.lines) for o in now.completed_now)
        reward = now.batch.state.step_terms[0, now.batch.terms.index("work")]
        assert reward == pytest.approx(
            clamp(reward, work * min(scales), work * max(scales)), abs=1e-3
        )
        self.rewarded_work += reward

    def work_per_visit(self):
        """With a first guess of ten visits with a work of 4."""
        work = self.rewarded_work / self.units_per_line
        return (work + 10 * 4) / (self.warehouse.pod_visits() + 10)

    def lot_of_work(self, order, sku):
        """That of a line, up to the units of the largest lot."""
        most_units = self.warehouse.scenario.replenishment.lot_units[1]
        return self.work(order, {sku: min(order.lines[sku], most_units)})

    def waiting_work(self, pod):
        """Of the waiting orders of one line whose SKU the pod holds."""
        singles = ((o, *o.lines) for o in self.warehouse.waiting if len(o.lines) == 1)
        return sum(
            self.lot_of_work(o, sku) for o, sku in singles if sku in self.warehouse.held[pod]
        )


class PodValues:
    """What each pod is worth to the deciding pick station."""

    def __init__(self, warehouse, prices):
        self.warehouse, self.prices = warehouse, prices
        self.open_units, self.open_work, self.closing_work = Counter(), Counter(), Counter()
        for order in warehouse.station_orders:
            for sku, units in order.unreserved.items():
                self.open_units[sku] += units
                self.open_work[sku] += prices.work(order, {sku: units})
        self.ready_next = self.ready_later = self.one_line_short = 0
        for order in warehouse.waiting:
            if order.lines.keys() & warehouse.under_way.keys():
                self.add_served_order(order)
        self.wanted_skus = [*self.open_units, *self.closing_work]
        self.trip_cost, self.value = prices.work_per_visit() / 64, cache(self.uncached_value)
        self.best_pod, self.best_value = self.best_for(self.wanted_skus)

    def add_served_order(self, order):
        now, missing = self.warehouse, self.warehouse.shortfall(order)
        if len(missing) == 1:
            (sku,) = missing
            self.one_line_short += 1
            self.closing_work[sku] += 0.42 * self.prices.lot_of_work(order, sku)
        elif not missing and order.lines.keys() & now.held[now.queue[0].pod].keys():
            self.ready_next += self.prices.work(order, order.lines)
        elif not missing:
            self.ready_later += self.prices.work(order, order.lines)

    def open(self, pod):
        """The work for the station's orders. Where several need a SKU, at their mean price."""
        units = self.warehouse.held[pod] & self.open_units
        return sum(n * self.open_work[sku] / self.open_units[sku] for sku, n in units.items())

    def closing(self, pod):
        return sum(self.closing_work[sku] for sku in self.warehouse.held[pod])

    def uncached_value(self, pod):
        work = self.prices.waiting_work(pod) + self.open(pod) + self.closing(pod)
        return work - self.trip_cost * self.warehouse.out_s(pod)

    def best_for(self, skus):
        """The best pod with one of the SKUs, and its value. In a tie the pod is None."""
        pods = {pod for sku in skus for pod in self.warehouse.holders[sku]}
        if not pods:
            return None, 0
        best, *others = sorted(pods, key=self.value, reverse=True)
        is_tie = others and math.isclose(self.value(best), self.value(others[0]), abs_tol=1e-4)
        return None if is_tie else best, self.value(best)

    def of_best_pod(self, skus, measure):
        pod, _ = self.best_for(skus)
        return UNKNOWN if pod is None else measure(pod)

    def regret(self, sku):
        return clamp((self.best_value - self.best_for([sku])[1]) / 4, -1, 1)
