"""A real-time warehouse at a decision, as plain objects."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from recount import held_by_pods, stock_of

from rmfs_gym.compiled import NOBODY
from rmfs_gym.realtime.model.entities import Phase, Stage
from rmfs_gym.realtime.model.events import Logged

from . import records


@dataclass(eq=False)
class Order:
    number: int
    entered_s: float
    lines: dict = field(default_factory=dict)
    taken: Counter = field(default_factory=Counter)
    station: int = NOBODY
    assigned_s: float = math.nan
    arrival_s: float = math.nan
    due_s: float = math.nan
    unreserved: Counter = field(default_factory=Counter)
    """The units that have been neither taken nor reserved on a pod, by SKU."""

    @property
    def units(self):
        return sum(self.lines.values())


class Map:
    """The places on a floor, and the times between them."""

    def __init__(self, batch):
        floor, self.physics = batch.state.floor, batch.scenario.physics
        self.pick_stations, self.stations = floor.pick_stations, floor.stations.tolist()
        self.out_s, self.back_s = floor.trips["out_s"].tolist(), floor.trips["back_s"].tolist()
        self.to_picking_s = [*map(min, zip(*self.out_s[: self.pick_stations], strict=True))]
        self.waypoints, self.roads = records(floor.roads.waypoints), floor.roads
        self.locations = floor.locations["waypoint"].tolist()
        self.chargers = floor.chargers["waypoint"].tolist()

    def is_ride(self, start, goal):
        return self.waypoints[start].storey != self.waypoints[goal].storey

    def estimate_s(self, start, goal, here=None):
        """Two straight legs and a turn, from the waypoint or from `here`. Or else by a lift."""
        if self.is_ride(start, goal):
            unloaded = self.roads.to_stops[0]
            to_lift_s, from_lift_s = unloaded["out_s"][:, start], unloaded["back_s"][:, goal]
            return float((to_lift_s[:, None] + self.roads.ride_s + from_lift_s).min())
        here, there = here or self.waypoints[start], self.waypoints[goal]
        legs_m = abs(here.x_m - there.x_m), abs(here.y_m - there.y_m)
        return sum(map(self.straight_s, legs_m)) + all(legs_m) * self.physics.turn_s

    def straight_s(self, length_m):
        acceleration = self.physics.acceleration_m_s2
        top_speed = min(self.physics.speed_m_s, math.sqrt(length_m * acceleration))
        return length_m and length_m / top_speed + top_speed / acceleration


class Warehouse:
    """`update` brings it to the batch's pending decision. Orders are read from the event log."""

    def __init__(self, batch):
        self.batch, self.scenario, self.map = batch, batch.scenario, Map(batch)
        self.unit_slots = batch.state.supplies["slots"][0].tolist()
        self.orders, self.entries_read = {}, 0
        self.arrived = self.completed = self.pods_delivered = 0
        self.last_taken, self.failed = {}, set()

    def update(self):
        state = self.batch.state
        self.now_s = float(state.status["now_s"][0])
        self.decision = self.batch.pending(0).label
        self.station = int(state.status["station"][0])
        self.robots, self.pods = records(state.robots[0]), records(state.pods[0])
        self.stations, self.batteries = records(state.stations[0]), records(state.batteries[0])
        self.robot_number = int(state.status["robot"][0])
        self.robot = self.robots[self.robot_number]
        self.read_log()
        self.read_robots()
        self.read_orders()
        self.read_stock()

    def read_log(self):
        self.new_entries = records(self.batch.log(0)[self.entries_read :])
        self.entries_read += len(self.new_entries)
        self.completed_now = []
        for entry in self.new_entries:
            match entry.kind:
                case Logged.ORDERED:
                    self.arrived += entry.order not in self.orders
                    order = self.orders.setdefault(entry.order, Order(entry.order, entry.time_s))
                    order.lines[entry.sku] = entry.units
                case Logged.FAILED | Logged.REPAIRED:
                    self.failed ^= {entry.robot}
                case Logged.LOST:
                    self.arrived += 1
                case Logged.ASSIGNED:
                    order = self.orders[entry.order]
                    order.station, order.assigned_s = entry.station, entry.time_s
                case Logged.ARRIVED:
                    self.pods_delivered += entry.station < self.map.pick_stations
                case Logged.TAKEN:
                    self.orders[entry.order].taken[entry.sku] += 1
                    self.last_taken[entry.station] = entry
                case Logged.COMPLETED:
                    self.completed += 1
                    self.completed_now.append(self.orders.pop(entry.order))

    def read_robots(self):
        """A robot that waits for a `storage` decision has left its station's queue."""
        state, self.queues = self.batch.state, defaultdict(list)
        order_records = records(state.orders[0])
        for number, robot in enumerate(self.robots):
            ring = state.picks[0, number].tolist()
            picks = (ring[(robot.first_pick + at) % len(ring)] for at in range(robot.picks))
            robot.reserved = [(self.orders[order_records[o].number], *rest) for o, *rest in picks]
            robot.units = sum(units for _, _, units in robot.reserved)
            is_served = self.decision == "storage" and robot is self.robot
            is_there = robot.phase == Phase.AT_STATION
            is_there |= robot.phase == Phase.DELIVERING and self.scenario.traffic != "free"
            is_out = is_served or (number in self.failed and not is_there)
            if Phase.FETCHING <= robot.phase <= Phase.AT_STATION and not is_out:
                self.queues[robot.station].append(number)
        for station, queue in self.queues.items():
            if station != NOBODY:
                queue.sort(key=state.inbound[0, station].tolist().index)
        self.order_records = order_records

    def read_orders(self):
        for record in self.order_records:
            if record.stage != Stage.SPARE:
                order = self.orders[record.number]
                order.arrival_s, order.due_s = record.arrival_s, record.due_s
                order.unreserved = Counter(order.lines) - order.taken
        for robot in self.robots:
            for order, sku, units in robot.reserved:
                order.unreserved -= {sku: units}
        self.waiting = self.orders_at(NOBODY)
        self.demand = sum((order.unreserved for order in self.orders.values()), Counter())

    def read_stock(self):
        self.held, self.holders = held_by_pods(self.batch), defaultdict(list)
        for pod, held in enumerate(self.held):
            for sku in held:
                self.holders[sku].append(pod)
        self.used_slots = Counter()
        for (pod, sku), units in stock_of(self.batch).items():
            self.used_slots[pod] += units * self.unit_slots[sku]
        self.turn_to(self.station)

    def turn_to(self, station):
        self.station = station
        is_picking = 0 <= self.station < self.map.pick_stations
        self.queue = [self.robots[n] for n in self.queues[self.station]] if is_picking else []
        self.station_orders = self.orders_at(self.station) if is_picking else []
        self.under_way = sum((self.held[robot.pod] for robot in self.queue), Counter())

    def stations_of(self, ids):
        """For each candidate. With dispatch to any station, each pod has its own."""
        if self.decision != "pod" or self.scenario.fleet.dispatch == "station":
            return [self.station] * len(ids)
        return [int(self.batch.state.options["station"][0, self.pods[n].option]) for n in ids]

    def is_within(self, spans_h, lead_s=0):
        return any(3600 * begin - lead_s <= self.now_s < 3600 * end for begin, end in spans_h)

    def closures_of(self, station):
        closures = self.scenario.shifts.closures
        return [(own.from_h, own.to_h) for own in closures if own.station == station + 1]

    def orders_at(self, station):
        return [order for order in self.orders.values() if order.station == station]

    def order_with_id(self, choice):
        return self.orders[self.order_records[choice].number]

    def lots_at(self, station):
        """Those that wait at a replenishment station for their pods."""
        puts = self.batch.state.puts[0, station - self.map.pick_stations]
        return records(puts[: self.stations[station].puts])

    def assigned_lots(self):
        stations = range(self.map.pick_stations, len(self.stations))
        return [lot for station in stations for lot in self.lots_at(station)]

    def shortfall(self, order):
        """What a waiting order needs beyond the unreserved units on the pods under way."""
        return Counter(order.lines) - self.under_way

    def demanded(self, pod):
        return (self.held[pod] & self.demand).total()

    def scarcity(self, sku):
        return len(self.holders[sku]) ** -0.5

    def urgency(self, order):
        return 0 if self.now_s > order.due_s else math.exp((self.now_s - order.due_s) / 1800)

    def passed(self, order):
        """From 1 on, the order starves."""
        picking = self.scenario.picking
        return (self.arrived - order.number) / (picking.patience * picking.backlog)

    def out_s(self, pod):
        return self.map.out_s[self.station][self.pods[pod].location]

    def waypoint_of(self, pod):
        return self.map.locations[self.pods[pod].location]

    def empty_drive_s(self, goal):
        """Of the deciding robot. With traffic it may be on its way to a place to park."""
        dock = self.batteries[self.robot_number].dock if self.batteries else NOBODY
        start = self.map.locations[self.robot.location] if dock == NOBODY else dock
        here = None if self.scenario.traffic == "free" else self.robot
        return self.map.estimate_s(start, goal, here)

    def free_locations(self):
        taken = {pod.location for pod in self.pods if pod.robot == NOBODY}
        for robot in self.robots:
            if robot.phase in (Phase.FETCHING, Phase.WAITING, Phase.RETURNING):
                taken.add(robot.location)
            if robot.phase == Phase.FETCHING and robot.station == NOBODY:
                taken.add(robot.target)
        return set(range(len(self.map.locations))) - taken

    def unit_handled_s(self):
        """When the deciding station's picker is through with the last unit that was taken."""
        picking, last = self.scenario.picking, self.last_taken.get(self.station)
        if picking.variation and not self.stations[self.station].is_handling:
            return 0
        return last.time_s + picking.handle_s - picking.pick_s if last else 0

    def picker_free_s(self, robots):
        """When the picker is through with these robots, if they come as they are expected to."""
        free_s = max(self.now_s, self.unit_handled_s())
        for robot in robots:
            free_s = max(free_s, robot.arrival_s) + robot.units * self.scenario.picking.handle_s
        return free_s

    def pod_visits(self):
        """Those at pick stations that are over."""
        queues = (self.queues[station] for station in range(self.map.pick_stations))
        there = sum(self.robots[n].phase == Phase.AT_STATION for queue in queues for n in queue)
        return self.pods_delivered - there

    def is_paused(self):
        begin_h, end_h = self.scenario.shifts.pause_h or (0, 0)
        return 3600 * begin_h <= self.now_s < 3600 * end_h
