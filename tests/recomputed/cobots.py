"""The features and the measures of `RMFS-Cobots-v0`. Lengths are in mm until they are scaled."""

import math
from collections import Counter
from itertools import pairwise, permutations, product
from statistics import fmean

from rmfs_gym.compiled import NOBODY
from rmfs_gym.decisions.copies import fork_into
from rmfs_gym.envs import description_of

from . import UNKNOWN, records


class CobotsV0:
    def __init__(self, batch, seed):
        self.batch, self.scenario, goods = batch, batch.scenario, batch.state.goods
        self.apart, self.shelves = goods.distances_mm.tolist(), records(goods.copies)
        self.depots, self.capacity_g = range(goods.depots), 1000 * self.scenario.capacity_kg
        self.orders, self.built = None, 0

    def note_choice(self, choice):
        pass

    def read_orders(self):
        state, pool = self.batch.state, self.batch.pool
        self.orders = records(state.orders[0])
        for order, alone in zip(self.orders, state.alone_mm[0].tolist(), strict=True):
            order.lines, order.alone = dict(pool.lines_of(order.basket)), alone
            order.weight_g = sum(int(pool.unit_g[sku]) * n for sku, n in order.lines.items())
            for depot in self.depots:
                self.check_tour_alone(order, depot)
        self.reach = fmean(min(order.alone) for order in self.orders)
        weight_g = sum(order.weight_g for order in self.orders)
        self.first_limit = math.ceil(weight_g / self.capacity_g / len(self.depots))

    def check_tour_alone(self, order, depot):
        """It comes from a heuristic, which is exact for one unit and can never beat brute force."""
        choices = product(*({own.spot for own in self.shelves_of(sku)} for sku in order.lines))
        if len(order.lines) <= 3:
            least = min(self.length(depot, way) for own in choices for way in permutations(own))
            assert order.alone[depot] >= least - 2  # Each distance is rounded to a millimetre.
            assert order.alone[depot] == least or sum(order.lines.values()) > 1

    def read_state(self):
        state = self.batch.state
        if self.orders is None:
            self.read_orders()
        self.tours = records(state.tours[0])[: len(state.first_order[0])]
        for order, batch in zip(self.orders, state.orders["batch"][0].tolist(), strict=True):
            order.batch = batch
        for shelf in self.shelves:
            shelf.left = shelf.units
        for number, tour in enumerate(self.tours):
            tour.picks = records(state.picks[0, number, : tour.picks])
            tour.orders = [order for order in self.orders if order.batch == number]
            tour.weight_g = sum(order.weight_g for order in tour.orders)
            tour.spots = [self.shelves[pick.copy].spot for pick in tour.picks]
            tour.length = self.length(tour.depot, tour.spots)
            for pick in tour.picks:
                self.shelves[pick.copy].left -= pick.units
        self.waiting = [order for order in self.orders if order.batch == NOBODY]
        self.waiting_g = sum(order.weight_g for order in self.waiting)
        batches = max(order.batch for order in self.orders) + 1
        self.built = max(self.built, batches)

    def shelves_of(self, sku):
        return [shelf for shelf in self.shelves if shelf.sku == sku]

    def length(self, depot, spots):
        return sum(self.apart[start][end] for start, end in pairwise([depot, *spots, depot]))

    def detour(self, tour, spot):
        places = range(len(tour.spots) + 1)
        tours = ([*tour.spots[:at], spot, *tour.spots[at:]] for at in places)
        return min(self.length(tour.depot, spots) for spots in tours) - tour.length

    def detours(self, order, tour):
        """For each line, the least detour and the spot that it leads to.

        An exchange frees stock, so for one of those a shelf may be empty.
        """
        found = {}
        for sku in order.lines:
            spots = [own.spot for own in self.shelves_of(sku) if own.left or not self.waiting]
            spot = min(spots, key=lambda spot: max(self.detour(tour, spot), 0))
            found[sku] = self.detour(tour, spot), spot
        return found

    def way(self, sku):
        spots = [shelf.spot for shelf in self.shelves_of(sku)]
        return min(self.length(depot, [spot]) for depot in self.depots for spot in spots)

    def batches_left(self):
        """For each depot, while batch `self.number` is being built."""
        limit = max(self.first_limit, self.number // len(self.depots) + 1)
        used = Counter(tour.depot for tour in self.tours[: self.number])
        return limit, [limit - used[depot] for depot in self.depots]

    def features(self, ids):
        self.read_state()
        self.decision, self.ids = self.batch.pending(0).label, ids
        self.number = int(self.batch.state.status["batch"][0])
        self.tour, self.turns = self.tours[self.number], int(self.batch.state.status["turns"][0])
        self.slack = math.ceil((self.waiting_g + self.tour.weight_g) / self.capacity_g)
        self.slack -= (self.waiting_g + self.tour.weight_g) / self.capacity_g
        if self.decision == "order" and self.tour.orders:
            self.listed = {n: self.detours(self.orders[n], self.tour) for n in ids}
        describe = getattr(self, self.decision)
        return [{"valid": 1, **describe(choice)} for choice in ids], self.context()

    def context(self):
        alone = [min(order.alone) / self.reach for order in self.waiting]
        return {
            f"is_{self.decision}": 1,
            "exchanges_left": 1 - self.turns / (self.scenario.exchanges * len(self.orders) or 1),
            "load": self.tour.weight_g / self.capacity_g,
            "tour": self.tour.length / self.reach,
            "waiting": len(self.waiting) / len(self.orders),
            "waiting_batches": self.waiting_g / self.capacity_g / 8,
            "waiting_alone": fmean(alone or [0]),
            "waiting_work": sum(alone) / 32,
            "slack": self.slack,
        }

    def company_g(self, order, sku):
        return sum(o.weight_g for o in self.waiting if o is not order and sku in o.lines)

    def first_order(self, order):
        _, left = self.batches_left()
        best, *others = sorted(order.alone[depot] for depot in self.depots if left[depot])
        company_g = sum(self.company_g(order, sku) for sku in order.lines)
        return {
            "order_first_alone": best / self.reach,
            "order_first_regret": (min(others, default=best) - best) / self.reach,
            "order_first_load": order.weight_g / self.capacity_g,
            "order_first_lines": len(order.lines) / 2,
            "order_first_company": min(company_g / self.capacity_g, 1),
        }

    def order(self, number):
        order, tour = self.orders[number], self.tour
        if not tour.orders:
            return self.first_order(order)
        detours = {sku: length / self.reach for sku, (length, _) in self.listed[number].items()}
        room_g = self.capacity_g - tour.weight_g - order.weight_g
        load, alone = order.weight_g / self.capacity_g, min(order.alone) / self.reach
        closes = all(other.weight_g > room_g for other in self.waiting if other is not order)
        rarity = sum(
            self.way(sku) / sum(sku in o.lines for o in self.waiting) for sku in order.lines
        )
        new_skus = (sku for sku, detour in detours.items() if detour > 0)
        company = sum(min(self.company_g(order, sku), room_g) * self.way(sku) for sku in new_skus)
        return {
            "order_detour": sum(detours.values()),
            "order_longest_detour": max(detours.values()),
            "order_early_detour": sum(detours.values()) * room_g / self.capacity_g,
            "order_alone": alone,
            "order_elsewhere": order.alone[tour.depot] / self.reach - alone,
            "order_load": load,
            "order_load_tour": load * tour.length / self.reach,
            "order_load_alone": load * alone,
            "order_lines": len(order.lines) / 2,
            "order_rarity": rarity / self.reach,
            "order_company": 4 * company / self.capacity_g / self.reach,
            "order_neighbours": self.shortcuts(number, room_g) / self.reach,
            "order_closes": closes,
            "order_waste": closes * 4 * room_g / self.capacity_g,
            "order_costly_waste": closes * 4 * max(room_g / self.capacity_g - self.slack, 0),
        }

    def shortcuts(self, number, room_g):
        """Of equally long detours, an order's last line counts as the longest."""
        longest = {n: max(reversed(own.values()), key=first) for n, own in self.listed.items()}
        _, spot = longest.pop(number)
        gains = {n: length - self.length(spot, [end]) for n, (length, end) in longest.items()}
        helped = [n for n, gain in gains.items() if gain > 0 and self.orders[n].weight_g <= room_g]
        weight_g = sum(self.orders[n].weight_g for n in helped)
        return sum(gains[n] for n in helped) * min(room_g / weight_g, 1) if helped else 0

    def depot(self, depot):
        limit, left = self.batches_left()
        near = (order for order in self.waiting if order.alone.index(min(order.alone)) == depot)
        near_share = sum(order.weight_g for order in near) / (self.waiting_g or 1)
        return {
            "depot_tour": self.tour_if_chosen(depot) / self.reach if self.waiting else UNKNOWN,
            "depot_room": left[depot] / limit,
            "depot_demand": near_share - left[depot] / sum(left),
        }

    def tour_if_chosen(self, depot):
        """In a copy of the warehouse. After the last batch, other steps would change the tour."""
        twin = description_of("RMFS-Cobots-v0").make_batch(
            self.scenario, 1, None, self.batch.candidates
        )
        fork_into(twin, self.batch, 0, [0])
        twin.step_by_id(depot)
        picks = twin.state.picks[0, self.number, : twin.state.tours["picks"][0, self.number]]
        return self.length(depot, [self.shelves[copy].spot for copy in picks["copy"]])

    def shelf(self, copy):
        state, shelf = self.batch.state, self.shelves[copy]
        needed = sum(order.lines.get(shelf.sku, 0) for order in self.tour.orders)
        units = needed - sum(pick.units for pick in self.tour.picks if pick.sku == shelf.sku)
        return {
            "shelf_detour": self.detour(self.tour, shelf.spot) / self.reach,
            "shelf_kept": copy == state.unsettled["copy"][0, state.status["unsettled"][0] - 1],
            "shelf_scarce": shelf.left == units,
        }

    def saving(self, order):
        """The sum over the stops that only this order needs, and the spot that saves most."""
        tour, savings = self.tours[order.batch], []
        for sku, units in order.lines.items():
            for at, pick in enumerate(tour.picks):
                if pick.sku == sku:
                    shorter = self.length(tour.depot, tour.spots[:at] + tour.spots[at + 1 :])
                    savings.append(((tour.length - shorter) * (pick.units <= units), pick.spot))
        return sum(map(first, savings)), max(savings, key=first)[1]

    def exchange(self, choice):
        """The id of an exchange says nothing, so its option tells which orders it moves."""
        (option,), tour = records(self.batch.state.options[0, choice : choice + 1]), self.tour
        other = None if option.batch == NOBODY else self.tours[option.batch]
        if option.depot != NOBODY:
            longer = sum(o.alone[option.depot] - o.alone[tour.depot] for o in tour.orders)
            if other:
                longer += sum(o.alone[tour.depot] - o.alone[other.depot] for o in other.orders)
            return {"exchange_depots": 1, "exchange_elsewhere": longer / self.reach / 2}

        order = self.orders[(self.turns - 1) % len(self.orders)]
        back = [self.orders[n] for n in (option.back, option.also_back) if n != NOBODY]
        moves = [(order, tour, other), *((each, other, tour) for each in back)]
        savings = [self.saving(each) for each, _, _ in moves]
        detours = [self.detours(each, target).values() for each, _, target in moves]
        going, *coming = (sum(map(first, own)) for own in detours)
        ends = [max(own, key=first)[1] for own in detours]
        pairs = [pair for at in range(1, len(moves)) for pair in ((0, at), (at, 0))]
        lean = sum(max(savings[a][0] - self.apart[savings[a][1]][ends[b]], 0) for a, b in pairs)
        longer = sum(o.alone[target.depot] - o.alone[source.depot] for o, source, target in moves)
        given_g = order.weight_g - sum(each.weight_g for each in back)
        apart_g = abs((tour.weight_g - given_g) - (other.weight_g + given_g))
        return {
            "exchange_saving": sum(map(first, savings)) / self.reach,
            "exchange_detour": (going + sum(coming)) / self.reach,
            "exchange_worst_detour": max(going, sum(coming)) / self.reach,
            "exchange_lean": lean / self.reach,
            "exchange_elsewhere": longer / self.reach,
            "exchange_alone": fmean(min(each.alone) for each, _, _ in moves) / self.reach,
            "exchange_gives": not back,
            "exchange_takes_two": len(back) == 2,
            "exchange_lines": sum(len(each.lines) for each, _, _ in moves) / 4,
            "exchange_tours": (tour.length + other.length) / self.reach,
            "exchange_packing": 4
            * (apart_g - abs(tour.weight_g - other.weight_g))
            / self.capacity_g,
        }

    def measures(self):
        self.read_state()
        tours = [tour for tour in self.tours if tour.orders]
        return {
            "distance_m": sum(tour.length for tour in tours) / 1000,
            "batches": len(tours),
            "load": fmean(tour.weight_g / self.capacity_g for tour in tours),
            "most_batches": max(self.first_limit, math.ceil(self.built / len(self.depots))),
        }


def first(pair):
    return pair[0]
