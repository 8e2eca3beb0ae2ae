"""Sample every robot's position from the logs, with kinematics of its own, and check them."""

import numpy as np
from scipy.spatial import KDTree

from rmfs_gym.realtime.model.events import Logged

DIRECTIONS = np.array([(1, 0), (0, 1), (-1, 0), (0, -1), (0, 0)])
RIDE = 4
SLACK = 1e-4
TRIP_ENDS = {Logged.DISPATCHED, Logged.SET_DOWN}


def quarter_turns(legs):
    """Before each leg. A robot turns in a lift as it likes."""
    headings, before = legs["heading"], np.r_[legs["heading"][:1], legs["heading"][:-1]]
    return abs((headings - before + 2) % 4 - 2) * (np.maximum(headings, before) != RIDE)


class Motion:
    def __init__(self, batch):
        self.physics, self.floor = batch.scenario.physics, batch.state.floor
        waypoints = self.floor.roads.waypoints
        self.points = np.column_stack([waypoints["x_m"], waypoints["y_m"]])
        legs, self.log = batch.leg_log(0), batch.log(0)
        self.legs = [legs[legs["robot"] == n] for n in range(batch.scenario.fleet.robots)]
        self.gate_of = batch.state.lanes.gate_of
        self.resting_at = batch.state.routes["start"][0]
        self.spacing_m = min(np.diff(np.unique(axis)).min() for axis in self.points.T)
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
        has_ridden = (leg["heading"] == RIDE) & (since_s > whole_s / 2)
        start = np.where(has_ridden, leg["end"], leg["start"])
        return self.points[start] + metres[:, None] * DIRECTIONS[leg["heading"]]

    def closest_m(self, step_s):
        """Also holds that no robot is ever too fast, which a jump would be but for a ride."""
        closest = np.inf
        for first_s in np.arange(0, self.end_s, 2000 * step_s):
            times_s = np.minimum(first_s + step_s * np.arange(2001), self.end_s)
            where = np.array([self.positions(n, times_s) for n in range(len(self.legs))])
            steps_m = np.linalg.norm(np.diff(where, axis=1), axis=2)
            for robot, at in zip(
                *np.nonzero(steps_m > self.physics.speed_m_s * step_s + SLACK), strict=True
            ):
                rides = self.legs[robot][self.legs[robot]["heading"] == RIDE]
                is_riding = (rides["departure_s"] <= times_s[at + 1]) & (
                    times_s[at] <= rides["arrival_s"]
                )
                assert is_riding.any(), "too fast"
            # Each moment has its own layer, far from the others.
            layers_m = np.broadcast_to(1e3 * np.arange(2001)[:, None], (len(where), 2001, 1))
            points = np.concatenate([where, layers_m], axis=2).reshape(-1, 3)
            tree = KDTree(points, balanced_tree=False, compact_nodes=False)
            near = tree.query_pairs(self.spacing_m + SLACK, output_type="ndarray")
            apart_m = np.linalg.norm(points[near[:, 0]] - points[near[:, 1]], axis=1)
            closest = apart_m.min(initial=closest)
        return closest

    def check_rides(self):
        """Each takes its time, and meanwhile no other robot is on any stop of that lift."""
        roads = self.floor.roads
        stops = {int(own["waypoint"]): (n, own["lift"]) for n, own in enumerate(roads.stops)}
        legs = np.concatenate(self.legs)
        rides = legs[legs["heading"] == RIDE]
        ends = np.reshape(
            [[*stops[a], *stops[b]] for a, b in rides[["start", "end"]].tolist()], (-1, 4)
        ).astype(int)
        assert (ends[:, 1] == ends[:, 3]).all(), "another lift"
        np.testing.assert_allclose(
            rides["arrival_s"] - rides["departure_s"],
            roads.ride_s[ends[:, 0], ends[:, 2]],
            atol=SLACK,
        )
        for waypoint, (_, lift) in stops.items():
            own = rides[ends[:, 1] == lift]
            times_s = np.linspace(own["departure_s"], own["arrival_s"], 5).T
            for robot in range(len(self.legs)):
                where = self.positions(robot, times_s[own["robot"] != robot].ravel())
                assert (
                    np.linalg.norm(where - self.points[waypoint], axis=1) >= self.spacing_m - SLACK
                ).all(), "in a lift"

    def longest_trip_s(self):
        """From a dispatch until the pod is set down. A trip that is still under way counts."""
        longest_s = 0.0
        for robot in range(len(self.legs)):
            own = self.log[
                (self.log["robot"] == robot) & np.isin(self.log["kind"], list(TRIP_ENDS))
            ]
            trips_s = np.diff(np.r_[own["time_s"], self.end_s])
            longest_s = trips_s[own["kind"] != Logged.SET_DOWN].max(initial=longest_s)
        return longest_s

    def odometer_m(self, robot, times_s):
        """The distance that the robot has driven by these times."""
        legs = self.legs[robot][self.legs[robot]["heading"] != RIDE]
        lengths_m = np.linalg.norm(self.points[legs["end"]] - self.points[legs["start"]], axis=1)
        finished = np.searchsorted(legs["arrival_s"], times_s, "right")
        is_moving = np.r_[legs["departure_s"], np.inf][finished] < times_s
        starts = self.points[np.r_[legs["start"], 0][finished]]
        partly_m = np.linalg.norm(self.positions(robot, times_s) - starts, axis=1)
        return np.r_[0, np.cumsum(lengths_m)][finished] + is_moving * partly_m

    def trips(self):
        """The start, the end and the metres of each finished trip to a pod, a gate or a location.

        A trip to a station starts here when the pod is ready, even if the lane has no place yet.
        """
        found = []
        for robot, legs in enumerate(self.legs):
            gates = self.gate_of[legs["end"]]
            at_gate_s = legs["arrival_s"][
                (gates == legs["end"]) & (gates != self.gate_of[legs["start"]])
            ]
            at_gate_s, spans, start_s = np.r_[at_gate_s, np.inf], [], None
            own = self.log[self.log["robot"] == robot]
            for kind, time_s, station in own[["kind", "time_s", "station"]].tolist():
                if kind in (Logged.DISPATCHED, Logged.LEFT):
                    start_s = time_s
                if kind in (Logged.LIFTED, Logged.SET_DOWN):
                    spans.append((start_s, time_s - self.physics.lift_s))
                if kind in (Logged.LIFTED, Logged.PASSED_ON) and station >= 0:
                    spans.append((time_s, at_gate_s[np.searchsorted(at_gate_s, time_s)]))
            spans = np.reshape([span for span in spans if span[1] <= self.end_s], (-1, 2))
            metres = self.odometer_m(robot, spans[:, 1]) - self.odometer_m(robot, spans[:, 0])
            found.append(np.column_stack([spans, metres]))
        return np.concatenate(found).T

    def check_legs(self):
        """Each follows the arrows, ends where the kinematics say, and leaves time to turn."""
        roads = self.floor.roads
        for robot, legs in enumerate(self.legs):
            reached = self.positions(robot, legs["arrival_s"] - 1e-7)
            np.testing.assert_allclose(reached, self.points[legs["end"]], atol=SLACK)
            assert (legs["start"][1:] == legs["end"][:-1]).all()
            quarters = quarter_turns(legs)[1:]
            at_rest_s = legs["departure_s"][1:] - legs["arrival_s"][:-1]
            assert (at_rest_s >= quarters * self.physics.turn_s - SLACK).all(), "no time to turn"
            for here, end, heading, loaded in set(
                legs[["start", "end", "heading", "loaded"]].tolist()
            ):
                while heading != RIDE and (here := roads.successor[here, heading]) != end:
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
            assert entered["end"].tolist() in (goals.tolist(), goals[:-1].tolist())

    def check(self, step_s=0.2):
        self.check_legs()
        self.check_stops()
        self.check_rides()
        assert self.closest_m(step_s) >= self.spacing_m - SLACK, "a collision"

    def driving_kj(self, from_s):
        """Of the legs that ended in the measured time."""
        energy_kj = 0.0
        for legs in self.legs:
            quarters = quarter_turns(legs)
            moving_s = legs["arrival_s"] - legs["departure_s"] + quarters * self.physics.turn_s
            power = np.where(legs["loaded"], self.physics.loaded_kj_s, self.physics.unloaded_kj_s)
            counts = (from_s < legs["arrival_s"]) & (legs["arrival_s"] <= self.end_s)
            energy_kj += (moving_s * power)[counts].sum()
        return energy_kj
