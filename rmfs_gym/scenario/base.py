"""What every kind of scenario has."""

from collections.abc import Iterator
from typing import Any, Self

from ..errors import InputError
from .demand import Demand, Part
from .ignored import Ignored
from .section import Section


class Scenario(Section):
    """A subclass declares `kind` as a literal, which tells `load_scenario` what class to build."""

    version: int = 1
    kind: str
    name: str = "custom"
    """The name under which the scenario appears in results."""

    @property
    def file_demand(self) -> Demand | None:
        """The scenario's `demand` if it comes from an order file, and otherwise None."""
        demand = getattr(self, "demand", None)
        return demand if isinstance(demand, Demand) and demand.orders is not None else None

    def on_part(self, part: Part) -> Self:
        """Return a scenario that resamples its orders from one part of the order file.

        The scenario is unchanged if it has no order file, if `demand.part` is `all`, or if it is a
        replay. The exception is a held-out replay: for training and validation it becomes a replay
        of the training part, so that nothing is trained or selected on the held-out orders.
        """
        if (demand := self.file_demand) is None or demand.part == "all":
            return self
        changes: dict[str, Any] = {"part": part}
        if demand.replay:
            is_learning = demand.held_out and part in ("training", "validation")
            changes = {"part": "training", "held_out": False} if is_learning else {}
        return self.model_copy(update={"demand": demand.model_copy(update=changes)})

    def ignored_settings(self) -> Iterator[Ignored]:
        """The settings that have no effect, given the values of the other settings."""
        if isinstance(demand := getattr(self, "demand", None), Demand):
            yield from demand.ignored_settings()

    def implied_by_layout(self, path: str) -> dict[str, Any]:
        """The settings that follow from a floor file. The user's own settings override them."""
        raise InputError(f"The scenario '{self.name}' has no floor that {path} could replace.")

    def implied_by_contents(self, path: str) -> dict[str, Any]:
        """The settings that follow from a table of pod contents. The user's own override them."""
        raise InputError(f"The scenario '{self.name}' has no pods that {path} could stock.")
