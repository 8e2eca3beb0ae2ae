"""The names of the path planners, and the settings of the planners from Merschformann's thesis."""

from typing import Literal

from pydantic import Field

from .section import Section

Traffic = Literal[
    "free", "reserved", "whca", "whca-volatile", "far", "far-evading", "bcp", "od-id", "cbs"
]


class Paths(Section):
    tick_s: float = Field(1.0, ge=0.1, le=60)
    """The time between two calls of a path planner from Merschformann's thesis."""
    wait_s: float = Field(2.0, ge=0.1, le=60)
    """The duration of one waiting step in a planned path."""
    window_s: float | None = Field(None, ge=1, le=600)
    """How far ahead the planner avoids collisions. If unset: 30 for `whca` and `od-id`, and
    otherwise 20."""
    expansions: int = Field(30, ge=1, le=100_000)
    """The search budget of one planner call, in node expansions per travelling robot. Each robot's
    first search always runs."""
    stuck_s: float = Field(10.0, ge=1, le=3600)
    """A robot that has not moved for this long steps aside in a random direction."""
