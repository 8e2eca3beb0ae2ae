"""Whether this machine has the GPU and the memory that a training asks for."""

import torch
from gymnasium.spaces.utils import flatdim

from rmfs_gym import InputError
from rmfs_gym.compiled.cores import available_memory_gb
from rmfs_gym.envs.warehouses import Warehouses

from ..progress import console
from ..runs.config import TrainingConfig
from .compact import experience_for

ROLLOUT_COPIES = 2
"""Stable-Baselines3 copies a rollout's observations once, to shuffle them. With compiled sampling,
one rollout is filled while PPO learns from the other."""


def device_for(wanted: str, resumes: bool) -> str:
    """Choose the torch device. A run that began on a GPU can resume without one."""
    if wanted == "cpu" or torch.cuda.is_available():
        return "cpu" if wanted == "cpu" else "cuda"
    if wanted == "cuda" and not resumes:
        raise InputError(
            f"ppo.device is cuda, but PyTorch {torch.__version__} finds no GPU here. "
            "Set ppo.device to cpu or auto."
        )
    if wanted == "cuda":
        console.print("This run was begun on a GPU. There is none here, so it resumes on the CPU.")
    return "cpu"


def check_rollout_fits(warehouses: Warehouses, config: TrainingConfig) -> None:
    steps, step_bytes = config.ppo.envs * config.ppo.rollout_steps, 4 * flatdim(warehouses.space)
    if config.ppo.sampling == "compiled":
        one = experience_for(warehouses.settings.env.batch_type, 1, 1, warehouses.rows)
        step_bytes = sum(part[0, 0].nbytes for part in one[1:])
    needed_gb = ROLLOUT_COPIES * steps * step_bytes / 1e9
    if needed_gb > (available_gb := available_memory_gb()):
        raise InputError(
            f"A rollout of {steps:,} steps needs {needed_gb:,.0f} GB, and this machine has "
            f"{available_gb:,.0f}. Lower ppo.envs x ppo.rollout_steps to "
            f"{int(steps * available_gb / needed_gb / 2):,} or less."
        )
