"""The graph observation, worked out from the same plain objects as the features."""

import math
import random
from collections import Counter
from types import SimpleNamespace as Node

import pytest

from rmfs_gym.compiled import NOBODY
from rmfs_gym.realtime.model.entities import Phase, Stage
from rmfs_gym.realtime.view.graph import RealtimeGraph
from rmfs_gym.wave.graph import WaveGraph

ROOMY = {"orders": 400, "lines": 2000, "pods": 200, "stations": 16, "robots": 16, "edges": 20_000}
MOST_TIGHT = {"orders": 24, "lines": 30, "pods": 24, "stations": 2, "robots": 2, "edges": 40}
ROOMY["locations"], MOST_TIGHT["locations"] = 200, 24


class GraphCheck:
    """A subclass's `recompute` gives all nodes by their ids. The tables must hold the best."""

    def __init__(self, recomputation, seed):
        self.known, self.batch, draws = recomputation, recomputation.batch, random.Random(seed)
        tables = self.observer_type.default_options
        tight = {name: draws.randint(1, MOST_TIGHT[name]) for name in tables}
        roomy = {name: ROOMY[name] for name in tables}
        self.observers = [self.observer_type(self.batch, **sizes) for sizes in (roomy, tight)]

    def check(self):
        """Return the columns that were seen away from zero, and the tables that overflowed."""
        self.recompute(self.batch.candidate_ids(0).tolist())
        return set().union(*map(self.check_observer, self.observers))

    def check_observer(self, observer):
        self.seen, self.shown, self.sizes = set(), observer.one(0), observer.options
        assert self.shown in observer.space
        self.kept = {
            table: self.used(f"{table[:-1]}_ids", table[:-1], NOBODY) for table in self.nodes
        }
        for table, ids in self.kept.items():
            assert len(ids) == len(set(ids)) == min(len(self.nodes[table]), self.sizes[table])
            self.check_nodes(observer, table, [self.nodes[table][own] for own in ids])
        lines = self.check_lines(observer)
        edges = self.check_edges(lines)
        self.check_candidates()
        self.check_relevance()
        totals = {table: len(nodes) for table, nodes in self.nodes.items()}
        totals |= {
            "lines": sum(len(o.lines) for o in self.nodes["orders"].values()),
            "edges": edges,
        }
        for table, total in totals.items():
            left_out = observer.notes(0)[f"left_out_{table}"]
            assert left_out == total - self.shown[f"{table[:-1]}_mask"].sum(), table
            self.seen |= {("left out", table)} if left_out else set()
        return self.seen

    def used(self, name, kind, padding=0):
        mask = self.shown[f"{kind}_mask"] == 1
        assert mask[: mask.sum()].all()
        assert (self.shown[name][~mask] == padding).all(), name
        return self.shown[name][mask].tolist()

    def node(self, table, number):
        return self.kept[table].index(number) if number in self.kept[table] else NOBODY

    def check_nodes(self, observer, table, nodes):
        for row, node in zip(self.used(table, table[:-1]), nodes, strict=True):
            values = dict(zip(observer.columns[table], row, strict=True))
            assert values == pytest.approx(node.features, abs=2e-4, rel=1e-4), table
            self.seen |= {(table, name) for name, value in values.items() if abs(value) > 1e-3}
        for target in ("station", "pod"):
            if (name := f"{table[:-1]}_{target}") in self.shown:
                expected = [self.node(f"{target}s", getattr(node, target)) for node in nodes]
                assert self.used(name, table[:-1], NOBODY) == expected, name

    def check_lines(self, observer):
        orders = enumerate(self.nodes["orders"][own] for own in self.kept["orders"])
        lines = [(at, line) for at, order in orders for line in order.lines][: self.sizes["lines"]]
        assert self.used("line_order", "line", NOBODY) == [at for at, _ in lines]
        assert self.used("line_skus", "line", NOBODY) == [line.sku for _, line in lines]
        self.check_nodes(observer, "lines", [line for _, line in lines])
        return [line for _, line in lines]

    def check_edges(self, lines):
        pods = [self.nodes["pods"][own] for own in self.kept["pods"]]
        expected = {
            (p, n): min(pod.held[line.sku] / line.units, 1)
            for p, pod in enumerate(pods)
            for n, line in enumerate(lines)
            if pod.held.get(line.sku)
        }
        pairs = [*map(tuple, self.used("edges", "edge", NOBODY))]
        shown = dict(zip(pairs, self.used("edge_shares", "edge"), strict=True))
        assert len(pairs) == len(shown) == min(len(expected), self.sizes["edges"])
        assert shown == pytest.approx({pair: expected[pair] for pair in shown})
        assert [pod for pod, _ in pairs] == [pod for pod, _ in expected][: len(pairs)]
        spare = [0] * (self.sizes["stations"] - len(self.kept["stations"]))
        for row, pod in zip(self.used("trips", "pod"), pods, strict=True):
            assert row == pytest.approx([pod.trips[s] for s in self.kept["stations"]] + spare, 1e-5)
        return len(expected)

    def check_candidates(self):
        """What the candidates are about comes first in each table."""
        for table in self.nodes:
            subjects = [own.get(table, NOBODY) for own in self.subjects]
            first = [*dict.fromkeys(own for own in subjects if own != NOBODY)][: self.sizes[table]]
            assert self.kept[table][: len(first)] == first
            pointers = self.used(f"candidate_{table[:-1]}", "candidate", NOBODY)
            assert pointers == [self.node(table, own) for own in subjects]

    def check_rest_of_pods(self, start):
        """From `start` on, no pod that is left out is more relevant than one that is kept."""
        pods, kept = self.nodes["pods"], self.kept["pods"]
        least = min((pods[own].relevance for own in kept[start:]), default=math.inf)
        assert all(pods[own].relevance <= least + 1e-3 for own in pods.keys() - {*kept})


