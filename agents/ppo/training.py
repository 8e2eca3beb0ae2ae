"""Train an agent into a run folder, from scratch or by resuming the run."""

import math
from collections.abc import Mapping
from pathlib import Path
from threading import Event
from typing import Any, Protocol

import numpy as np
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.logger import configure
from stable_baselines3.common.utils import set_random_seed

from rmfs_gym import InputError
from rmfs_gym.scenario import Scenario
from rmfs_gym.seeds import TRAINING_SEEDS

from ..claims import exclusively
from ..files import make_folder
from ..interruption import deferred_interrupt
from ..progress import Report, console, progress
from ..runs.config import TrainingConfig
from ..runs.folder import BEST, BEST_SCORER, HEAD_START, LAST, START, describe_run
from ..runs.sections import ONLY_FOR_GRAPHS, Distillation
from ..runs.validation import Validated, validate
from ..tuned.checkpoints import ScorerFile
from ..tuned.training import Tuner
from .adaptation import AdaptationStage
from .checkpoints import Checkpoint, save_checkpoint
from .credit import KlPenalty
from .distillation import DistillationStage
from .hardware import device_for
from .imitation import imitate
from .learner import Learner, NotFinite
from .policy import one_torch_thread, policy_of
from .warm_start import start_from_agent


class FinalStage(Protocol):
    """A stage after PPO, which changes the best checkpoint. Its constructor checks its input."""

    title: str
    notes: Mapping[str, bool]
    """Notes for the checkpoint that the stage leaves. A stage that cannot be repeated sets one, and
    a checkpoint with that note goes through no final stage again."""

    def run(self, model: PPO) -> None: ...


