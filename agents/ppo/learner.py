"""PPO's update: collect a rollout, compute its rewards and advantages, and train on it."""

import math
import time
from collections.abc import Sequence
from threading import Event
from typing import Any

import numpy as np
import torch
from gymnasium import spaces
from stable_baselines3.common.utils import set_random_seed

from rmfs_gym import InputError
from rmfs_gym.compiled import Array
from rmfs_gym.scenario import Scenario
from rmfs_gym.wave.state import Term

from ..runs.config import TrainingConfig
from ..runs.sections import WAVE_CREDIT
from .centring import CentredReward, ScaledReward, StandardReward
from .checkpoints import build_ppo
from .collecting import Rollout, TorchCollector
from .compiled_collecting import CompiledCollector
from .credit import KlPenalty, advantages_by_station
from .hardware import check_rollout_fits

Reward = CentredReward | ScaledReward | StandardReward


class NotFinite(ArithmeticError):
    """A loss or a gradient is NaN or infinite."""


def check_storage_credit(config: TrainingConfig, scenario: Scenario) -> None:
    env, remedy = config.environment_for(scenario), "Set ppo.storage_credit=0."
    if not (env.has_waves or env.storage_costs(scenario)):
        raise InputError(f"{env.id} has no credit for storage. {remedy}")
    if config.decisions and "storage" not in config.decisions:
        raise InputError(f"The agent takes no storage decisions. {remedy}")
    if env.has_waves and config.ppo.sampling == "compiled":
        raise InputError("In waves, ppo.storage_credit needs ppo.sampling=torch.")
    if env.has_waves and not env.reward_weights(config.reward)[Term.ENERGY_KJ]:
        raise InputError(f"The reward has no cost on energy, which storage would save. {remedy}")