class WaveGraphCheck(GraphCheck):
    observer_type = WaveGraph

    def recompute(self, ids):
        known, stations = self.known, len(self.known.stations)
        if known.decision == "order":
            self.subjects = [{"orders": i // stations, "stations": i % stations} for i in ids]
        elif known.decision == "pod":
            own = {"orders": known.order_number, "stations": known.station}
            self.subjects = [own | {"pods": pod} for pod in ids]
        else:
            pod = known.fetched[0]
            own = {"pods": pod, "stations": known.pods[pod].station}
            self.subjects = [own | {"locations": location} for location in ids]
        taken = {pod.location for pod in known.pods if not pod.away}
        free = [own for own in known.ranked if own not in taken and known.decision == "storage"]
        deciding = NOBODY if known.decision == "order" else self.subjects[0]["stations"]
        current = known.order_number if known.decision == "pod" else NOBODY
        listed = {own.get("pods") for own in self.subjects}
        self.nodes = {
            "orders": {
                number: self.order(order)
                for number, order in enumerate(known.orders)
                if order.wave == NOBODY or number == current
            },
            "pods": {
                number: self.pod(pod)
                for number, pod in enumerate(known.pods)
                if number in listed or pod.away or pod.held.keys() & known.wanted.keys()
            },
            "stations": {n: self.station(n, deciding) for n in known.stations},
            "locations": {number: self.location(number) for number in free},
        }

    def location(self, number):
        known = self.known
        trips = [known.trips[station][number] for station in known.stations]
        features = {"to_picking": known.share_nearer(number)}
        features["round_trip"] = known.scaled(min(trip.round_kj for trip in trips))
        return Node(features=features, trips=[known.scaled(trip.back_kj) for trip in trips])

    def check_edges(self, lines):
        spare = [0] * (self.sizes["stations"] - len(self.kept["stations"]))
        rows = self.used("location_trips", "location")
        for row, number in zip(rows, self.kept["locations"], strict=True):
            trips = self.nodes["locations"][number].trips
            assert row == pytest.approx([trips[s] for s in self.kept["stations"]] + spare, 1e-5)
        return super().check_edges(lines)

    def order(self, order):
        lines = []
        for sku, need in order.needs.items():
            copies = sum(sku in pod.held for pod in self.known.pods)
            features = {"units": need / 2, "scarcity": max(copies, 1) ** -0.5}
            features["wanted"] = (self.known.wanted[sku] - need) / 4
            lines.append(Node(sku=sku, units=need, features=features))
        features = {"is_assigned": order.wave != NOBODY, "lines": len(lines) / 4}
        return Node(lines=lines, station=order.station, features=numbers(features))

    def pod(self, pod):
        known = self.known
        lacking = known.wanted if known.decision == "storage" else known.lacking_skus()
        trips_kj = [known.trips[station][pod.location].round_kj for station in known.stations]
        worth = sum(1 if sku in lacking else 0.25 for sku in pod.held if sku in known.wanted)
        features = {"is_stored": not pod.away, "popularity": known.popularity(pod)}
        return Node(
            held=pod.held,
            station=pod.station if pod.away else NOBODY,
            trips=[*map(known.scaled, trips_kj)],
            relevance=math.inf if pod.away else worth / min(trips_kj),
            features=numbers(features | {"to_picking": known.share_nearer(pod.location)}),
        )

    def station(self, number, deciding):
        features = {"is_involved": 1, "is_deciding": number == deciding}
        features |= {"room": self.known.room(number), "lead": self.known.lead(number)}
        return Node(features=numbers(features))

    def check_relevance(self):
        self.check_rest_of_pods(len({own["pods"] for own in self.subjects if "pods" in own}))
        listed = {own.get("orders") for own in self.subjects}
        others = [own for own in self.kept["orders"] if own not in listed]
        assert others == sorted(self.nodes["orders"].keys() - listed)[: len(others)]
        listed = {own.get("locations") for own in self.subjects}
        others = [own for own in self.kept["locations"] if own not in listed]
        trips = {n: own.features["round_trip"] for n, own in self.nodes["locations"].items()}
        cheapest = sorted(trips[own] for own in trips.keys() - listed)[: len(others)]
        assert [trips[own] for own in others] == pytest.approx(cheapest)


class RealtimeGraphCheck(GraphCheck):
    observer_type = RealtimeGraph

    def recompute(self, ids):
        now = self.now = self.known.warehouse
        has_station = now.decision in ("order", "pod", "storage", "restock")
        has_robot = now.decision in ("pod", "storage", "move", "charge")
        self.deciding = now.station if has_station else NOBODY
        self.picking = self.deciding if self.deciding < now.map.pick_stations else NOBODY
        self.deciding_robot = now.robot_number if has_robot else NOBODY
        own = {"stations": self.deciding, "robots": self.deciding_robot}
        self.subjects = [own | self.subject(choice) for choice in ids]
        self.involved = {self.picking} - {NOBODY}
        for subject, station in zip(self.subjects, now.stations_of(ids), strict=True):
            if now.decision == "pod":
                subject["stations"], self.involved = station, {*self.involved, station}
        self.nodes = {
            "orders": {
                at: self.order(now.orders[record.number])
                for at, record in enumerate(now.order_records)
                if record.stage != Stage.SPARE
            },
            "pods": {number: self.pod(number) for number in range(len(now.pods))},
            "stations": {number: self.station(number) for number in range(len(now.stations))},
            "robots": {number: self.robot(number) for number in range(len(now.robots))},
        }

    def subject(self, choice):
        return {
            "order": {"orders": choice},
            "pod": {"pods": choice},
            "restock": {"pods": choice},
            "storage": {"pods": self.now.robot.pod},
            "move": {"pods": choice // len(self.now.map.locations)},
        }.get(self.now.decision, {})

    def order(self, order):
        known, lines, slack_s = self.known, [], order.due_s - self.now.now_s
        for sku, units in order.unreserved.items():
            features = {
                "units": known.in_lines(units) / 2,
                "work": known.prices.work(order, {sku: units}) / 2,
                "scarcity": max(len(self.now.holders[sku]), 1) ** -0.5,
            }
            lines.append(Node(sku=sku, units=units, features=features))
        features = {
            "is_assigned": order.station != NOBODY,
            "lines": len(lines) / 4,
            "urgency": math.exp(-slack_s / 1800) if slack_s >= 0 else 0,
            "overdue": slack_s < 0,
            "passed": min(self.now.passed(order), 1),
        }
        return Node(lines=lines, station=order.station, features=numbers(features))

    def pod(self, number):
        now, prices, floor = self.now, self.known.prices, self.now.map
        location, held = now.pods[number].location, Counter(now.held[number])
        work, way_s = prices.waiting_work(number), floor.to_picking_s[location]
        features = {
            "is_stored": all(robot.pod != number for robot in now.robots),
            "waiting_work": work / 8,
            "to_picking_min": way_s / 60,
            "fill": self.batch.state.pod_stock["slots"][0, number] / now.scenario.stock.pod_slots,
        }
        if self.picking != NOBODY:
            work += sum(prices.work(o, o.unreserved & held) for o in now.station_orders)
            way_s = floor.out_s[self.picking][location]
        bound = (s for s, queue in now.queues.items() for r in queue if now.robots[r].pod == number)
        ways = zip(floor.out_s, floor.back_s, strict=True)
        return Node(
            held=held,
            station=next(bound, NOBODY),
            trips=[(out_s[location] + back_s[location]) / 60 for out_s, back_s in ways],
            relevance=work - prices.work_per_visit() / 64 * way_s,
            features=numbers(features),
        )

    def station(self, number):
        now = self.now
        closures, breaks = now.closures_of(number), now.scenario.shifts.breaks
        features = {
            "is_involved": number in self.involved,
            "is_deciding": number == self.deciding,
            "is_picking": number < now.map.pick_stations,
            "is_open": not (now.stations[number].closed or now.is_within(closures, lead_s=300)),
            "is_absent": number < now.map.pick_stations and now.is_within([*closures, *breaks]),
            "orders": len(now.orders_at(number)) / now.scenario.picking.order_slots,
            "robots": len(now.queues.get(number, ())) / 4,
        }
        return Node(features=numbers(features))

    def robot(self, number):
        now, robot = self.now, self.now.robots[number]
        capacity_kj = now.scenario.battery.capacity_kj
        features = {
            "is_deciding": number == self.deciding_robot,
            "is_idle": robot.phase == Phase.IDLE,
            "is_charging": robot.phase in (Phase.QUEUED, Phase.DOCKING, Phase.CHARGING),
            "is_failed": number in now.failed,
            "busy_min": max(robot.booked_until_s - now.now_s, 0) / 60,
            "units": self.known.in_lines(robot.units) / 4,
            "charge": now.batteries[number].charge_kj / capacity_kj if now.batteries else 1,
        }
        return Node(station=robot.assigned_station, pod=robot.pod, features=numbers(features))

    def check_relevance(self):
        pods, orders = self.nodes["pods"], self.nodes["orders"]
        first = {own["pods"] for own in self.subjects if own.get("pods", NOBODY) != NOBODY}
        first |= {number for number, pod in pods.items() if pod.station == self.picking != NOBODY}
        assert set(self.kept["pods"][: len(first)]) <= first
        self.check_rest_of_pods(max(len(first), math.ceil(self.sizes["pods"] / 2)))

        listed = {own.get("orders") for own in self.subjects}
        held = {sku for own in self.kept["pods"] for sku in pods[own].held}

        def rank(number):
            if number in listed:
                return 0
            if (station := orders[number].station) != NOBODY:
                return 1 if station == self.picking else 1.5 if station in self.involved else 4
            return 2 if any(line.sku in held for line in orders[number].lines) else 3

        ranks = [*map(rank, self.kept["orders"])]
        assert ranks == sorted(map(rank, orders))[: len(ranks)]


def numbers(features):
    return {name: float(value) for name, value in features.items()}
