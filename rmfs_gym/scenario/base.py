"""What every kind of scenario has."""

from collections.abc import Iterator
from typing import Any, Self

from ..errors import InputError
from .demand import Demand, Part
from .ignored import Ignored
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
        """With an order file, the scenario that resamples a part of it, unless told to use all.

        A replay stays as it is. Only a held-out replay gives way to one of the training part, so
        that nothing is trained or chosen on the orders that it plays.
        """
        if (demand := self.file_demand) is None or demand.part == "all":
            return self
        changes: dict[str, Any] = {"part": part}
        if demand.replay:
            is_learning = demand.held_out and part in ("training", "validation")
            changes = {"part": "training", "held_out": False} if is_learning else {}
        return self.model_copy(update={"demand": demand.model_copy(update=changes)})

    def ignored_settings(self) -> Iterator[Ignored]:
        """The settings that the others leave without effect."""
        if isinstance(demand := getattr(self, "demand", None), Demand):
            yield from demand.ignored_settings()

    def implied_by_layout(self, path: str) -> dict[str, Any]:
        """The settings that follow from a floor file. Users' own beat them."""
        raise InputError(f"The scenario '{self.name}' has no floor that {path} could replace.")

    def implied_by_contents(self, path: str) -> dict[str, Any]:
        """Likewise from a table of pod contents."""
        raise InputError(f"The scenario '{self.name}' has no pods that {path} could stock.")
