"""What the single and the batched environment share: arguments, spaces and reports."""

import os
from collections.abc import Collection, Mapping
from inspect import signature
from typing import Any

import numpy as np
from gymnasium import spaces

from ..compiled import Array
from ..decisions import Batch, RuleSet
from ..decisions.turn import FEATURE_LIMIT
from ..errors import InputError, unknown
from ..scenario import Source, load_scenario
from ..seeds import FOLLOWING_SEEDS
from ..view.renderer import FRAMES_PER_S, MODES, Renderer
from . import ENVIRONMENTS
from .rewards import Reward, reward_weights
from .simulations import DEFAULT_CANDIDATES, DEFAULT_SCENARIOS, make_batch

METADATA: dict[str, Any] = {"render_modes": MODES, "render_fps": FRAMES_PER_S}


def spaces_of(simulation: type[Batch], candidates: int) -> tuple[spaces.Box, spaces.Discrete]:
    shape = (simulation.observation_size_for(candidates),)
    return spaces.Box(-FEATURE_LIMIT, FEATURE_LIMIT, shape, np.float32), spaces.Discrete(candidates)


class Adapter:
    render_mode: str | None

    def __init__(
        self,
        kind: str,
        size: int,
        scenario: Source | None = None,
        reward: Reward | None = None,
        decisions: Collection[str] | None = None,
        candidates: int = DEFAULT_CANDIDATES,
        rules: str | None = None,
        orders: Any = None,
        layout: str | os.PathLike[str] | None = None,
        traffic: str | None = None,
        overrides: Mapping[str, Any] | None = None,
        render_mode: str | None = None,
        threads: int | None = None,
        **misspelt: Any,
    ) -> None:
        for name in misspelt:
            raise InputError(unknown("argument", name, [*signature(Adapter).parameters][2:-1]))
        if render_mode not in (None, *METADATA["render_modes"]):
            raise InputError(unknown("render_mode", render_mode, METADATA["render_modes"]))
        source = DEFAULT_SCENARIOS[kind] if scenario is None else scenario
        self.scenario = load_scenario(
            source, overrides, orders=orders, layout=layout, traffic=traffic
        )
        if self.scenario.kind != kind:
            needed = ENVIRONMENTS[self.scenario.kind]
            raise InputError(f"The scenario '{self.scenario.name}' is for {needed}.")
        stand_ins = None if rules is None else RuleSet.parse(rules)
        self.render_mode = render_mode
        self._batch = make_batch(self.scenario, size, decisions, candidates, stand_ins, threads)
        self._renderer = Renderer(self._batch, render_mode)
        self._weights = reward_weights(type(self._batch), reward)
        self.candidate_features = self._batch.candidate_row.fields
        self.context_features = self._batch.context_row.fields

    def _start(self, slot: int, seed: int | None) -> int | None:
        """The seed to reset with, or None to go on to the one that follows from the last."""
        if seed is not None or self._batch.started[slot]:
            return seed
        return FOLLOWING_SEEDS[np.random.default_rng().integers(len(FOLLOWING_SEEDS))]

    def _checked_actions(self, actions: Any, shape: tuple[int, ...]) -> Array:
        rows, limit = np.asarray(actions), self._batch.candidates
        if rows.shape != shape or rows.dtype.kind not in "iu":
            wanted = f"{shape[0]} integers" if shape else "an integer"
            raise InputError(f"The action must be {wanted}, not {actions!r:.60}.")
        if rows.min() < 0 or rows.max() >= limit:
            wrong = rows.min() if rows.min() < 0 else rows.max()
            raise InputError(f"The action {wrong} is outside the space, which is 0 to {limit - 1}.")
        return rows

    def _rewards(self) -> Array:
        # Not a matrix product, whose rounding would depend on the size of the batch.
        return (self._batch.state.step_terms * self._weights).sum(axis=1)

    def _info(self, slot: int) -> dict[str, Any]:
        batch = self._batch
        return {
            "action_mask": batch.masks(slot),
            "terms": dict(zip(batch.terms, batch.state.step_terms[slot].tolist(), strict=True)),
            "invalid_actions": int(batch.state.turn["invalid_actions"][slot]),
        }

    def _results(self, slot: int) -> dict[str, Any]:
        return {"measures": self._batch.measures(slot), "ledger": self._batch.ledger(slot)}