class Trainer:
    """Trains a PPO agent. The constructor checks all input, and writes no file."""

    def __init__(
        self, config: TrainingConfig, scenario: Scenario | None = None, resumes: bool = False
    ) -> None:
        self.device = device_for(config.ppo.device, resumes)
        self.scenario = scenario or config.load_scenario()
        self.config = config = config.settled_for(self.scenario)
        self.env = config.environment_for(self.scenario)
        self.scenarios = config.trained_on(self.scenario)
        self.learner = Learner(config, self.scenarios, self.device)
        self.model = self.learner.model
        self.network: Any = self.model.policy.mlp_extractor
        # This checks the warm start. A resumed run skips it, since that agent may be gone by now.
        if config.ppo.warm_start and not resumes:
            start_from_agent(self.model, config)
        self.final_stages: list[FinalStage] = []
        if config.adaptation.variations:
            self.final_stages.append(AdaptationStage(config, self.scenario))
        if config.distillation.variations:
            self.final_stages.append(DistillationStage(config, self.scenario))
        self.best = Validated(-math.inf)

    def train(self, folder: Path) -> None:
        """On Ctrl-C, save the last whole update and raise `KeyboardInterrupt`."""
        with exclusively(folder), one_torch_thread():
            if is_resumed := (folder / LAST).exists():
                self.resume(Checkpoint(folder / LAST))
            elif (folder / BEST).exists():
                raise InputError(
                    f"{folder} has no {LAST} to resume from. Copy {BEST} to that name."
                )
            elif self.config.ppo.warm_start:
                start_from_agent(self.model, self.config)
            describe_run(folder, self.config, self.scenario)
            if self.config.ppo.head_start and not is_resumed:
                self.start_from_scorer(folder)
            if self.config.ppo.head_start and self.config.ppo.anchor:
                self.add_kl_penalty(Checkpoint(folder / START))
            with deferred_interrupt() as interrupt, progress("Training") as report:
                self.learn(folder, report, interrupt)
            if interrupt.is_set():
                raise KeyboardInterrupt
            self.run_final_stages(folder / BEST)

    def start_from_scorer(self, folder: Path) -> None:
        """Tune a linear scorer, and make it the network's linear part.

        The other layers begin near zero, and learn the rest.
        """
        config, scorer_folder = self.config, folder / HEAD_START
        # The scorer's folder stores this config, so it must be a valid one for `method: tuned`.
        for_scorer = {
            "method": "tuned",
            "steps": math.ceil(config.ppo.head_start * config.steps),
            "ppo": config.ppo.model_copy(update={"head_start": 0, "device": "cpu"}),
            "distillation": Distillation(),
        }
        make_folder(scorer_folder)
        console.print("Tuning a linear scorer as a head start for PPO.")
        Tuner(config.model_copy(update=for_scorer), self.scenario).train(scorer_folder)

        scorer = ScorerFile.read(scorer_folder / BEST_SCORER).policy()
        if config.ppo.imitation:
            with progress("Imitating the look-ahead") as report:
                imitate(self.network.cpu(), scorer, config, self.scenarios[0], report)
            self.network.to(self.device)
        else:
            weights = [config.ppo.sharpness * scorer.weights.get(n, 0.0) for n in self.env.features]
            self.network.score_directly.weight.data[0] = torch.tensor(weights)
        if config.ppo.imitation or config.ppo.anchor:
            self.save(folder / START)
            self.save(folder / LAST)
        console.print("The head start has ended, and PPO begins.")

    def add_kl_penalty(self, start: Checkpoint) -> None:
        self.learner.penalty = KlPenalty(start.network(), self.config.ppo.anchor)
        self.network.score_directly.requires_grad_(False)

    def run_final_stages(self, best: Path) -> None:
        """Run each stage on the best checkpoint. The last checkpoint stays as PPO left it."""
        done_notes = [note for stage in self.final_stages for note in stage.notes]
        if any(Checkpoint(best).notes.get(note) for note in done_notes):
            return
        for stage in self.final_stages:
            Checkpoint(best).restore(self.model)
            stage.run(self.model)
            self.save(best, **stage.notes)
            console.print(f"{stage.title} has ended, and its agent is in {best}.")

    def learn(self, folder: Path, report: Report, interrupt: Event) -> None:
        model, config, collector = self.model, self.config, self.learner.collector
        seeds = np.random.default_rng([config.seed, model.num_timesteps])
        set_random_seed(int(seeds.integers(2**32)))
        collector.start(TRAINING_SEEDS[seeds.integers(len(TRAINING_SEEDS) - config.ppo.envs)])
        model.set_logger(configure(str(folder / "tensorboard"), ["tensorboard"]))
        try:
            while model.num_timesteps < config.steps and not interrupt.is_set():
                self.train_until_validation(folder, report, interrupt)
        except NotFinite:
            kept = f" {folder / LAST} has the last good weights." * (folder / LAST).exists()
            raise InputError(
                f"PPO's loss is not finite after {model.num_timesteps:,} steps, so training has "
                f"stopped.{kept} Lower ppo.learning_rate or the reward's weights. In your own "
                "network, look for a division by zero."
            ) from None
        finally:
            collector.stop()
            model.logger.close()

    def train_until_validation(self, folder: Path, report: Report, interrupt: Event) -> None:
        model, every = self.model, self.config.validation.every_steps
        goal = min((model.num_timesteps // every + 1) * every, self.config.steps)
        while model.num_timesteps < goal and not interrupt.is_set():
            report(model.num_timesteps / self.config.steps)
            self.learner.update(interrupt)
        if not model.num_timesteps:
            return
        # LAST is saved before BEST, so that a run with a best checkpoint can always be resumed.
        self.save(folder / LAST)
        if model.num_timesteps >= goal or not (folder / BEST).exists():
            self.keep_if_best(folder)

    def validate(self, folder: Path) -> Validated:
        policy, steps = policy_of(self.model, self.config), self.model.num_timesteps
        result, means = validate(policy, self.config, self.scenario, folder, steps)
        for measure, mean in means.items():
            self.model.logger.record(f"validation/{measure}", mean)
        self.model.logger.dump(steps)
        return result

    def keep_if_best(self, folder: Path) -> None:
        result = self.validate(folder)
        if result.beats(self.best) or not (folder / BEST).exists():
            self.best = result
            self.save(folder / BEST)
            self.save(folder / LAST)

    def save(self, path: Path, **notes: Any) -> None:
        save_checkpoint(
            path,
            self.model,
            self.config,
            steps=self.model.num_timesteps,
            best_score=self.best.score,
            best_merits=self.best.merits,
            centring=self.learner.reward_sums,
            **notes,
        )

    def resume(self, checkpoint: Checkpoint) -> None:
        if checkpoint.env is not self.env:
            raise InputError(
                f"{checkpoint.path} is for {checkpoint.env.id}, and this run for {self.env.id}."
            )
        for name in ("width", "network", "optimizer", *ONLY_FOR_GRAPHS):
            if (stored := getattr(checkpoint.config.ppo, name)) != getattr(self.config.ppo, name):
                raise InputError(f"{checkpoint.path} has ppo.{name} {stored}.")
        if self.config.steps < min(checkpoint.notes["steps"], checkpoint.config.steps):
            raise InputError(
                f"This run has made {checkpoint.notes['steps']:,} steps already. The steps that "
                "you give are its new total, so give more than that."
            )
        if self.config.steps <= checkpoint.notes["steps"]:
            console.print("This run has made all its steps. To extend it, give a higher total.")
        checkpoint.restore(self.model)
        self.best = Validated(checkpoint.notes["best_score"], checkpoint.notes.get("best_merits"))
        self.learner.reward_sums = checkpoint.notes["centring"]
