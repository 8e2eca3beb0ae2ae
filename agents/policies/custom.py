"""A user's own policy: a function of a `Question`."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from rmfs_gym import InputError
from rmfs_gym.compiled import Array
from rmfs_gym.decisions import Batch
from rmfs_gym.errors import explained, look_up, warn

from ..playing.base import Policy

USAGE = (
    "A plain function is called with one Question. For a network, or a function of observations "
    "and masks, use BatchPolicy. A rule that rates one option needs @rmfs_gym.rule(DECISION)."
)


class Question:
    """A pending decision, as passed to a policy function. The function returns a row's index.

    - `kind`: the kind of decision, such as `order`, `pod` or `storage`.
    - `candidates`: the valid rows of the candidate list, which may not hold every legal choice.
      Index this array with a feature's name.
    - `context`: the one row of context features, also indexed by name.
    - `observation`: the candidates and the context, as the environment's observation holds them.

    ```python
    from rmfs_agents import Question, evaluate


    def fullest_pod(question: Question) -> int:
        return question.candidates["pod_units"].argmax() if question.kind == "pod" else 0


    results = evaluate({"mine": fullest_pod}, "realtime-small", episodes=2)
    ```
    """

    def __init__(self, batch: Batch, index: int) -> None:
        turn, context = batch.state.turn[index], len(batch.context_row.fields)
        self.kind: str = batch.pending(index).label
        self.observation: Array = batch.state.observation[index].copy()
        rows = self.observation[:-context].view(batch.candidate_row.dtype)
        self.candidates: Array = rows[: turn["candidates"]]
        self.context: Any = self.observation[-context:].view(batch.context_row.dtype)[0]
        self._rules = batch.rules_of(index)
        self._rule_rows = batch.state.rule_rows[index].copy()
        self._mode_rules, self._rule_set = batch.mode_rules, batch.rules[index]

    def rule(self, name: str) -> int:
        """The row that the classic rule `name` would choose in this decision."""
        rule = look_up(f"{self.kind} rule", name, self._rules)
        if rule in self._mode_rules:
            warn(
                f"One row cannot express {name}, which {self._mode_rules[rule]}. This row is "
                "only a random one. For the rule itself, use the policy "
                f"{replace(self._rule_set, **{self.kind: rule})}."
            )
        return int(self._rule_rows[rule])


class FunctionPolicy(Policy):
    decisions = None

    def __init__(self, function: Callable[[Question], int]) -> None:
        super().__init__()
        self.function = function

    def choose(self, batch: Batch, indexes: Array) -> Array:
        return np.array([self.answer(Question(batch, index)) for index in indexes])

    def answer(self, question: Question) -> int:
        with explained(USAGE):
            row: Any = self.function(question)
        rows = len(question.candidates)
        row = row.item() if getattr(row, "shape", None) == () else row
        if not (isinstance(row, int) and 0 <= row < rows):
            raise InputError(
                f"The policy answered {row!r:.60} in this {question.kind} decision. "
                f"It must return a row from 0 to {rows - 1}."
            )
        return row
