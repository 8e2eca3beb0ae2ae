"""The features and the measures of `RMFS-Wave-v0`."""

import math
from collections import Counter
from statistics import fmean

from rmfs_gym.compiled import NOBODY

from . import ratio, records

UNLIMITED = 10**6


class WaveV0:
    def __init__(self, batch, seed):
        self.batch, self.scenario, self.picking = batch, batch.scenario, batch.scenario.picking
        trips, physics = batch.state.floor.trips, batch.scenario.physics
        self.trips, self.stations = [records(own) for own in trips], range(len(trips))
        for trip in (trip for own in self.trips for trip in own):
            trip.out_kj = physics.lift_kj + physics.loaded_kj_s * trip.out_s
            trip.back_kj = physics.lift_kj + physics.loaded_kj_s * trip.back_s
            trip.round_kj = trip.out_kj + trip.back_kj
        self.dearest_kj = max(trip.out_kj for own in self.trips for trip in own)
        self.dearest_kj += max(trip.back_kj for own in self.trips for trip in own)
        places = range(len(self.trips[0]))
        self.ranked = sorted(places, key=lambda place: min(own[place].out_s for own in self.trips))
        self.is_finite = self.scenario.stock.units is not None
        self.fetched, self.driven, self.priced_wave = [], Counter(), None

    def note_choice(self, choice):
        if self.decision == "order":
            self.order_number, self.station = divmod(choice, len(self.stations))
        elif self.decision == "pod":
            trip = self.trips[self.station][self.pods[choice].location]
            self.driven.update(kj=trip.out_kj, metres=trip.out_m, trips=1)
            self.fetched.append(choice)
            self.priced_wave = None
        else:
            trip = self.trips[self.pods[self.fetched.pop(0)].station][choice]
            self.driven.update(kj=trip.back_kj, metres=trip.back_m)

    def read_state(self):
        """With unlimited stock a line needs one unit, whatever its size."""
        state, self.wave = self.batch.state, int(self.batch.state.status["wave"][0])
        self.pods, self.orders = records(state.pods[0]), records(state.orders[0])
        self.orders = self.arrived_by(min(self.wave, self.scenario.waves - 1))
        for pod, shelves in zip(self.pods, state.holdings[0].tolist(), strict=True):
            pod.held = Counter({sku: n if self.is_finite else UNLIMITED for sku, n in shelves})
        for order, lines in zip(self.orders, state.lines[0], strict=False):
            order.ordered = dict(lines[: order.lines][["sku", "units"]].tolist())
            order.needs = Counter(order.ordered if self.is_finite else order.ordered.keys())

    def arrived_by(self, wave):
        backlog = self.picking.backlog or self.picking.wave_orders
        return self.orders[: backlog + wave * self.picking.wave_orders]

    def owed_after(self, wave):
        """The orders that should have been assigned by the end of the wave, and are not."""
        assigned = sum(NOBODY != order.wave <= wave for order in self.orders)
        return (
            min((wave + 1) * self.picking.wave_orders, self.batch.state.orders.shape[1]) - assigned
        )

    def features(self, ids):
        self.decision = self.batch.pending(0).label
        self.read_state()
        self.waiting = [order for order in self.orders if order.wave == NOBODY]
        current = [order for order in self.orders if order.wave == self.wave]
        self.at = [[order for order in current if order.station == n] for n in self.stations]
        self.away = [
            [pod for pod in self.pods if pod.away and pod.station == n] for n in self.stations
        ]
        self.spare = [sum((pod.held for pod in pods), Counter()) for pods in self.away]
        for order in current:
            self.spare[order.station].subtract(order.needs)
        unsettled = [self.orders[self.order_number]] if self.decision == "pod" else []
        self.wanted = sum((order.needs for order in self.waiting + unsettled), Counter())
        if self.decision != "storage" and self.priced_wave != self.wave:
            self.priced_wave, self.lacking = self.wave, self.lacking_skus()
        describe = getattr(self, self.decision)
        return [{"valid": 1, **describe(choice)} for choice in ids], self.context()

    def lacking_skus(self):
        """They are found at a wave's first decision, and again after each pod that is fetched."""
        return {sku for sku in self.wanted if all(spare[sku] <= 0 for spare in self.spare)}

    def scaled(self, energy_kj):
        return energy_kj / (self.dearest_kj / 2)

    def sku_price(self, sku, station):
        stored = (pod for pod in self.pods if sku in pod.held and not pod.away)
        prices_kj = [
            self.trips[station][pod.location].round_kj / len(self.lacking & pod.held.keys() | {sku})
            for pod in stored
        ]
        return self.scaled(min(prices_kj, default=self.dearest_kj))

    def lowest_sku_price(self, sku):
        return min(self.sku_price(sku, station) for station in self.stations)

    def missing(self, order, station):
        return [sku for sku, need in order.needs.items() if self.spare[station][sku] < need]

    def price(self, order, station):
        return sum(self.sku_price(sku, station) for sku in self.missing(order, station))

    def lowest_price(self, order, but=None):
        """At a station with a free slot, and no more than the dearest round trip."""
        others = (n for n in self.stations if n != but and self.room(n))
        return min([self.scaled(self.dearest_kj), *(self.price(order, n) for n in others)])

    def room(self, station):
        return 1 - len(self.at[station]) / self.picking.station_orders

    def lead(self, station):
        lines = [sum(len(order.needs) for order in orders) for orders in self.at]
        return (lines[station] - fmean(lines)) / 4

    def popularity(self, pod):
        shares = self.batch.state.demand.popularity
        return fmean(shares[sku] for sku in pod.held) / fmean(shares) - 1

    def order(self, choice):
        number, station = divmod(choice, len(self.stations))
        order = self.orders[number]
        missing, price = self.missing(order, station), self.price(order, station)
        elsewhere = self.lowest_price(order, but=station)
        others = (other for other in self.waiting if other is not order)
        return {
            "order_served_lines": (len(order.needs) - len(missing)) / 2,
            "order_served": not missing,
            "order_missing_lines": len(missing) / 2,
            "order_price": price,
            "order_price_elsewhere": elsewhere,
            "order_regret": 4 * (price - elsewhere),
            "order_served_elsewhere": any(
                n != station and self.room(n) and not self.missing(order, n) for n in self.stations
            ),
            "order_wanted": sum(other.needs[sku] for other in others for sku in missing) / 4,
            "order_station_room": self.room(station),
            "order_station_lead": self.lead(station),
        }

    def pod(self, number):
        pod, spare = self.pods[number], self.spare[self.station]
        trip, lacking = self.trips[self.station][pod.location], self.lacking & pod.held.keys()
        nearest_kj = min(trips[pod.location].round_kj for trips in self.trips)
        completed = [
            order
            for order in self.unserved()
            if all(spare[sku] + pod.held[sku] >= need for sku, need in order.needs.items())
        ]
        return {
            "pod_units": (-spare & pod.held).total() / 2,
            "pod_completes": -spare <= pod.held,
            "pod_lacking": len(lacking) / 4,
            "pod_worth": sum(map(self.lowest_sku_price, lacking)),
            "pod_demanded": (pod.held & self.wanted).total() / 8,
            "pod_backlog_orders": len(completed) / 4,
            "pod_backlog_worth": sum(map(self.lowest_price, completed)),
            "pod_out": self.scaled(trip.out_kj),
            "pod_back": self.scaled(trip.back_kj),
            "pod_detour": 4 * self.scaled(trip.round_kj - nearest_kj),
            "pod_popularity": self.popularity(pod),
        }

    def unserved(self):
        with_room = [station for station in self.stations if self.room(station)]
        return [o for o in self.waiting if all(self.missing(o, n) for n in with_room)]

    def share_nearer(self, location):
        return self.ranked.index(location) / len(self.ranked)

    def storage(self, location):
        pod, places = self.pods[self.fetched[0]], range(len(self.trips[0]))
        trips, taken = self.trips[pod.station], {p.location for p in self.pods if not p.away}
        nearest_kj = min(trips[place].back_kj for place in places if place not in taken)
        nearer, back_kj = self.share_nearer(location), trips[location].back_kj
        rivals = (n for n in self.stations if n != pod.station and self.away[n])
        rival_kj = min((self.trips[n][location].back_kj for n in rivals), default=back_kj)
        return {
            "storage_detour": 4 * self.scaled(back_kj - nearest_kj),
            "storage_to_picking": nearer,
            "storage_rivalry": 4 * self.scaled(back_kj - rival_kj),
            "storage_pod_popularity": self.popularity(pod),
            "storage_popular_near": self.popularity(pod) * (1 - nearer),
        }

    def context(self):
        wave_orders, away = self.picking.wave_orders, sum(map(len, self.away))
        context = {
            f"is_{self.decision}": 1,
            "pods_away": away / wave_orders,
            "elapsed": self.wave / self.scenario.waves,
        }
        if self.decision == "storage":
            return context | {
                "station_pods": len(self.away[self.pods[self.fetched[0]].station]) / away
            }
        if self.decision == "pod":
            context["station_room"] = self.room(self.station)
            context["station_lead"] = self.lead(self.station)
        free_slots = sum(self.picking.station_orders - len(orders) for orders in self.at)
        return context | {
            "quota": min(self.owed_after(self.wave), free_slots) / wave_orders,
            "unserved": len(self.unserved()) / wave_orders,
            "outlook": 4 * sum(map(self.lowest_sku_price, self.lacking)) / wave_orders,
        }

    def most_visits(self, order):
        """If each pod held the fewest units that a pod can hold."""
        fewest = self.scenario.stock.units[0] if self.is_finite else UNLIMITED
        return sum(
            min(math.ceil(need / fewest), sum(sku in pod.held for pod in self.pods))
            for sku, need in order.needs.items()
        )

    def measures(self):
        self.read_state()
        unserved = charged_visits = 0
        for wave in range(self.scenario.waves):
            left = (o for o in self.arrived_by(wave) if o.wave == NOBODY or o.wave > wave)
            unserved += self.owed_after(wave)
            charged_visits += self.owed_after(wave) * max(map(self.most_visits, left), default=0)
        units = sum(sum(order.ordered.values()) for order in self.orders if order.wave != NOBODY)
        energy_kj = self.driven["kj"] + charged_visits * self.dearest_kj
        visits = self.driven["trips"] + charged_visits
        return {
            "energy_kj": energy_kj,
            "kj_per_unit": ratio(energy_kj, units),
            "pod_visits": visits,
            "pile_on": ratio(units, visits),
            "distance_m": self.driven["metres"],
            "unserved_orders": unserved,
            "trip_kj": self.driven["kj"],
            "trips": self.driven["trips"],
        }
