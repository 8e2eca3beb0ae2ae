"""Collect the rollouts that PPO learns from, without building any `info`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from threading import Event
from typing import Any

import numpy as np
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.utils import obs_as_tensor

from rmfs_gym.compiled import NOBODY, Array
from rmfs_gym.envs.warehouses import Settings, Warehouses
from rmfs_gym.scenario import Scenario

from ..runs.config import TrainingConfig
from ..runs.sections import WAVE_CREDIT


@dataclass
class Rollout:
    """Rollout data that SB3's buffer lacks. Each array is indexed by step and by warehouse."""

    terms: Array
    """The reward terms of each step, before they are weighted."""
    ended: Array
    """Whether the step ended an episode or, with `credit: wave`, a wave."""
    stations: Array
    """The station of each decision, and of the one after the last step."""
    values: Array
    """The critic's value at each decision, and at the one after the last step."""
    bootstraps: Array
    """Where an episode was cut off: the discounted value of what would have followed."""
    storage_features: Array
    """For `storage_credit`, the features that predict driving: the chosen row's minus row 0's."""
    measures: list[dict[str, float]]
    """The measures of the episodes that ended in this rollout."""
    later_kj: Array | None = None
    """For `storage_credit` in waves, the energy that each step will likely add in later waves."""


class Collector(ABC):
    """Collects rollouts. Each scenario gets a contiguous share of the warehouses."""

    group_size = 0
    threads: int | None = None

    def __init__(self, config: TrainingConfig, scenarios: Sequence[Scenario]) -> None:
        self.config, self.env = config, config.environment_for(scenarios[0])
        size, rules = config.ppo.envs, self.env.parse_rules(config.rules)
        edges = [size * number // len(scenarios) for number in range(len(scenarios) + 1)]
        self.shares = [slice(*pair) for pair in pairwise(edges)]
        parts = [scenario.on_part("training") for scenario in scenarios]
        by_warehouse = [
            part for part, count in zip(parts, np.diff(edges), strict=True) for _ in range(count)
        ]
        choices = config.decisions, config.candidates, rules, config.observation
        settings = Settings(self.env, *choices, threads=self.threads)
        self.warehouses = Warehouses.for_scenarios(settings, by_warehouse, size, self.group_size)
        storage_names = self.env.storage_costs(scenarios[0]) if config.ppo.storage_credit else ()
        self.storage_columns = [self.env.features.index(name) for name in storage_names]

    def start(self, first_seed: int) -> None:
        size = self.warehouses.size
        self.warehouses.reset({index: first_seed + index for index in range(size)})
        self.generator = np.random.default_rng(first_seed)
        is_staggered = self.config.ppo.staggered_starts
        self.first_ends = self.generator.random(size) if is_staggered else np.full(size, np.inf)
        """The share of its first episode after which each warehouse starts its second."""

    def end_first_episodes(self) -> Array:
        """Between rollouts, reset the warehouses whose first episode is due to end. Return them."""
        elapsed = self.warehouses.gathered(lambda group: group.batch.elapsed())
        (due,) = np.nonzero(elapsed >= self.first_ends)
        self.first_ends[due] = np.inf
        self.warehouses.reset(dict.fromkeys(due.tolist()))
        return due

    @abstractmethod
    def collect(self, model: PPO, interrupt: Event) -> Rollout | None:
        """Fill the model's buffer, except for rewards and advantages. None if interrupted."""

    def stop(self) -> None:  # noqa: B027
        """End any work that goes on in the background."""


class TorchCollector(Collector):
    """Samples actions in PyTorch, and steps all warehouses together."""

    def start(self, first_seed: int) -> None:
        super().start(first_seed)
        self.stations = np.full(self.warehouses.size, NOBODY)

    @torch.no_grad()
    def collect(self, model: PPO, interrupt: Event) -> Rollout | None:
        warehouses, buffer, policy = self.warehouses, model.rollout_buffer, model.policy
        shape, gathered = (model.n_steps, warehouses.size), warehouses.gathered
        policy.set_training_mode(False)
        buffer.reset()
        self.stations[self.end_first_episodes()] = NOBODY
        terms, stations, storage_features, measures = [], [self.stations], [], []
        waves, later_kj = [self.waves()], []
        ended, bootstraps = np.zeros(shape, bool), np.zeros(shape, np.float32)
        for step in range(model.n_steps):
            if interrupt.is_set():
                return None
            observations = gathered(lambda group: group.observer.all())
            actions, values, log_probs = policy(obs_as_tensor(observations, model.device))
            rows = actions.cpu().numpy()
            buffer.add(observations, rows, np.zeros(len(rows)), ended[step - 1], values, log_probs)
            storage_features.append(self.storage_features_of(rows))
            if self.env.has_waves and self.config.ppo.storage_credit:
                later_kj.append(self.later_energy_kj(rows))
            warehouses.step(rows)
            terms.append(gathered(lambda group: group.batch.state.step_terms.copy()))
            ended[step] = gathered(lambda group: group.batch.ended)
            for index in np.flatnonzero(ended[step]).tolist():
                group, batch_index = warehouses.places[index]
                measures.append(group.batch.measures(batch_index))
                if not group.batch.terminated()[batch_index]:
                    last = policy.obs_to_tensor(group.observer.one(batch_index))[0]
                    bootstraps[step, index] = model.gamma * policy.predict_values(last).item()
            if ended[step].any():
                warehouses.reset(dict.fromkeys(np.flatnonzero(ended[step]).tolist()))
            notes = gathered(lambda group: group.batch.notes())
            self.stations = np.where(ended[step], NOBODY, notes.get("station", NOBODY))
            stations.append(self.stations.copy())
            waves.append(self.waves())

        last = obs_as_tensor(gathered(lambda group: group.observer.all()), model.device)
        values = np.vstack([buffer.values, policy.predict_values(last).cpu().numpy().T])
        ended |= np.diff(waves, axis=0) != 0
        by_step = np.array(terms), ended, np.array(stations), values, bootstraps
        later = np.array(later_kj) if later_kj else None
        return Rollout(*by_step, np.array(storage_features), measures, later)

    def waves(self) -> Array:
        """The wave of each warehouse with `credit: wave`, and otherwise zeros."""
        if self.config.ppo.credit != WAVE_CREDIT:
            return np.zeros(self.warehouses.size, int)
        return self.warehouses.gathered(lambda group: group.batch.state.status["wave"].copy())

    def later_energy_kj(self, rows: Array) -> Array:
        def of_group(group: Any) -> Array:
            return group.batch.later_energy_kj(rows[group.indexes])

        return self.warehouses.gathered(of_group)

    def storage_features_of(self, rows: Array) -> Array:
        def of_group(group: Any) -> Array:
            starts = rows[group.indexes, None] * len(self.env.features)
            observations = group.batch.state.observation
            columns = np.array(self.storage_columns, int)
            return np.take_along_axis(observations, starts + columns, 1) - observations[:, columns]

        return self.warehouses.gathered(of_group)
