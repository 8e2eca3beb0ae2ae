"""What every kind of scenario has."""

from typing import Any, Self

from ..errors import InputError
from .demand import Demand, Part
from .section import Section


class Scenario(Section):
    """A subclass makes `kind` a literal, by which `load_scenario` knows its files."""

    version: int = 1
    kind: str
    name: str = "custom"
    """What results call it."""

    @property
    def file_demand(self) -> Demand | None:
        """Its `demand`, where that comes from an order file."""
        demand = getattr(self, "demand", None)
        return demand if isinstance(demand, Demand) and demand.orders is not None else None

    def on_part(self, part: Part) -> Self:
        """With an order file, the one that resamples a part of it, unless told to use all."""
        if (demand := self.file_demand) is None or demand.part == "all" or demand.replay:
            return self
        return self.model_copy(update={"demand": demand.model_copy(update={"part": part})})

    def implied_by_layout(self, path: str) -> dict[str, Any]:
        """The settings that follow from a floor file. Users' own beat them."""
        raise InputError(f"The scenario '{self.name}' has no floor that {path} could replace.")

    def implied_by_contents(self, path: str) -> dict[str, Any]:
        """Likewise from a table of pod contents."""
        raise InputError(f"The scenario '{self.name}' has no pods that {path} could stock.")
