"""Train an agent into a run folder, from scratch or from where it stopped."""

import math
import threading
from pathlib import Path

import numpy as np
from stable_baselines3.common.callbacks import BaseCallback
from stable_baselines3.common.logger import configure
from stable_baselines3.common.utils import set_random_seed

from rmfs_gym import InputError
from rmfs_gym.envs import ENVIRONMENTS
from rmfs_gym.envs.rewards import reward_weights
from rmfs_gym.envs.simulations import SIMULATIONS
from rmfs_gym.scenario import Scenario, on_part
from rmfs_gym.seeds import TRAINING_SEEDS, VALIDATION_SEEDS

from ..evaluation.episodes import play
from ..evaluation.statistics import estimate
from ..evaluation.table import columns_for
from ..files import exclusively
from ..interruption import deferred_interrupt
from ..progress import Report, console, progress
from .centring import CentredReward, StandardReward
from .checkpoints import Checkpoint, build_ppo, save_checkpoint
from .config import TrainingConfig
from .playing import AgentPolicy, one_torch_thread
from .runs import BEST, LAST, describe_run
from .vec_env import WarehouseVecEnv


class Trainer:
    """Building one checks all input, and touches no file."""

    def __init__(self, config: TrainingConfig, scenario: Scenario | None = None) -> None:
        self.scenario = scenario or config.load_scenario()
        self.reward = config.reward_for(self.scenario)
        simulation = SIMULATIONS[self.scenario.kind]
        # Named, so that in another scenario the agent takes no decision that it has not learned.
        kinds = tuple(decision.label for decision in simulation.rule_grid(self.scenario))
        self.config = config = config.model_copy(update={"decisions": config.decisions or kinds})
        envs = WarehouseVecEnv(
            ENVIRONMENTS[self.scenario.kind],
            config.ppo.envs,
            scenario=on_part(self.scenario, "training"),
            reward=self.reward,
            decisions=config.decisions,
            candidates=config.candidates,
            rules=config.rules,
        )
        work_weight = reward_weights(simulation, self.reward)[0]
        self.envs: CentredReward | StandardReward = (
            CentredReward(envs, simulation.terms[0], work_weight)
            if work_weight or simulation.terminates
            else StandardReward(envs)
        )
        set_random_seed(config.seed)
        self.model = build_ppo(config, self.envs)
        self.best_score = -math.inf

    def train(self, folder: Path) -> None:
        """On Ctrl-C, save the last whole update and raise `KeyboardInterrupt`."""
        with (
            exclusively(folder),
            one_torch_thread(),
            deferred_interrupt() as interrupt,
            progress("Training") as report,
        ):
            if (folder / LAST).exists():
                self.resume(Checkpoint(folder / LAST))
            model, config = self.model, self.config
            describe_run(folder, config, self.scenario)
            seeds = np.random.default_rng([config.seed, model.num_timesteps])
            set_random_seed(int(seeds.integers(2**32)))
            self.envs.seed(TRAINING_SEEDS[seeds.integers(len(TRAINING_SEEDS) - config.ppo.envs)])
            model.set_logger(configure(str(folder / "tensorboard"), ["tensorboard"]))
            model.lr_schedule = lambda _: self.learning_rate()
            try:
                while model.num_timesteps < config.steps and not interrupt.is_set():
                    self.train_until_validation(folder, Watcher(config.steps, report, interrupt))
            finally:
                model.logger.close()
        if interrupt.is_set():
            raise KeyboardInterrupt

    def train_until_validation(self, folder: Path, watcher: "Watcher") -> None:
        model, every = self.model, self.config.validation.every_steps
        goal = min((model.num_timesteps // every + 1) * every, self.config.steps)
        model.learn(goal - model.num_timesteps, watcher, reset_num_timesteps=False)
        if watcher.interrupt.is_set():
            model.num_timesteps = watcher.learned_steps
        if model.num_timesteps >= goal or not (folder / BEST).exists():
            score = self.validate()
            if score > self.best_score or not (folder / BEST).exists():
                self.best_score = score
                self.save(folder / BEST)
        self.save(folder / LAST)

    def learning_rate(self) -> float:
        ppo = self.config.ppo
        before = self.model.num_timesteps - ppo.envs * ppo.rollout_steps
        return ppo.learning_rate * min(1.0, max(0.0, 1 - before / self.config.steps))

    def validate(self) -> float:
        seeds = VALIDATION_SEEDS[: self.config.validation.episodes]
        policy = AgentPolicy(self.model, self.config)
        episodes = play(policy, on_part(self.scenario, "validation"), seeds)
        means = {m: estimate([e.measures[m] for e in episodes]).mean for m in episodes[0].measures}
        for measure, mean in means.items():
            self.model.logger.record(f"validation/{measure}", mean)
        self.model.logger.dump(self.model.num_timesteps)
        shown = [
            f"{column.title} {means[column.measure] * column.scale:.{column.digits}f}"
            for column in columns_for(self.scenario)
            if column.measure in means
        ]
        console.print(f"{self.model.num_timesteps:>11,} steps, validation: {', '.join(shown)}")
        return float(np.mean([e.score(self.scenario.kind, self.reward) for e in episodes]))

    def save(self, path: Path) -> None:
        save_checkpoint(
            path,
            self.model,
            self.config,
            self.scenario.kind,
            steps=self.model.num_timesteps,
            best_score=self.best_score,
            centring=self.envs.sums.tolist(),
        )

    def resume(self, checkpoint: Checkpoint) -> None:
        if checkpoint.config.ppo.width != self.config.ppo.width:
            raise InputError(f"{checkpoint.path} has ppo.width {checkpoint.config.ppo.width}.")
        if self.config.steps < min(checkpoint.notes["steps"], checkpoint.config.steps):
            raise InputError(f"This run has made {checkpoint.notes['steps']:,} steps already.")
        checkpoint.restore(self.model)
        self.best_score = checkpoint.notes["best_score"]
        self.envs.sums[:] = checkpoint.notes["centring"]


class Watcher(BaseCallback):
    """Reports progress, logs what the training warehouses achieve, and stops on Ctrl-C."""

    def __init__(self, steps: int, report: Report, interrupt: threading.Event) -> None:
        super().__init__()
        self.steps, self.report, self.interrupt = steps, report, interrupt

    def _on_rollout_start(self) -> None:
        self.learned_steps = self.model.num_timesteps
        self.report(self.learned_steps / self.steps)
        self.terms: list[list[float]] = []

    def _on_step(self) -> bool:
        self.terms += [list(info["terms"].values()) for info in self.locals["infos"]]
        for slot in np.flatnonzero(self.locals["dones"]):
            for measure, value in self.locals["infos"][slot]["measures"].items():
                self.logger.record_mean(f"warehouse/{measure}", value)
        return not self.interrupt.is_set()

    def _on_rollout_end(self) -> None:
        work, *costs = self.locals["infos"][0]["terms"]
        done, *amounts = np.sum(self.terms, axis=0)
        for cost, amount in zip(costs, amounts, strict=True):
            self.logger.record(f"booked/{cost}_per_{work.removesuffix('s')}", amount / max(done, 1))
        self.learned_steps = self.model.num_timesteps
