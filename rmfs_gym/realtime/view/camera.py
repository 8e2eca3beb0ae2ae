"""Where the robots of a real-time warehouse are now."""

from functools import cached_property

import numpy as np

from ...compiled import NOBODY, Array
from ...view.legs import Router, points_of, position
from ...view.scenes import Camera, Carrying, clock
from ..model.entities import Phase


class RealtimeCamera(Camera):
    @cached_property
    def router(self) -> Router:
        return Router(self.batch.state.floor)

    def demand(self, index: int) -> Array:
        return self.batch.state.pods["demanded"][index].copy()

    def carrying(self, index: int) -> Carrying:
        robots = self.batch.state.robots[index]
        return Carrying(
            clock(self.batch.state.status["now_s"][index]),
            np.array([self.place_of(index, number) for number in range(len(robots))]),
            np.where(robots["phase"] > Phase.FETCHING, robots["pod"], NOBODY),
            robots["station"][robots["phase"] == Phase.AT_STATION],
        )

    def place_of(self, index: int, number: int) -> Array:
        state = self.batch.state
        floor, robot, now_s = state.floor, state.robots[index, number], state.status["now_s"][index]
        if self.batch.scenario.traffic != "free":
            route = state.routes[index, number]
            return position(
                floor, state.legs[index, number, : route["legs"]], now_s, route["start"]
            )

        is_at_station = robot["phase"] in (Phase.DELIVERING, Phase.AT_STATION)
        location = floor.locations["waypoint"][robot["location"]]
        if self.batch.scenario.chargers and state.batteries["dock"][index, number] != NOBODY:
            location = state.batteries["dock"][index, number]
        goal = floor.stations[robot["station"]] if is_at_station else location
        if robot["phase"] in (Phase.IDLE, Phase.AT_STATION, Phase.QUEUED, Phase.CHARGING):
            return points_of(floor, goal)
        is_loaded = robot["phase"] not in (Phase.FETCHING, Phase.DOCKING)
        rides = (
            state.legs[index, number, : state.routes["legs"][index, number]]
            if state.routes.size
            else ()
        )
        rides = [ride for ride in rides if ride["loaded"] == is_loaded]
        legs = self.router.drive(
            number, robot["origin"], goal, is_loaded, robot["set_off_s"], rides
        )
        if robot["is_failed"]:
            now_s = state.breakdowns["stopped_s"][index, number]
        return position(floor, legs, now_s, goal)
