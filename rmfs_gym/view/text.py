"""A scene from above, as text."""

import numpy as np

from ..compiled import NOBODY, Array
from .scenes import Scene

LEGEND = "o pod  O wanted pod  r robot  @ robot with a pod  P picking  R replenishment  . aisle"


def as_text(scene: Scene) -> str:
    """The scene with a letter per waypoint. Anything between two waypoints is at the nearer."""
    floor, waypoints = scene.floor, scene.floor.roads.waypoints
    letters = np.full(floor.roads.waypoint_at.shape, " ")
    axes_m = np.unique(waypoints["x_m"]), np.unique(waypoints["y_m"])

    def mark(points_m: Array, signs: Array) -> None:
        columns, rows = (
            np.searchsorted((axis[1:] + axis[:-1]) / 2, points_m[:, n])
            for n, axis in enumerate(axes_m)
        )
        letters[columns, rows] = signs

    signs = np.where(waypoints["is_location"], " ", ".")
    signs[floor.stations] = np.where(np.arange(len(floor.stations)) < floor.pick_stations, "P", "R")
    signs[floor.chargers["waypoint"]] = "C"
    signs[floor.roads.stops["waypoint"]] = "L"
    letters[waypoints["column"], waypoints["row"]] = signs
    mark(scene.pods, np.where(scene.shades > 0, "O", "o"))
    mark(scene.robots, np.where(scene.loads == NOBODY, "r", "@"))
    queues = f"Pods at the stations: {', '.join(map(str, scene.queues))}"
    legend = LEGEND + "  C charger" * bool(len(floor.chargers))
    legend += "  L lift" * bool(len(floor.roads.stops))
    return "\n".join([scene.caption, *("".join(row).rstrip() for row in letters.T), queues, legend])
