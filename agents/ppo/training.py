"""Train an agent into a run folder, from scratch or from where it stopped."""

import math
from pathlib import Path
from threading import Event
from typing import Any

import numpy as np
import torch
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
from ..runs.sections import ONLY_FOR_GRAPHS
from ..runs.validation import Validated, validate
from ..tuned.adaptation import Adapting
from ..tuned.checkpoints import ScorerFile
from ..tuned.training import Tuner
from .checkpoints import Checkpoint, save_checkpoint
from .credit import KlPenalty
from .distillation import Distillation
from .hardware import device_for
from .imitation import imitate
from .learner import Learner, NotFinite
from .policy import one_torch_thread, policy_of
from .warm_start import start_from_agent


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
        if config.ppo.warm_start and not resumes:  # A resumed run may have outlived its start.
            start_from_agent(self.model, config)
        loads = config.adaptation.variations
        self.adaptations = [Adapting(config, self.scenario, load) for load in loads]
        is_taught = config.distillation.variations
        self.distillation = Distillation(config, self.scenario) if is_taught else None
        self.best = Validated(-math.inf)

    def train(self, folder: Path) -> None:
        """On Ctrl-C, save the last whole update and raise `KeyboardInterrupt`."""
        with exclusively(folder), one_torch_thread():
            if is_resumed := (folder / LAST).exists():
                self.resume(Checkpoint(folder / LAST))
            elif (folder / BEST).exists():
                raise InputError(f"{folder} has no {LAST} to go on from. Copy {BEST} to that name.")
            elif self.config.ppo.warm_start:
                start_from_agent(self.model, self.config)
            describe_run(folder, self.config, self.scenario)
            if self.config.ppo.head_start and not is_resumed:
                self.start_from_scorer(folder)
            if self.config.ppo.head_start and self.config.ppo.anchor:
                self.keep_near(Checkpoint(folder / START))
            with deferred_interrupt() as interrupt, progress("Training") as report:
                self.learn(folder, report, interrupt)
            if interrupt.is_set():
                raise KeyboardInterrupt
            if self.distillation and Checkpoint(folder / BEST).notes.get("is_distilled"):
                return
            if self.adaptations:
                self.adapt(folder / BEST)
            if self.distillation:
                Checkpoint(folder / BEST).restore(self.model)
                self.distillation.teach(self.model)
                self.save(folder / BEST, is_distilled=True)
                console.print(f"Distillation has ended, and its agent is in {folder / BEST}.")

    def start_from_scorer(self, folder: Path) -> None:
        """Tune a linear scorer, and make it the network's linear part.

        The other layers begin near zero, and learn the rest.
        """
        config, own = self.config, folder / HEAD_START
        alone = {
            "method": "tuned",
            "steps": math.ceil(config.ppo.head_start * config.steps),
            "ppo": config.ppo.model_copy(update={"head_start": 0}),
        }
        make_folder(own)
        console.print("A head start: tuning a linear scorer.")
        Tuner(config.model_copy(update=alone), self.scenario).train(own)

        scorer = ScorerFile.read(own / BEST_SCORER).policy()
        if config.ppo.imitation:
            with progress("Imitating the look-ahead") as report:
                imitate(self.network.cpu(), scorer, config, self.scenarios[0], report)
            self.network.to(self.device)
        else:
            first = [config.ppo.sharpness * scorer.weights.get(n, 0.0) for n in self.env.features]
            self.network.score_directly.weight.data[0] = torch.tensor(first)
        if config.ppo.imitation or config.ppo.anchor:
            self.save(folder / START)
            self.save(folder / LAST)
        console.print("PPO goes on from there.")

    def keep_near(self, start: Checkpoint) -> None:
        self.learner.penalty = KlPenalty(start.network(), self.config.ppo.anchor)
        self.network.score_directly.requires_grad_(False)

    def adapt(self, best: Path) -> None:
        """Adapt the best checkpoint to the other loads.

        The last checkpoint stays as PPO left it, and a resumed run adapts afresh.
        """
        Checkpoint(best).restore(self.model)
        linear = self.network.score_directly.weight.data[0]
        for adapting in self.adaptations:
            own = [self.env.features.index(name) for name in adapting.names]
            linear[own] = 0
            if adapting.is_new_decision:  # whose features still have their random first weights
                self.network.embed_row.weight.data[:, own] = 0
        for adapting in self.adaptations:
            linear[:] = torch.tensor(adapting.adapted(*self.network.compiled()))
        self.save(best)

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
        # Last first: a run with a best checkpoint then always has one to go on from.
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
            if (own := getattr(checkpoint.config.ppo, name)) != getattr(self.config.ppo, name):
                raise InputError(f"{checkpoint.path} has ppo.{name} {own}.")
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
