"""The waypoint graph, how robots move on it, and the tables of trips."""

from .tables import Floor, Location, Trip, generated_floor

__all__ = ["Floor", "Location", "Trip", "generated_floor"]
