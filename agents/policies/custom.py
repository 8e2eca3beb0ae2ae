"""A user's own policy: a function of a `Question`, or a model with SB3's `predict`."""

import importlib
import sys
from collections.abc import Callable
from inspect import signature
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from rmfs_gym import InputError
from rmfs_gym.compiled import Array
from rmfs_gym.decisions import Batch, Decision
from rmfs_gym.errors import look_up, unknown

from .base import Policy


class Question:
    """A pending decision. It shows the listed candidates, not all legal choices."""

    def __init__(self, batch: Batch, slot: int) -> None:
        turn, context = batch.state.turn[slot], len(batch.context_row.fields)
        self.kind: str = Decision(turn["decision"]).label
        """`order`, `pod`, `storage`, `move` or `fleet`."""
        self.observation: Array = batch.state.observation[slot].copy()
        """As the environment gives it."""
        rows = self.observation[:-context].view(batch.candidate_row.dtype)
        self.candidates: Array = rows[: turn["candidates"]]
        """The valid rows. Index them with a feature's name."""
        self.context: Any = self.observation[-context:].view(batch.context_row.dtype)[0]
        self._rules = batch.rules_of(Decision(turn["decision"]), slot)
        self._rule_rows = batch.state.rule_rows[slot].copy()

    def rule(self, name: str) -> int:
        """The row that a classic rule for this kind of decision would take."""
        return int(self._rule_rows[look_up(f"{self.kind} rule", name, self._rules)])


class FunctionPolicy(Policy):
    decisions = None

    def __init__(self, function: Callable[[Question], int]) -> None:
        super().__init__()
        self.function = function

    def choose(self, batch: Batch, slots: Array) -> Array:
        return np.array([self.answer(Question(batch, slot)) for slot in slots])

    def answer(self, question: Question) -> int:
        row, rows = self.function(question), len(question.candidates)
        if not (isinstance(row, Integral) and 0 <= row < rows):
            raise InputError(
                f"The policy answered {row!r:.60} in this {question.kind} decision. "
                f"It must return a row from 0 to {rows - 1}."
            )
        return row


class ModelPolicy(Policy):
    decisions = None

    def __init__(self, model: Any) -> None:
        super().__init__()
        self.model = model
        self.candidates = int(model.action_space.n)
        self.takes_masks = "action_masks" in signature(model.predict).parameters

    def choose(self, batch: Batch, slots: Array) -> Array:
        if self.model.observation_space.shape != (batch.observation_size,):
            raise InputError("The model was made for the observations of another environment.")
        masks = {"action_masks": batch.masks(slots)} if self.takes_masks else {}
        return self.model.predict(batch.state.observation[slots], deterministic=True, **masks)[0]


def as_policy(thing: Any) -> Policy:
    if isinstance(thing, Policy):
        return thing
    if hasattr(thing, "rmfs_config"):
        from ..ppo.playing import AgentPolicy

        return AgentPolicy(thing, thing.rmfs_config)
    if all(hasattr(thing, name) for name in ("predict", "observation_space", "action_space")):
        return ModelPolicy(thing)
    if callable(thing):
        return FunctionPolicy(thing)
    raise InputError(f"A policy is a function, or a Stable-Baselines3 model, not {thing!r:.60}.")


def import_policy(name: str) -> Policy:
    """From `module:name`, where the module may lie in the working directory."""
    module_name, _, attribute = name.partition(":")
    module_name = module_name.removesuffix(".py")
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    try:
        module = importlib.import_module(module_name)
    except (ImportError, SyntaxError) as error:
        raise InputError(f"Cannot import the policy '{name}': {error}.") from None
    if not hasattr(module, attribute):
        names = [known for known in vars(module) if not known.startswith("_")]
        raise InputError(unknown(f"name in {module_name}:", attribute, names))
    return as_policy(getattr(module, attribute))
