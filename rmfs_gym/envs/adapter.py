"""The base of the single and vector environments: arguments, spaces, seeds and options."""

import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from inspect import signature
from numbers import Integral
from typing import Any

import numpy as np
from gymnasium import spaces
from gymnasium.envs.registration import load_env_creator
from gymnasium.error import ResetNeeded

from ..compiled import Array
from ..decisions import Batch
from ..decisions.batch import DEFAULT_CANDIDATES, Candidates
from ..errors import InputError, UnknownArgument, look_up, unknown, warn
from ..rules.own import OwnRule
from ..scenario import Source, load_scenario
from ..seeds import FOLLOWING_SEEDS, SEED_RANGES, checked_seed
from ..view.renderer import FRAMES_PER_S, MODES
from .forms import parse_observation
from .infos import INFO_FORMS
from .observations import feature_space
from .paying import RewardFunction, Rewards
from .registry import (
    VECTOR_ENTRY_POINT,
    description_for,
    description_of,
    first_of_kind,
)
from .rewards import Reward
from .warehouses import Group, Settings, Warehouses

METADATA: dict[str, Any] = {"render_modes": MODES, "render_fps": FRAMES_PER_S}
MOST_WAREHOUSES = 10**6
"""Larger batches are refused outright. Smaller ones are limited by the memory that they need."""
MADE_WITH = "rmfs_made_with"
"""The name of an attribute of the action space that records the environment's arguments. The space
is saved with a model, so the model keeps a record of what its actions mean."""


def spaces_of(simulation: type[Batch], candidates: int) -> tuple[spaces.Box, spaces.Discrete]:
    return feature_space(simulation.observation_size_for(candidates)), spaces.Discrete(candidates)


class Adapter:
    render_mode: str | None
    _index = 0
    """For a single environment, the index of its warehouse."""

    def __init__(
        self,
        size: int,
        kind: str | None = None,
        env_id: str | None = None,
        scenario: Source | Sequence[Source] | None = None,
        reward: Reward | RewardFunction | None = None,
        decisions: Collection[str] | None = None,
        candidates: Candidates = DEFAULT_CANDIDATES,
        rules: str | OwnRule | None = None,
        orders: Any = None,
        layout: str | os.PathLike[str] | None = None,
        traffic: str | None = None,
        overrides: Mapping[str, Any] | None = None,
        render_mode: str | None = None,
        threads: int | None = None,
        observation: str = "features",
        seeds: str = "given",
        info: str = "nested",
        **misspelt: Any,
    ) -> None:
        """If neither `env_id` nor `kind` is given, the scenario determines the environment."""
        for name in misspelt:
            raise UnknownArgument(name, ARGUMENTS)
        check_size(size)
        wanted = first_of_kind(kind) if kind else description_of(env_id)
        scenarios = [
            load_scenario(source, overrides, orders=orders, layout=layout, traffic=traffic)
            for source in listed(wanted.default_scenario if scenario is None else scenario, size)
        ]
        env = description_for(scenarios[0], wanted if kind or env_id else None)
        if render_mode is not None and not env.camera:
            raise InputError(f"{env.id} cannot be drawn. Leave render_mode out.")
        if render_mode not in (None, *MODES):
            raise InputError(unknown("render_mode", render_mode, MODES))
        observer_type = parse_observation(env, observation)[0]
        self._move_seed = look_up("seeds", str(seeds), SEED_RANGES)
        self._info_form = look_up("info", str(info), INFO_FORMS)
        settings = env, decisions, candidates, env.parse_rules(rules), observation, render_mode
        self._attach(
            Warehouses.for_scenarios(Settings(*settings, threads), scenarios, size), reward
        )

        batches = [group.batch for group in self._warehouses.groups]
        taken = sorted({kind.label for batch in batches for kind in batch.decisions})
        made_with = {
            "env": env.id,
            "decisions": None if decisions is None else taken,
            "rules": rules,
            "observation": observation,
        } | ({"lists_all": True} if batches[0].lists_all else {})
        self._chosen = {name for name in ("decisions", "rules") if made_with[name] is not None}
        self._choices = spaces.Discrete(self._warehouses.rows)
        setattr(self._choices, MADE_WITH, made_with)
        self.entity_columns = observer_type.columns
        self.candidate_features = env.batch_type.candidate_row.fields
        self.context_features = env.batch_type.context_row.fields

    def _attach(self, warehouses: Warehouses, reward: Reward | RewardFunction | None) -> None:
        self._warehouses, self._infos = warehouses, self._info_form(warehouses)
        self._rewards = Rewards(warehouses.settings.env, reward, warehouses.size)
        self.render_mode = warehouses.settings.render_mode

    @property
    def scenario(self) -> Any:
        """The current scenario. In a vector environment, the scenario of the first environment."""
        return self._warehouses.places[self._index][0].scenario

    @scenario.setter
    def scenario(self, _: Any) -> None:
        raise InputError("To change the scenario, call reset(options={'scenario': ...}).")

    @property
    def reward(self) -> Any:
        """The reward's name, weights or function. A new value applies from the next step on."""
        return self._rewards.given[self._index]

    @reward.setter
    def reward(self, reward: Reward | RewardFunction) -> None:
        self._rewards.set(self._own_indexes(), reward)

    def _own_indexes(self) -> range:
        return range(self._index, self._index + 1)

    def _change_arguments(self, changes: Mapping[str, Any]) -> None:
        """Give `rules` or `decisions` a new value, between episodes."""
        settings = self._warehouses.settings
        rules = settings.env.parse_rules(changes["rules"]) if "rules" in changes else settings.rules
        self._warehouses.rebuild(replace(settings, **{**changes, "rules": rules}))
        getattr(self._choices, MADE_WITH).update(changes)

    def _own_places(self) -> list[tuple[Group, Array]]:
        """This environment's warehouses, group by group."""
        own, groups = self._own_indexes(), self._warehouses.groups
        found = [
            (g, np.flatnonzero((own.start <= g.indexes) & (g.indexes < own.stop))) for g in groups
        ]
        return [(group, batch_indexes) for group, batch_indexes in found if len(batch_indexes)]

    def _reset(self, seeds: Mapping[int, int | None], scenarios: Mapping[int, Any]) -> None:
        """Reset the environments that `seeds` names. A scenario of None keeps the current one."""
        starts = {index: self._start(index, seed) for index, seed in seeds.items()}
        given = {index: source for index, source in scenarios.items() if source is not None}
        distinct = {id(source): source for source in given.values()}
        loaded = {key: load_scenario(listed(source, 1)[0]) for key, source in distinct.items()}
        self._warehouses.change_scenarios({i: loaded[id(source)] for i, source in given.items()})
        self._warehouses.reset(starts)
        self._warehouses.update_window()

    def _start(self, index: int, seed: int | None) -> int | None:
        """The seed to reset with, or None to derive the seed from the previous episode's."""
        if seed is not None:
            return self._move_seed(checked_seed(seed))
        group, batch_index = self._warehouses.places[index]
        return None if group.batch.started[batch_index] else random_seeds(None, 1).item()

    def _checked_actions(self, actions: Any, shape: tuple[int, ...]) -> Array:
        rows, limit = np.asarray(actions), self._warehouses.rows
        if rows.shape != shape or rows.dtype.kind not in "iu":
            wanted = f"{shape[0]} integers" if shape else "an integer"
            raise InputError(f"The action must be {wanted}, not {actions!r:.60}.")
        if rows.min() < 0 or rows.max() >= limit:
            wrong = rows.min() if rows.min() < 0 else rows.max()
            raise InputError(f"The action {wrong} is outside the space, which is 0 to {limit - 1}.")
        return rows

    def fork(self, copies: int, seed: int | None = None, index: int = 0, into: Any = None) -> Any:
        """Copy a warehouse at its pending decision. Each copy gets its own random future.

        - `copies`: the number of forks.
        - `seed`: seeds the forks' futures, which always differ from the original's.
        - `index`: in a batch, the environment to copy.
        - `into`: the result of an earlier call with the same `copies`, whose memory is reused.

        Returns a Gymnasium vector environment that is ready for `step`, with this environment's
        arguments. Each fork's observation is the original's. Wrappers are not copied.
        """
        warehouses, own = self._warehouses, self._own_indexes()
        check_size(copies)
        if not (isinstance(index, Integral) and 0 <= index < len(own)):
            raise InputError(f"index must be from 0 to {len(own) - 1}, not {index!r}.")
        group, batch_index = warehouses.places[index := own[index]]
        if not group.batch.started[batch_index] or warehouses.over[index]:
            raise ResetNeeded("There is no pending decision to fork. Call reset first.")
        forks: Any = getattr(into, "unwrapped", into)
        if into is not None and not (
            isinstance(forks, Adapter)
            and forks._warehouses is not warehouses
            and forks._warehouses.size == len(forks._own_indexes()) == copies
            and forks._warehouses.settings.makes_same_batches(warehouses.settings)
        ):
            raise InputError(
                f"into must be what an earlier fork({copies}) of this environment gave, "
                "and not the environment that is being forked."
            )
        seeds = random_seeds(None if seed is None else checked_seed(seed), copies)
        forked = warehouses.forked(index, seeds, None if into is None else forks._warehouses)
        if into is None:
            vector_type = load_env_creator(VECTOR_ENTRY_POINT)
            return vector_type._like(self, forked, self._rewards.given[index])
        forks.reward = self._rewards.given[index]
        return into


