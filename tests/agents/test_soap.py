"""The optimizer SOAP, against Adam and against a problem whose answer is known."""

import pytest
import torch

from rmfs_agents import train
from rmfs_agents.ppo.checkpoints import Checkpoint
from rmfs_agents.ppo.soap import LONGEST_SIDE, Soap


def fitted(optimizer_type, inputs, targets, steps, rate):
    weights = torch.zeros(targets.shape[1], inputs.shape[1], requires_grad=True)
    optimizer = optimizer_type([weights], lr=rate)
    for step in range(steps):
        optimizer.param_groups[0]["lr"] = rate * (1 - step / steps)
        optimizer.zero_grad()
        (inputs @ weights.T - targets).square().mean().backward()
        optimizer.step()
    return weights.detach()


def adam(parameters, lr):
    return torch.optim.Adam(parameters, lr, betas=(0.9, 0.99), eps=1e-6)


def test_with_nothing_to_rotate_it_is_adam():
    torch.manual_seed(0)
    problem = torch.randn(40, LONGEST_SIDE + 1), torch.randn(40, 1), 40, 0.01
    torch.testing.assert_close(fitted(Soap, *problem), fitted(adam, *problem), atol=1e-5, rtol=0)


def test_it_solves_a_regression_on_correlated_features_that_adam_does_not():
    torch.manual_seed(0)
    inputs, answer = torch.randn(500, 1) + 0.02 * torch.randn(500, 6), torch.randn(3, 6)
    problem = inputs, inputs @ answer.T, 300, 0.05
    soap_error, adam_error = ((fitted(own, *problem) - answer).abs().max() for own in (Soap, adam))
    assert soap_error < 0.05 < 0.5 < adam_error


@pytest.mark.slow
def test_a_checkpoint_holds_its_whole_state(tmp_path):
    ppo = {"head_start": 0, "optimizer": "soap", "envs": 4, "rollout_steps": 16, "minibatch": 16}
    settings = {"scenario": "wave-tiny", "steps": 320, "test_episodes": 0}
    run = train(out=tmp_path / "run", ppo=ppo, **settings)
    stored = Checkpoint(run / "last.safetensors")
    state = stored.model().policy.optimizer.state_dict()["state"]
    restored = {f"{at}.{name}": own for at, parts in state.items() for name, own in parts.items()}
    torch.testing.assert_close(restored, stored.part("optimizer."))
    train(resume=run, steps=640)
    assert Checkpoint(run / "last.safetensors").part("optimizer.")["0.step"] == 40
