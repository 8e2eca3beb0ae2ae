"""The robots' batteries. Defaults follow the data sheet of the MiR250."""

from typing import Self

from pydantic import Field, model_validator

from .section import NotNegative, Section, Share


class Battery(Section):
    chargers: int = Field(0, ge=0, le=1000)
    """The number of chargers. With 0, robots have no batteries and use no energy while standing."""
    capacity_kj: float = Field(5868.0, gt=0, le=1e9)
    """The capacity of each robot's battery."""
    idle_kj_s: NotNegative = 0.074
    """The base power that a robot draws on top of the power for driving. A robot always draws it,
    except on a charger or when its battery is down to the reserve."""
    charge_kj_s: float = Field(1.5, ge=0.001, le=1e9)
    """The energy that a battery gains per second on a charger."""
    reserve: float = Field(0.1, ge=0, le=0.5)
    """The charge, as a share of the capacity, at which a robot may not start another trip. The
    reserve is raised if the longest trip needs more."""
    low: Share = 0.2
    """The charge, as a share of the capacity, at which the rules send a robot to a charger."""
    high: Share = 0.9
    """The charge, as a share of the capacity, at which the rules take a robot off its charger."""
    every_s: float = Field(120.0, ge=1, le=86_400)
    """The minimum time between two `charge` decisions of the same robot."""

    @model_validator(mode="after")
    def check_levels(self) -> Self:
        if self.low >= self.high:
            raise ValueError(f"low ({self.low}) must be below high ({self.high}).")
        return self
