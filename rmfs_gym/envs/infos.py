"""The two forms of an environment's `info`: nested, or flat for libraries that store it."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..compiled import Array
from .warehouses import Warehouses


class NestedInfos:
    """Infos with `terms` as a dictionary, plus `measures` and `ledger` when an episode ends.

    Build the observations first, because `info` reports what they left out.
    """

    def __init__(self, warehouses: Warehouses) -> None:
        self.warehouses, self.env = warehouses, warehouses.settings.env

    def one(self, index: int) -> dict[str, Any]:
        group, batch_index = self.warehouses.places[index]
        batch = group.batch
        return {
            "action_mask": batch.masks(batch_index),
            "terms": dict(
                zip(batch.terms, batch.state.step_terms[batch_index].tolist(), strict=True)
            ),
            "invalid_actions": int(batch.state.turn["invalid_actions"][batch_index]),
            **{name: note.item() for name, note in group.observer.notes(batch_index).items()},
        }

    def results(self, index: int) -> dict[str, Any]:
        """The entries that are added to `info` at the end of an episode."""
        group, batch_index = self.warehouses.places[index]
        return {
            "measures": group.batch.measures(batch_index),
            "ledger": group.batch.ledger(batch_index),
            **group.batch.ending(batch_index),
        }

    def all(self, chosen: Array) -> dict[str, Any]:
        """The infos of the chosen environments, stacked as Gymnasium would stack them."""
        return with_masks(self.arrays(chosen), chosen)

    def arrays(self, chosen: Array) -> dict[str, Any]:
        gathered = self.warehouses.gathered
        terms = gathered(lambda group: group.batch.state.step_terms).T * chosen
        invalid = gathered(lambda group: group.batch.state.turn["invalid_actions"])
        notes = gathered(lambda group: group.observer.notes())
        return {
            "action_mask": gathered(lambda group: group.batch.masks()) & chosen[:, None],
            "terms": dict(zip(self.env.batch_type.terms, terms, strict=True)),
            "invalid_actions": invalid.astype(int) * chosen,
            **{name: note * chosen for name, note in notes.items()},
        }


class FlatInfos(NestedInfos):
    """Infos with the same keys at every step. Measures are zero until `has_measures` is true."""

    def one(self, index: int) -> dict[str, Any]:
        measures = prefixed("measure", dict.fromkeys(self.env.measures, 0.0))
        return in_numpy(flattened(super().one(index)) | {"has_measures": False} | measures)

    def results(self, index: int) -> dict[str, Any]:
        group, batch_index = self.warehouses.places[index]
        found = group.batch.measures(batch_index)
        measures = {name: float(found.get(name, math.nan)) for name in self.env.measures}
        return in_numpy({"has_measures": True} | prefixed("measure", measures))

    def arrays(self, chosen: Array) -> dict[str, Any]:
        measures = prefixed("measure", {name: np.zeros(len(chosen)) for name in self.env.measures})
        return (
            flattened(super().arrays(chosen)) | {"has_measures": np.zeros_like(chosen)} | measures
        )


INFO_FORMS = {"nested": NestedInfos, "flat": FlatInfos}


def prefixed(prefix: str, values: Mapping[str, Any]) -> dict[str, Any]:
    return {f"{prefix}_{name}": value for name, value in values.items()}


def flattened(info: dict[str, Any]) -> dict[str, Any]:
    terms = info.pop("terms")
    return info | prefixed("term", terms)


def in_numpy(info: dict[str, Any]) -> dict[str, Array]:
    """Make each value an array, since TorchRL asks for its dtype.

    NumPy scalars would not do: Gymnasium stacks `np.bool_` as objects.
    """
    return {name: np.asarray(value) for name, value in info.items()}


def with_masks(infos: dict[str, Any], chosen: Array) -> dict[str, Any]:
    """Add Gymnasium's `_name` masks, which say which environments have the entry `name`."""
    own = {name: with_masks(v, chosen) if type(v) is dict else v for name, v in infos.items()}
    return own | {f"_{name}": chosen.copy() for name in infos}
