"""Let the simulation run the network and sample the rows, while PPO learns from the last rollout.

A warehouse takes all its steps of a rollout at once, so its state stays in the processor's cache.
Each rollout is sampled with the weights of one update earlier, which PPO's probability ratio
allows for. That lag is fixed, so the results do not depend on the number of cores.
"""

from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from threading import Event

import numpy as np
import torch
from stable_baselines3 import PPO

from rmfs_gym.compiled import Array
from rmfs_gym.compiled.cores import available_cores
from rmfs_gym.decisions.experience import Experience
from rmfs_gym.decisions.scoring import Network
from rmfs_gym.envs.warehouses import Group
from rmfs_gym.scenario import Scenario

from ..runs.config import TrainingConfig
from .collecting import Collector, Rollout
from .compact import Decisions, experience_for


class Sampling:
    """One rollout that is being sampled. Any thread can take the next group of warehouses."""

    def __init__(self, parts: Sequence[tuple[Group, Experience]], ended: Array) -> None:
        self.waiting, self.ended, self.truncated = iter(parts), ended, np.zeros_like(ended)
        self.measures: dict[tuple[int, int], dict[str, float]] = {}
        self.workers: list[Future[None]] = []

    def work(self, interrupt: Event) -> None:
        for group, experience in self.waiting:
            if interrupt.is_set():
                return
            for index in group.batch.sample_into(experience):
                place = group.indexes[index], experience.counts[index] - 1
                self.ended[place], self.measures[place] = True, group.batch.measures(index)
                self.truncated[place] = not group.batch.terminated()[index]

    def finish(self, interrupt: Event) -> None:
        try:
            self.work(interrupt)
        finally:
            self.abandon()

    def abandon(self) -> None:
        """Drop the groups that no thread has begun, and wait for the others."""
        for _ in self.waiting:
            pass
        for worker in self.workers:
            worker.result()


class CompiledCollector(Collector):
    """Samples inside the simulation.

    The arrays are reused, because passing new ones to the simulation costs as much as 500 steps.
    """

    group_size, threads = 32, 1

    def __init__(self, config: TrainingConfig, scenarios: Sequence[Scenario]) -> None:
        super().__init__(config, scenarios)
        self.sampling: Sampling | None = None
        self.network: Network | None = None

    def start(self, first_seed: int) -> None:
        super().start(first_seed)
        self.pool = ThreadPoolExecutor(available_cores(), thread_name_prefix="rmfs-sampling")
        ppo = self.config.ppo
        sizes = self.env.batch_type, ppo.envs, ppo.rollout_steps, self.warehouses.rows
        # PPO reads the finished experience while the simulation fills the other.
        self.filling, self.finished = experience_for(*sizes), experience_for(*sizes)
        self.parts = [
            (
                group,
                Experience(*(a[group.indexes[0] : group.indexes[-1] + 1] for a in self.filling)),
            )
            for group in self.warehouses.groups
        ]

    def begin_sampling(self, model: PPO, interrupt: Event) -> Sampling:
        self.end_first_episodes()
        self.generator.random(out=self.filling.draws)
        linear, network = model.policy.mlp_extractor.compiled()  # type: ignore[operator]
        self.network = self.network or network
        copy_arrays(self.network, network)
        for group in self.warehouses.groups:
            group.batch.set_scorer(linear, self.network)
        sampling = Sampling(self.parts, np.zeros(self.filling.draws.shape, bool))
        for _ in range(available_cores() - 1):
            sampling.workers.append(self.pool.submit(sampling.work, interrupt))
        return sampling

    @torch.no_grad()
    def collect(self, model: PPO, interrupt: Event) -> Rollout | None:
        self.sampling = done = self.sampling or self.begin_sampling(model, interrupt)
        done.finish(interrupt)
        if interrupt.is_set():
            return None
        copy_arrays(self.finished, self.filling)
        self.sampling = self.begin_sampling(model, interrupt)

        experience, buffer = self.finished, model.rollout_buffer
        decisions = Decisions(experience, self.env.batch_type.spans(), model.device)
        values = decisions.values_by(model.policy).T
        buffer.fill(decisions, values[:-1])  # type: ignore[attr-defined]
        ended, terms = done.ended.T, experience.terms.swapaxes(0, 1)
        # An episode's final observation is not recorded, so its last decision's value is used.
        bootstraps: Array = model.gamma * values[:-1] * done.truncated.T
        stations = experience.samples["decider"].T
        measures = [done.measures[key] for key in sorted(done.measures)]
        storage_features = decisions.chosen_minus_first(self.storage_columns).swapaxes(0, 1)
        return Rollout(terms, ended, stations, values, bootstraps, storage_features, measures)

    def stop(self) -> None:
        try:
            if self.sampling:
                self.sampling.abandon()
        finally:
            self.sampling = None
            self.pool.shutdown()


def copy_arrays(targets: Sequence[Array], sources: Sequence[Array]) -> None:
    for target, source in zip(targets, sources, strict=True):
        target[:] = source