class Learner:
    """Runs PPO updates. `model` is Stable-Baselines3's PPO, whose `train` makes each one."""

    def __init__(self, config: TrainingConfig, scenarios: Sequence[Scenario], device: str) -> None:
        self.config, ppo = config, config.ppo
        self.env = env = config.environment_for(scenarios[0])
        if ppo.credit == "station" and "station" not in env.batch_type.note_names:
            raise InputError(f"{env.id} has no credit by station. Use ppo.credit=warehouse.")
        if ppo.credit == WAVE_CREDIT and not env.has_waves:
            raise InputError(f"{env.id} has no waves. Leave out ppo.credit=wave.")
        if ppo.storage_credit:
            check_storage_credit(config, scenarios[0])
        if ppo.shaped_time and not env.shaped_time(scenarios[0]):
            raise InputError(f"{env.id} cannot shape robot time. Set ppo.shaped_time=false.")
        is_compiled = ppo.sampling == "compiled"
        self.collector = (CompiledCollector if is_compiled else TorchCollector)(config, scenarios)
        warehouses = self.collector.warehouses
        check_rollout_fits(warehouses, config)

        self.rewards = [self.reward_for(each, len(scenarios) > 1) for each in scenarios]
        # For each scenario, the reward terms that one unit of each storage feature predicts.
        self.storage_terms = [
            np.array(
                [[amounts.get(n, 0) for n in env.batch_type.terms] for amounts in costs.values()]
            )
            for costs in map(env.storage_costs, scenarios if ppo.storage_credit else ())
            if costs
        ]
        self.penalty: KlPenalty | None = None
        set_random_seed(config.seed)
        both_spaces = warehouses.space, spaces.Discrete(warehouses.rows)
        self.model = build_ppo(config, both_spaces, device)
        self.model.policy.optimizer.register_step_pre_hook(self.check_gradients)

    def reward_for(self, scenario: Scenario, is_mixed: bool) -> Reward:
        env, reward, terms = self.env, self.config.reward, self.env.batch_type.terms
        weights, work = env.reward_weights(reward), env.work_and_cost(reward)[0]
        pays_for_work = bool(weights[work])
        if self.config.ppo.shaped_time:
            added = np.array([env.shaped_time(scenario).get(name, 0) for name in terms])
            weights = weights + weights[terms.index("robot_s")] * added
        groups = self.collector.warehouses.groups
        if pays_for_work or any(group.batch.terminates for group in groups):
            centred = CentredReward(weights, work)
            return ScaledReward(centred) if is_mixed else centred
        return StandardReward(weights)

    @property
    def reward_sums(self) -> list[float]:
        """The state of the running averages, for a checkpoint."""
        return np.concatenate([reward.sums for reward in self.rewards]).tolist()

    @reward_sums.setter
    def reward_sums(self, sums: list[float]) -> None:
        if len(sums) == len(self.reward_sums):  # Otherwise the reward or the scenarios were edited.
            for reward, part in zip(
                self.rewards, np.split(np.array(sums), len(self.rewards)), strict=True
            ):
                reward.sums = part

    def update(self, interrupt: Event) -> None:
        """Collect a rollout and update the model. An interrupted rollout changes no weights."""
        model, ppo, start_s = self.model, self.config.ppo, time.perf_counter()
        if (rollout := self.collector.collect(model, interrupt)) is None:
            return
        self.give_credit(rollout)
        share_left = min(1.0, max(0.0, 1 - model.num_timesteps / self.config.steps))
        model.lr_schedule = lambda _: ppo.learning_rate * share_left
        if ppo.final_entropy is not None:
            model.ent_coef = ppo.final_entropy + share_left * (ppo.entropy - ppo.final_entropy)
        model.train()
        losses = (model.logger.name_to_value[f"train/{name}"] for name in ("loss", "value_loss"))
        if not all(map(math.isfinite, losses)):
            raise NotFinite
        model.num_timesteps += rollout.ended.size
        self.log(rollout, time.perf_counter() - start_s)

    def check_gradients(self, *_: Any) -> None:
        """Raise `NotFinite` before a NaN or infinite gradient can spoil the weights."""
        gradients = [
            weights.grad.sum()
            for weights in self.model.policy.parameters()
            if weights.grad is not None
        ]
        if not torch.stack(gradients).isfinite().all():
            raise NotFinite

    def give_credit(self, rollout: Rollout) -> None:
        """Write the rollout's rewards, advantages and returns into the model's buffer."""
        buffer, ppo, shares = self.model.rollout_buffer, self.config.ppo, self.collector.shares
        charged = rollout.terms
        if rollout.later_kj is not None:
            # As a reward, this also reaches the earlier pods that took the better locations.
            charged = charged.copy()
            charged[..., Term.ENERGY_KJ] += ppo.storage_credit * rollout.later_kj
        for reward, share in zip(self.rewards, shares, strict=True):
            buffer.rewards[:, share] = reward.update(charged[:, share])
        buffer.rewards += rollout.bootstraps
        if ppo.credit == "station":
            steps = rollout.stations, buffer.rewards, rollout.values, rollout.ended
            buffer.advantages[:] = advantages_by_station(*steps, ppo.gamma, ppo.gae_lambda)
            buffer.returns = buffer.advantages + buffer.values
        else:
            buffer.episode_starts[1:] = rollout.ended[:-1]
            last_values = torch.from_numpy(rollout.values[-1])
            buffer.compute_returns_and_advantage(last_values, rollout.ended[-1])
        # In real time, storage credit enters only the advantages. In the returns, it would also be
        # charged to the earlier choice of the pod.
        for reward, share, terms in zip(self.rewards, shares, self.storage_terms, strict=False):
            expected: Array = rollout.storage_features[:, share] @ terms
            buffer.advantages[:, share] += ppo.storage_credit * reward.reward_for_extra(expected)
        # Each scenario's advantages are normalized apart, or the noisiest would dominate.
        for share in shares if len(shares) > 1 else ():
            advantages = buffer.advantages[:, share]
            advantages[:] = (advantages - advantages.mean()) / (advantages.std() + 1e-8)
        if self.penalty:
            self.penalty.apply(buffer)

    def log(self, rollout: Rollout, seconds: float) -> None:
        logger, (work, *costs) = self.model.logger, self.env.batch_type.terms
        for measures in rollout.measures:
            for measure, value in measures.items():
                logger.record_mean(f"warehouse/{measure}", value)
        done, *amounts = rollout.terms.sum(axis=(0, 1))
        for cost, amount in zip(costs, amounts, strict=True):
            logger.record(f"booked/{cost}_per_{work.removesuffix('s')}", amount / max(done, 1))
        logger.record("time/fps", rollout.ended.size / seconds)
        logger.dump(self.model.num_timesteps)
