"""The optimizer SOAP of Vyas and others (2024): Adam in the eigenbasis of the recent gradients.

Features are correlated and differ in scale, so Adam is slow along some directions. Rotating each
weight matrix's gradient mostly cures that, and costs little with matrices as small as ours.
"""

from collections.abc import Iterable
from typing import Any

import torch
from torch import Tensor

MOMENTUM, MEMORY, EPSILON = 0.9, 0.99, 1e-6
STEPS_PER_BASIS = 16
LONGEST_SIDE = 512
"""A side of a matrix that is longer than this is not rotated."""


class Soap(torch.optim.Optimizer):
    """The SOAP optimizer. All its state is tensors, so that a checkpoint can hold it."""

    def __init__(self, parameters: Iterable[Tensor], lr: float) -> None:
        super().__init__(parameters, {"lr": lr})

    @torch.no_grad()
    def step(self, closure: Any = None) -> None:  # type: ignore[override]
        for group in self.param_groups:
            for weights in group["params"]:
                if weights.grad is not None:
                    gradient = weights.grad.reshape(len(weights) if weights.ndim else 1, -1)
                    change = step_direction(self.state[weights], gradient)
                    weights.sub_(change.reshape(weights.shape), alpha=group["lr"])


def step_direction(state: dict[str, Tensor], gradient: Tensor) -> Tensor:
    """Update one matrix's state, and return Adam's step, rotated back from the eigenbasis."""
    sides = [side for side, length in enumerate(gradient.shape) if 1 < length <= LONGEST_SIDE]
    if not state:
        state["step"] = torch.zeros(())
        state["mean"], state["squares"] = torch.zeros_like(gradient), torch.zeros_like(gradient)
        for side in sides:
            state[f"basis_{side}"] = torch.eye(gradient.shape[side]).to(gradient)
            state[f"products_{side}"] = torch.zeros_like(state[f"basis_{side}"])
    step = int(state["step"].add_(1))
    for side in sides:
        matrix = gradient.T if side else gradient
        state[f"products_{side}"].addmm_(matrix, matrix.T, beta=MEMORY, alpha=1 - MEMORY)
        if step == 1 or step % STEPS_PER_BASIS == 0:
            renew_basis(state, side)

    def rotated(matrix: Tensor, back: bool = False) -> Tensor:
        for side in sides:
            basis = state[f"basis_{side}"]
            matrix = along(matrix, basis.T if back else basis, side)
        return matrix

    state["mean"].lerp_(gradient, 1 - MOMENTUM)
    state["squares"].lerp_(rotated(gradient).square(), 1 - MEMORY)
    scales = (state["squares"] / (1 - MEMORY**step)).sqrt_().add_(EPSILON)
    return rotated(rotated(state["mean"]) / scales, back=True) / (1 - MOMENTUM**step)


def renew_basis(state: dict[str, Tensor], side: int) -> None:
    """Recompute the eigenbasis, and carry the second moments over by how much the bases overlap."""
    products, old = state[f"products_{side}"], state[f"basis_{side}"]
    ridge = 1e-20 * torch.eye(len(old), device=old.device)
    state[f"basis_{side}"] = new = (
        torch.linalg.eigh(products.double() + ridge)[1].to(old).contiguous()
    )
    state["squares"] = along(state["squares"], (old.T @ new).square(), side)


def along(matrix: Tensor, basis: Tensor, side: int) -> Tensor:
    """The matrix in the basis's columns, along its rows (side 0) or its columns (side 1)."""
    return matrix @ basis if side else basis.T @ matrix
