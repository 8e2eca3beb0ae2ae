"""How PPO's credit is given in version 1, and what imitation learns."""

import numpy as np
import pytest
import torch

from rmfs_agents.ppo.credit import advantages_by_station, linear_residuals
from rmfs_agents.ppo.imitation import Trials, fit
from rmfs_agents.ppo.network import CandidateScorer
from rmfs_agents.progress import silent


def test_advantages_follow_each_stations_own_decisions():
    generator, gamma, gae_lambda = np.random.default_rng(0), 0.9, 0.7
    stations, values = generator.integers(-1, 3, (41, 5)), generator.normal(size=(41, 5))
    rewards, ended = generator.normal(size=(40, 5)), generator.random((40, 5)) < 0.05

    def naive(step, env):
        for later in range(step + 1, 41):
            if ended[later - 1, env]:
                break
            if stations[later, env] == stations[step, env]:
                error = rewards[step, env] + gamma * values[later, env] - values[step, env]
                return error + gamma * gae_lambda * naive(later, env)
        return 0

    expected = [[naive(step, env) for env in range(5)] for step in range(40)]
    found = advantages_by_station(stations, rewards, values, ended, gamma, gae_lambda)
    assert found == pytest.approx(np.array(expected))


def test_only_what_is_not_linear_is_left():
    torch.manual_seed(0)
    causes = torch.randn(100_000, 3) * torch.tensor([1, 1, 0])
    product = causes[:, 0] * causes[:, 1]
    assert (linear_residuals(product + 5 * causes[:, 0], causes) - product).abs().max() < 0.05


@pytest.mark.slow
def test_imitation_learns_an_interaction_and_leaves_the_linear_part():
    generator = np.random.default_rng(0)
    torch.manual_seed(0)
    rows, context = generator.normal(size=(30_000, 3, 3)), generator.normal(size=(30_000, 2))
    rows[..., 0], tried = 1, np.tile([True, True, False], (30_000, 1))
    interaction = rows[..., 1] * context[:, :1]
    luck = generator.normal(size=(30_000, 1)) * 10  # of the future, which all candidates share
    network = CandidateScorer(3, 3, 2, 32)
    outcomes = np.where(tried, interaction + 3 * rows[..., 2] + luck, 99)
    fit(network, Trials(rows.astype("f2"), context.astype("f2"), tried, outcomes), silent)
    logits = network.logits(torch.tensor(rows).float(), torch.tensor(context).float()).detach()
    errors = logits.numpy() - interaction
    assert (errors[:, 0] - errors[:, 1]).std() < 0.25
