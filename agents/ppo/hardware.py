"""Whether this machine has the GPU and the memory that a training asks for."""

from typing import Any

import torch
from gymnasium import Space
from gymnasium.spaces.utils import flatdim

from rmfs_gym import InputError
from rmfs_gym.compiled.cores import available_memory_gb

from ..progress import console
from ..runs.config import TrainingConfig

ROLLOUT_COPIES = 2
"""Stable-Baselines3 copies a rollout's observations once, to shuffle them."""


def device_for(wanted: str, resumes: bool) -> str:
    """A run that was begun on a GPU can go on without one."""
    if wanted == "cpu" or torch.cuda.is_available():
        return "cpu" if wanted == "cpu" else "cuda"
    if wanted == "cuda" and not resumes:
        raise InputError(
            f"ppo.device is cuda, but PyTorch {torch.__version__} finds no GPU here. "
            "Set ppo.device to cpu or auto."
        )
    if wanted == "cuda":
        console.print("This run was begun on a GPU. There is none here, so it goes on on the CPU.")
    return "cpu"


def check_rollout_fits(observation_space: Space[Any], config: TrainingConfig) -> None:
    steps = config.ppo.envs * config.ppo.rollout_steps
    needed_gb = ROLLOUT_COPIES * steps * flatdim(observation_space) * 4 / 1e9
    if needed_gb > (available_gb := available_memory_gb()):
        raise InputError(
            f"A rollout of {steps:,} steps needs {needed_gb:,.0f} GB, and this machine has "
            f"{available_gb:,.0f}. Lower ppo.envs x ppo.rollout_steps to "
            f"{int(steps * available_gb / needed_gb / 2):,} or less."
        )
