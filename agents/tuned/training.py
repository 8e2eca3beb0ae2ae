"""Tune a scorer into a run folder, from scratch or by resuming the run."""

import math
from pathlib import Path

from rmfs_gym import InputError
from rmfs_gym.scenario import Scenario

from ..claims import exclusively
from ..interruption import deferred_interrupt
from ..progress import progress
from ..runs.config import TrainingConfig
from ..runs.folder import BEST_SCORER, LAST_SCORER, describe_run
from ..runs.validation import Validated, validate
from .checkpoints import ScorerFile
from .evolution import Evolution


class Tuner:
    """Tunes a linear scorer. The constructor checks all input, and writes no file."""

    def __init__(self, config: TrainingConfig, scenario: Scenario) -> None:
        self.scenario, self.evolution = scenario, Evolution(config, scenario)
        self.config = self.evolution.config
        self.steps = math.ceil(config.steps * config.ppo.total_time_factor)
        self.best: Validated | None = None

    def train(self, folder: Path) -> None:
        """On Ctrl-C, save the last whole generation and raise `KeyboardInterrupt`."""
        evolution, every = self.evolution, self.config.validation.every_steps
        with exclusively(folder), deferred_interrupt() as interrupt, progress("Tuning") as report:
            self.start_or_resume(folder)
            describe_run(folder, self.config, self.scenario)
            while evolution.steps < self.steps and not interrupt.is_set():
                goal = min((evolution.steps // every + 1) * every, self.steps)
                evolution.run(goal, lambda steps: report(min(steps / self.steps, 1)), interrupt)
                self.validate_and_save(folder)
        if interrupt.is_set():
            raise KeyboardInterrupt

    def start_or_resume(self, folder: Path) -> None:
        if not (folder / LAST_SCORER).exists():
            self.evolution.start()
            return
        last = ScorerFile.read(folder / LAST_SCORER)
        if last.env != self.config.env:
            raise InputError(
                f"{folder / LAST_SCORER} is for {last.env}, and this run for {self.config.env}."
            )
        self.evolution.start(last.weights, last.spread, last.steps)
        if last.best_score is not None:
            self.best = Validated(last.best_score, last.best_merits)

    def validate_and_save(self, folder: Path) -> None:
        evolution, config = self.evolution, self.config
        result, _ = validate(evolution.scorer, config, self.scenario, folder, evolution.steps)
        is_best = result.beats(self.best)
        self.best = best = self.best if self.best and not is_best else result
        file = ScorerFile(
            env=config.env,
            weights=evolution.weights,
            decisions=config.decisions,
            rules=config.rules,
            candidates=config.candidates,
            steps=evolution.steps,
            spread=evolution.spread,
            best_score=best.score,
            best_merits=best.merits,
        )
        for name in (BEST_SCORER, LAST_SCORER) if is_best else (LAST_SCORER,):
            file.write(folder / name)
