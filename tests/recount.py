"""Replay a real-time event log in plain Python, checking each entry and counting again."""

from collections import Counter, defaultdict

from collisions import Motion

from rmfs_gym.compiled import NOBODY
from rmfs_gym.realtime.model.events import Logged


def held_by_pods(batch, slot=0):
    """For each pod, its unreserved units by SKU."""
    stretches = batch.state.pod_stock[slot][["first_holding", "skus"]].tolist()
    holdings = batch.state.holdings[slot].tolist()
    return [Counter(dict(holdings[first : first + count])) for first, count in stretches]


def stock_of(batch):
    """Units by (pod, SKU), reserved or not."""
    state, units = batch.state, Counter()
    for pod, own in enumerate(held_by_pods(batch)):
        units.update({(pod, sku): held for sku, held in own.items()})
    for robot, picks in zip(state.robots[0], state.picks[0], strict=True):
        for n in range(robot["picks"]):
            pick = picks[(robot["first_pick"] + n) % len(picks)]
            units[int(robot["pod"]), int(pick["sku"])] += int(pick["units"])
    return units


class Recount:
    """Starts from the end state, which it first winds back to the beginning."""

    def __init__(self, batch):
        self.scenario, self.trips = batch.scenario, batch.state.floor.trips
        self.pick_stations = batch.state.floor.pick_stations
        log = [dict(zip(batch.log(0).dtype.names, e, strict=True)) for e in batch.log(0).tolist()]
        self.stock = stock_of(batch)
        for entry in log:
            change = {Logged.TAKEN: 1, Logged.PUT: -entry["units"]}.get(entry["kind"], 0)
            self.stock[entry["pod"], entry["sku"]] += change
        self.opening_stock = +self.stock
        assert min(self.stock.values(), default=0) >= 0
        self.pod_at = {int(home): pod for pod, home in enumerate(batch.state.pod_stock[0]["home"])}
        assert len(self.pod_at) == self.scenario.stock.pods
        self.carrier, self.since_s, self.present = {}, {}, defaultdict(set)
        self.wanted, self.station_of, self.taken_s = defaultdict(Counter), {}, {}
        self.totals, self.now_s = Counter(), 0.0
        self.is_free = self.scenario.traffic == "free"
        for entry in log:
            assert entry["time_s"] >= self.now_s, "time ran back"
            self.now_s = entry["time_s"]
            getattr(self, Logged(entry["kind"]).name.lower())(**entry)
        if not self.is_free:
            Motion(batch).check(step_s=1)
            self.totals["energy_kj"] += Motion(batch).driving_kj(self.scenario.warmup_h * 3600)

    def count(self, **amounts):
        if self.now_s >= self.scenario.warmup_h * 3600:
            self.totals.update(amounts)

    def stage_s(self, robot):
        started_s, self.since_s[robot] = self.since_s.get(robot, 0), self.now_s
        return self.now_s - started_s

    def count_drive(self, driving_s, kj_s, lift_kj):
        """With reserved traffic, driving is counted from the legs."""
        self.count(energy_kj=driving_s * kj_s * self.is_free + lift_kj)

    def check_time(self, driving_s, quickest_s):
        assert -1e-3 < driving_s - quickest_s < (1e-3 if self.is_free else 1e9)

    def warmed_up(self, **_):
        assert self.now_s == self.scenario.warmup_h * 3600

    def still_outside(self, order, **_):
        assert order not in self.wanted

    def ended(self, **_):
        assert self.station_of.keys() <= self.wanted.keys()

    def lost(self, **_):
        self.count(lost=1)

    def ordered(self, order, sku, units, **_):
        assert sku not in self.wanted[order]
        self.wanted[order][sku] = units

    def assigned(self, order, station, **_):
        assert order not in self.station_of
        self.station_of[order] = station
        assert list(self.station_of.values()).count(station) <= self.scenario.picking.order_slots

    def dispatched(self, robot, pod, location, **_):
        assert pod not in self.carrier, "two robots have one pod"
        assert robot not in self.carrier.values()
        assert self.pod_at[location] == pod
        self.carrier[pod] = robot
        self.stage_s(robot)

    def lifted(self, robot, pod, location, **_):
        assert self.pod_at.pop(location) == pod
        physics = self.scenario.physics
        driving_s = self.stage_s(robot) - physics.lift_s
        self.count_drive(driving_s, physics.unloaded_kj_s, physics.lift_kj)

    def arrived(self, robot, pod, station, location, **_):
        driving_s = self.stage_s(robot)
        self.check_time(driving_s, self.trips[station, location]["out_s"])
        self.present[station].add(pod)
        self.count_drive(driving_s, self.scenario.physics.loaded_kj_s, 0)

    def taken(self, pod, station, order, sku, **_):
        assert pod in self.present[station]
        assert self.station_of[order] == station
        assert self.now_s - self.taken_s.get(station, -1e9) > self.scenario.picking.handle_s - 1e-6
        self.taken_s[station] = self.now_s
        self.stock[pod, sku] -= 1
        self.wanted[order][sku] -= 1
        assert min(self.stock[pod, sku], self.wanted[order][sku]) >= 0
        self.count(units=1)

    def completed(self, order, **_):
        assert not +self.wanted.pop(order)
        del self.station_of[order]
        self.count(orders=1)

    def put(self, pod, station, sku, units, **_):
        assert pod in self.present[station]
        self.stock[pod, sku] += units

    def left(self, robot, pod, station, location, **_):
        assert self.pod_at.setdefault(location, pod) == pod, "two pods have one location"
        self.stage_s(robot)
        if station != NOBODY:
            self.present[station].remove(pod)
            self.count(pod_visits=station < self.pick_stations)

    def set_down(self, robot, pod, station, location, **_):
        assert location != NOBODY
        assert self.carrier.pop(pod) == robot
        physics = self.scenario.physics
        driving_s = self.stage_s(robot) - physics.lift_s
        if station != NOBODY:
            self.check_time(driving_s, self.trips[station, location]["back_s"])
        self.count_drive(driving_s, physics.loaded_kj_s, physics.lift_kj)
