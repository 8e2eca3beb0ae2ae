"""Sample every robot's position from the logs, with kinematics of its own, and check them."""

import numpy as np

from rmfs_gym.realtime.model.events import Logged

DIRECTIONS = np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])
SLACK = 1e-4


class Motion:
    def __init__(self, batch):
        self.physics, self.floor = batch.scenario.physics, batch.state.floor
        waypoints = self.floor.roads.waypoints
        self.points = np.column_stack([waypoints["x_m"], waypoints["y_m"]])
        legs, self.log = batch.leg_log(0), batch.log(0)
        self.legs = [legs[legs["robot"] == n] for n in range(batch.scenario.fleet.robots)]
        self.resting_at = batch.state.routes["start"][0]
        self.end_s = batch.state.status["now_s"][0]

    def positions(self, robot, times_s):
        legs = self.legs[robot]
        if not len(legs):
            return np.tile(self.points[self.resting_at[robot]], (len(times_s), 1))
        leg = legs[np.maximum(np.searchsorted(legs["departure_s"], times_s, "right") - 1, 0)]
        whole_s, a = leg["arrival_s"] - leg["departure_s"], self.physics.acceleration_m_s2
        since_s = np.clip(times_s - leg["departure_s"], 0, whole_s)
        ramp_s = np.minimum(self.physics.speed_m_s / a, whole_s / 2)
        up, down = np.minimum(since_s, ramp_s), np.maximum(since_s - whole_s + ramp_s, 0)
        metres = a * up**2 / 2 + a * ramp_s * (since_s - up) - a * down**2 / 2
        return self.points[leg["start"]] + metres[:, None] * DIRECTIONS[leg["heading"]]

    def closest_m(self, step_s):
        """Also holds that no robot is ever too fast, which a jump would be."""
        closest = np.inf
        for first_s in np.arange(0, self.end_s, 2000 * step_s):
            times_s = np.minimum(first_s + step_s * np.arange(2001), self.end_s)
            where = np.array([self.positions(n, times_s) for n in range(len(self.legs))])
            steps_m = np.linalg.norm(np.diff(where, axis=1), axis=2)
            assert steps_m.max() <= self.physics.speed_m_s * step_s + SLACK, "too fast"
            cells = where[..., 0] + 1j * where[..., 1]
            for robot in range(1, len(cells)):
                closest = min(closest, abs(cells[:robot] - cells[robot]).min())
        return closest

    def check_legs(self):
        """Each follows the arrows, ends where the kinematics say, and leaves time to turn."""
        roads = self.floor.roads
        for robot, legs in enumerate(self.legs):
            reached = self.positions(robot, legs["arrival_s"] - 1e-7)
            np.testing.assert_allclose(reached, self.points[legs["end"]], atol=SLACK)
            assert (legs["start"][1:] == legs["end"][:-1]).all()
            quarters = abs((np.diff(legs["heading"]) + 2) % 4 - 2)
            at_rest_s = legs["departure_s"][1:] - legs["arrival_s"][:-1]
            assert (at_rest_s >= quarters * self.physics.turn_s - SLACK).all(), "no time to turn"
            for here, end, heading, loaded in set(
                legs[["start", "end", "heading", "loaded"]].tolist()
            ):
                while (here := roads.successor[here, heading]) != end:
                    assert here >= 0, "against the direction"
                    assert not (loaded and roads.waypoints[here]["is_location"]), "through a pod"

    def check_stops(self):
        """Robots stand where the log has them lift, be served and set down, loaded in between."""
        log, floor = self.log, self.floor
        for robot, legs in enumerate(self.legs):
            own = log[log["robot"] == robot]
            for kind in (Logged.LIFTED, Logged.SET_DOWN):
                entries = own[own["kind"] == kind]
                there = self.points[floor.locations["waypoint"][entries["location"]]]
                for time_s in (entries["time_s"] - self.physics.lift_s, entries["time_s"]):
                    np.testing.assert_allclose(self.positions(robot, time_s), there, atol=SLACK)
            served = own[
                np.isin(own["kind"], (Logged.ARRIVED, Logged.LEFT)) & (own["station"] >= 0)
            ]
            there = self.points[floor.stations[served["station"]]]
            np.testing.assert_allclose(self.positions(robot, served["time_s"]), there, atol=SLACK)
            changes_s = own["time_s"][np.isin(own["kind"], (Logged.LIFTED, Logged.SET_DOWN))]
            changes = np.searchsorted(changes_s, legs["departure_s"] + SLACK)
            assert (legs["loaded"] == changes % 2).all()
            # A loaded robot enters no location but the one on which it sets its pod down.
            entered = legs[legs["loaded"] & floor.roads.waypoints["is_location"][legs["end"]]]
            goals = floor.locations["waypoint"][own["location"][own["kind"] == Logged.LEFT]]
            assert entered["end"].tolist() == goals.tolist()

    def check(self, step_s=0.2):
        self.check_legs()
        self.check_stops()
        spacing_m = min(np.diff(np.unique(axis)).min() for axis in self.points.T)
        assert self.closest_m(step_s) >= spacing_m - SLACK, "a collision"

    def driving_kj(self, from_s):
        """Of the legs that ended in the measured time."""
        energy_kj = 0.0
        for legs in self.legs:
            quarters = abs((np.diff(legs["heading"], prepend=legs["heading"][:1]) + 2) % 4 - 2)
            moving_s = legs["arrival_s"] - legs["departure_s"] + quarters * self.physics.turn_s
            power = np.where(legs["loaded"], self.physics.loaded_kj_s, self.physics.unloaded_kj_s)
            counts = (from_s < legs["arrival_s"]) & (legs["arrival_s"] <= self.end_s)
            energy_kj += (moving_s * power)[counts].sum()
        return energy_kj
