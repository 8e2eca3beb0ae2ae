"""The callback of a training run."""

import threading
from collections.abc import Callable

import numpy as np
from stable_baselines3.common.callbacks import BaseCallback


class TrainingCallback(BaseCallback):
    """Reports progress, logs what the training warehouses achieve, and stops on Ctrl-C."""

    def __init__(self, report_steps: Callable[[int], None], interrupt: threading.Event) -> None:
        super().__init__()
        self.report_steps, self.interrupt = report_steps, interrupt

    def _on_rollout_start(self) -> None:
        self.learned_steps = self.model.num_timesteps
        self.report_steps(self.learned_steps)
        self.terms: list[list[float]] = []

    def _on_step(self) -> bool:
        self.terms += [list(info["terms"].values()) for info in self.locals["infos"]]
        for index in np.flatnonzero(self.locals["dones"]):
            for measure, value in self.locals["infos"][index]["measures"].items():
                self.logger.record_mean(f"warehouse/{measure}", value)
        return not self.interrupt.is_set()

    def _on_rollout_end(self) -> None:
        work, *costs = self.locals["infos"][0]["terms"]
        done, *amounts = np.sum(self.terms, axis=0)
        for cost, amount in zip(costs, amounts, strict=True):
            self.logger.record(f"booked/{cost}_per_{work.removesuffix('s')}", amount / max(done, 1))
        self.learned_steps = self.model.num_timesteps
