from functools import partial

import gymnasium as gym
import pytest
from contract import SHORT

from rmfs_gym.envs import ENVIRONMENTS


@pytest.fixture(params=ENVIRONMENTS)
def env_id(request):
    return request.param


@pytest.fixture
def make(env_id):
    return partial(gym.make, f"rmfs_gym:{env_id}", **SHORT[env_id])


@pytest.fixture
def make_vec(env_id):
    return partial(gym.make_vec, env_id, **SHORT[env_id])
