"""The measures of batteries and chargers, from the event log and the energy of each drive."""

from collections import Counter

from rmfs_gym.envs import description_of
from rmfs_gym.realtime.model.events import Logged

from . import between

STATE_AFTER = {
    Logged.QUEUED: "queued",
    Logged.CALLED: "working",
    Logged.PLUGGED: "charging",
    Logged.UNPLUGGED: "working",
}


class Battery:
    """One robot's, over an episode.

    The idle draw stops at the reserve. With traffic, the simulation takes a leg off the charge some
    time after its end, so the draw may go on longer than it does here: by `doubt_kj` at most.
    """

    def __init__(self, log, charge_kj, reserve_kj):
        self.log, self.reserve_kj, self.seconds = log, reserve_kj, Counter()
        self.charge_kj = self.lowest_kj = charge_kj
        self.state, self.now_s, self.idle_kj, self.doubt_kj = "working", 0, 0, 0

    def follow(self, robot, drives):
        log = self.log
        events = [(drive.end_s, drive.energy_kj, None) for drive in drives if drive.robot == robot]
        events += [(e.time_s, 0, STATE_AFTER.get(e.kind)) for e in log.entries if e.robot == robot]
        events += [(log.start_s, 0, None), (log.end_s, 0, None)]
        for time_s, energy_kj, state in sorted(events, key=lambda event: event[0]):
            self.wait_until(time_s)
            self.charge_kj -= energy_kj
            self.state, self.lowest_kj = state or self.state, min(self.lowest_kj, self.charge_kj)

    def wait_until(self, time_s):
        scenario, passed_s = self.log.scenario, time_s - self.now_s
        self.seconds[self.state] += self.log.overlap_s(self.now_s, time_s)
        self.now_s = time_s
        if self.state == "charging":
            self.charge_kj += scenario.battery.charge_kj_s * passed_s
            return
        full_kj = scenario.battery.idle_kj_s * passed_s
        drawn_kj = min(full_kj, max(self.charge_kj - self.reserve_kj, 0))
        self.charge_kj -= drawn_kj
        self.idle_kj += drawn_kj * (time_s > self.log.start_s)
        if scenario.traffic != "free" and self.state == "working":
            self.doubt_kj += full_kj - drawn_kj


def battery_measures(log, drives):
    """Return the measures, the energy of the idle draw, and by how much that may be off."""
    scenario = log.scenario
    opening = description_of("RMFS-Realtime-v1").make_batch(scenario, 1)
    opening.reset([log.seed])  # Version 1 halts at once, to ask whether a robot charges.
    reserve_kj = float(opening.state.settings["reserve_kj"])
    charges_kj = opening.state.batteries["charge_kj"][0].tolist()
    batteries = [Battery(log, charge_kj, reserve_kj) for charge_kj in charges_kj]
    for robot, battery in enumerate(batteries):
        battery.follow(robot, drives)
    seconds = sum((own.seconds for own in batteries), Counter())
    lowest_kj = [min(own.lowest_kj + sign * own.doubt_kj for own in batteries) for sign in (-1, 1)]
    measures = {
        "charger_use": seconds["charging"] / (log.measured_s * scenario.chargers),
        "charger_wait": seconds["queued"] / (log.measured_s * len(batteries)),
        "lowest_charge": between(*(kj / scenario.battery.capacity_kj for kj in lowest_kj)),
    }
    return measures, sum(own.idle_kj for own in batteries), sum(own.doubt_kj for own in batteries)