ARGUMENTS = [*signature(Adapter).parameters][3:-1]


def check_size(size: Any) -> None:
    if not isinstance(size, Integral) or size < 1:
        raise InputError(f"A batch needs at least one warehouse, not {size!r}.")
    if int(size) > MOST_WAREHOUSES:
        raise InputError(f"{size:,} warehouses would not fit in memory. Ask for far fewer.")


def listed(scenario: Any, size: int) -> Sequence[Any]:
    """One scenario or several, as a list. There must be at least one environment per scenario."""
    scenarios = scenario if isinstance(scenario, list | tuple) else [scenario]
    if not scenarios:
        raise InputError("The list of scenarios is empty. Name at least one.")
    if len(scenarios) > size:
        raise InputError(
            f"{len(scenarios)} scenarios need a batch of at least as many environments, and this "
            f"has {size}. Use gym.make_vec with num_envs={len(scenarios)} or more."
        )
    return scenarios


def random_seeds(seed: int | None, count: int) -> Array:
    generator = np.random.default_rng(seed)
    return generator.integers(FOLLOWING_SEEDS.start, FOLLOWING_SEEDS[-1], count)


def checked_options(options: Any, *also_known: str) -> Mapping[str, Any]:
    if not isinstance(options, Mapping | None):
        raise InputError(f"options must be a dictionary, not {options!r:.60}.")
    for name in (options or {}).keys() - (known := ("scenario", *also_known)):
        warn(f"{unknown('option of reset', name, known)} This one has no effect.")
    return options or {}


def warn_if_fixed(name: str) -> None:
    """Warn if the attribute being set is an argument that is fixed at construction."""
    if name in ARGUMENTS and name not in ("reward", "scenario"):
        warn(f"Setting '{name}' has no effect. Give it as an argument when making the environment.")
