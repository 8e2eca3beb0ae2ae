"""TorchRL and Minari, which `make test-libraries` installs in an environment of their own."""

import warnings
from importlib.util import find_spec

import numpy as np
import pytest
from contract import SHORT, assert_same

pytestmark = pytest.mark.skipif(
    not (find_spec("torchrl") and find_spec("minari")), reason="see make test-libraries"
)


def test_torchrl_plays_the_episode_and_reads_the_flat_info(env_id, make):
    import torch
    from torchrl.envs import GymEnv
    from torchrl.envs.utils import check_env_specs

    env = GymEnv(env_id, categorical_action_encoding=True, info="flat", **SHORT[env_id])
    env.auto_register_info_dict()
    check_env_specs(env)
    env.set_seed(3)
    # TorchRL passes the whole step only to an argument of this name.
    steps = env.rollout(10_000, lambda td: td.set("action", torch.tensor(0)))["next"]

    plain = make()
    plain.reset(seed=3)
    plain.reset()  # TorchRL resets once in set_seed, and again in rollout.
    for step in steps:
        observation, reward, terminated, truncated, info = plain.step(0)
        assert (step["observation"].numpy() == observation).all()
        assert step["reward"].item() == pytest.approx(reward, rel=1e-5)
        assert (step["action_mask"].numpy() == info["action_mask"]).all()
        assert step["has_measures"].item() == (terminated or truncated)
    name, value = next(iter(info["measures"].items()))
    assert steps[-1][f"measure_{name}"].item() == pytest.approx(value, rel=1e-5)


def test_a_minari_data_set_is_written_and_read_back(make, tmp_path, monkeypatch):
    import minari

    from rmfs_agents import load_policy

    monkeypatch.setenv("MINARI_DATASETS_PATH", str(tmp_path))
    env = minari.DataCollector(make(info="flat"), record_infos=True)
    expert = load_policy("random-candidate", env)
    (observation, info), rewards, ended = env.reset(seed=3), [], ()
    observations, infos = [observation], [info]
    while not any(ended):
        observation, reward, *ended, info = env.step(expert.act())
        observations.append(observation)
        rewards.append(reward)
        infos.append(info)
    with warnings.catch_warnings(action="ignore"):  # Minari asks for an author and a licence.
        env.create_dataset("rmfs/random-v0")

    dataset = minari.load_dataset("rmfs/random-v0")
    (episode,) = dataset.iterate_episodes()
    assert_same(
        (episode.observations, episode.rewards), (np.array(observations), np.array(rewards))
    )
    assert episode.infos.keys() == info.keys()
    for key, stored in episode.infos.items():
        assert_same(stored, np.array([own[key] for own in infos]))
    assert_same(dataset.recover_environment().reset(seed=3)[0], observations[0])
